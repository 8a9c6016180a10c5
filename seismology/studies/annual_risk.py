"""Expected deaths a year in each zone."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.checks import check_kind, check_number
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, Progress
from ..geo.extent import Extent
from ..geo.raster import Raster
from ..hazard.backarc import checked_backarc, warn_of_idle_backarc, warn_of_no_cover
from ..hazard.basins import checked_detail, warn_of_details
from ..hazard.curves import HazardModel, warn_of_idle_settings
from ..hazard.ground import ROCK_VS30, SOIL_VS30, Ground
from ..io.rasters import as_raster
from ..risk.annual import LEAST_COVERED, AnnualRisk, expected_deaths, vs30_at
from ..risk.country import check_country
from ..risk.pager import FatalityModel, fatality_model
from ..risk.people import Population
from ..risk.residents import Residents, sample_residents
from .population import read_population


def annual_risk(
    model: HazardModel,
    zones: Any,
    *,
    population_field: str | None = None,
    population: Any = None,
    country: str | None = None,
    vs30: Any = SOIL_VS30,
    backarc: Any = False,
    z1pt0: float | None = None,
    z2pt5: float | None = None,
    vs30measured: bool = False,
    progress: Progress = LOGGED,
) -> AnnualRisk:
    """Work out the deaths that shaking is expected to cause in each zone, in an average year.

    It is the sum over all ruptures of the annual rate times USGS PAGER's estimate of the toll [1]_::

        deaths = sum over places and classes n of MMI: people x rate(median shaking is in class n) x share killed(n)

    Intensity comes from the median PGV, as in a scenario. The motion is not scattered, because PAGER's curve was
    fitted to smooth maps and so holds that scatter already. Tsunamis and landslides are left out. Always quote the
    range: docs/annual-risk.md says what it means.

    Parameters
    ----------
    model : HazardModel
        Such as that of `hazard_model`. Its intensity measures and truncation play no part.
    zones : path or GeoDataFrame
        Polygons in any CRS, at most 100,000.
    population_field : str, optional
        The field with each zone's people, who are spread evenly over it. By default it is found by its name.
    population : path or Raster, optional
        The people in each pixel, instead of a field.
    country : str, optional
        The two-letter ISO code that chooses PAGER's curve. It may be left out for zones in Indonesia.
    vs30 : float, Raster or path
        In m/s. The default is stiff soil, not the rock of the hazard maps. Deaths depend on it strongly.
    backarc, z1pt0, z2pt5, vs30measured
        As in `hazard_raster`.
    progress : Progress

    Returns
    -------
    AnnualRisk
        ``total`` and ``total_range`` are deaths a year in all. ``to_frame()`` has the zones with ``deaths_per_year``
        and ``deaths_per_million``, their ``_low`` and ``_high``, ``rank`` and ``status``. ``plot()`` draws the map.

    References
    ----------
    .. [1] Jaiswal, Wald and Hearne (2009), USGS Open-File Report 2009-1136.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100.4, lat=-0.9, depth_km=10, a=4, b=1, mmin=5, mmax=7.5)
    >>> zones = sr.create_grid((100, 101, -1, -0.5), 0.5).to_frame().assign(population=500_000)
    >>> risk = sr.annual_risk(sr.HazardModel(source), zones, country="ID")
    >>> risk.to_frame()["rank"].tolist()
    [1, 2]
    """
    check_kind(model, HazardModel)
    if isinstance(vs30, numbers.Real):
        check_number(vs30, "{VS30}", 100, 3000)
    else:
        vs30 = as_raster(vs30, "{VS30_RASTER:vs30}", bands=1)
    backarc = checked_backarc(backarc)
    if isinstance(backarc, np.ndarray):
        raise InputError("Give backarc as True or False, a raster, or the result of volcanic_front.")
    details = {"z1pt0": z1pt0, "z2pt5": z2pt5, "vs30measured": vs30measured}
    details = {name: checked_detail(name, value).item() for name, value in details.items() if value is not None}
    ground = Ground(vs30, backarc, **details)

    people = read_population(zones, population_field, population, progress)
    residents, fatality = place_people(people, country, vs30, None, progress.part(0, 0.2))
    warn_of_idle_settings(model, progress)
    warn_of_idle_backarc(backarc, model.ground_motion_models, progress)
    warn_of_details(ground, model.ground_motion_models, progress)
    if isinstance(backarc, Raster):
        warn_of_no_cover(backarc, residents.lon, residents.lat, progress)
    progress.stage(Message("Working out expected deaths"))
    return expected_deaths(model, ground, people, residents, fatality, progress.part(0.2, 1))


def place_people(
    population: Population, country: str | None, vs30: float | Raster, within: Extent | None, progress: Progress
) -> tuple[Residents, FatalityModel]:
    """The quick part, which finds any fault in the zones before hazard is worked out."""

    def has_ground(lon: Array, lat: Array) -> Array:
        return np.isfinite(vs30_at(vs30, lon, lat))

    residents = sample_residents(population, within, has_ground, progress)
    if not np.any(residents.covered >= LEAST_COVERED):
        with population.zones.blamed():
            raise InputError(
                "No zone has nine tenths of its people inside the map and on ground with a Vs30. Use smaller zones, "
                "or a map and a Vs30 raster that cover them."
            )
    people = residents.share * residents.totals[residents.zone]
    fatality = fatality_model(country or "ID")
    check_country(country, residents.lon, residents.lat, people, progress)
    if not isinstance(vs30, Raster) and vs30 >= ROCK_VS30:
        progress.warn(
            Message(
                "Deaths are for rock (Vs30 {vs30:g} m/s). Most people live on softer ground, where they are several "
                "times higher. Give {VS30_RASTER:vs30}, or a {VS30} that suits the towns.",
                vs30=vs30,
            )
        )
    return residents, fatality
