"""All that a hazard model says of one point."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.checks import check_kind, check_number
from ..core.errors import InputError
from ..core.messages import Message
from ..core.progress import LOGGED, SILENT, Progress, check_progress
from ..geo.earth import RADIUS_KM, arc_km, unit_vectors
from ..ground_motion.imt import PGA, imt_name, level_scales
from ..hazard.backarc import warn_of_idle_backarc
from ..hazard.basins import with_details
from ..hazard.contributions import add_to_bins
from ..hazard.curves import Calculator, HazardModel, warn_of_site_settings
from ..hazard.disaggregation import DEFAULTS as BINS
from ..hazard.disaggregation import bin_counts
from ..hazard.engine.vs30 import check_vs30
from ..hazard.ground import ROCK_VS30, Ground
from ..hazard.map_spread import QUANTILES, range_ratios, with_tree
from ..hazard.return_periods import checked_return_periods, motion_at, warn_of_return_periods
from ..hazard.sites import Sites
from ..hazard.spread import RoughCalculator, spread_at
from ..io.rasters import as_raster
from .nearby_ruptures import Curve, Motions, NearbyRuptures, RuptureFinder
from .risk_target import risk_targeted
from .site_result import DESIGN_PERIODS, Breakdown, Share, SiteReport

LEVELS_G = np.geomspace(0.0003, 30, 64)
"""In steps of 20 %, and far enough for the integral of `risk_targeted`."""
SPECTRUM_PERIODS = (0.1, 0.3, 0.5, 2.0, 3.0)
"""Besides PGA and `DESIGN_PERIODS`."""
RANGE_YEARS = tuple(np.geomspace(1, 1e6, 25))
"""The return periods at which the range about a curve is read."""
MAX_RETURN_PERIODS = 10
REMOTE_KM = 50.0


class SiteReporter:
    """A hazard model made ready for one `site_report` after another. Keep it, as it keeps its tables.

    Parameters
    ----------
    model : HazardModel
        PGA and the periods of a spectrum are added to its measures, as far as its ground-motion models cover them.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> reporter = sr.SiteReporter(sr.HazardModel(source))
    >>> [f"{reporter.at(lon, 0).motion('PGA', 475):.2f} g" for lon in (100.2, 100.4)]
    ['0.27 g', '0.12 g']
    """

    def __init__(self, model: HazardModel) -> None:
        check_kind(model, HazardModel)
        self._models = model.ground_motion_models
        own = [*model.settings.periods, PGA, *DESIGN_PERIODS.values()]
        self._featured = tuple(filter(self._is_covered, dict.fromkeys(own)))
        further = () if model.settings.aftershocks else filter(self._is_covered, SPECTRUM_PERIODS)
        periods = tuple(sorted({*self._featured, *further}))
        self.model = replace(model, settings=replace(model.settings, periods=periods))
        self._tree = with_tree(self.model)
        self._finder = RuptureFinder(self.model)
        ranged = replace(model.settings, periods=tuple(sorted({*self._featured, periods[-1]})))
        self._rough = RoughCalculator(replace(self._tree, settings=ranged), QUANTILES, (), SILENT)
        self._of_sequences = Calculator(self.model, for_map=True) if model.settings.aftershocks else None

    def _is_covered(self, period: float) -> bool:
        try:
            for model in self._models:
                model.check_period(period)
        except InputError:
            return False
        return True

    def at(
        self,
        lon: float,
        lat: float,
        *,
        return_periods: Sequence[float] = (475, 2475),
        vs30: Any = ROCK_VS30,
        backarc: Any = False,
        z1pt0: float | None = None,
        z2pt5: float | None = None,
        vs30measured: bool = False,
        beta: float = 0.6,
        ss_factor: float = 1.1,
        s1_factor: float = 1.3,
        progress: Progress = LOGGED,
    ) -> SiteReport:
        """The report of one point. `site_report` describes the arguments."""
        check_progress(progress)
        check_number(beta, "{BETA}", 0.1, 1.2)
        check_number(ss_factor, "{SS_FACTOR}", 1, 2)
        check_number(s1_factor, "{S1_FACTOR}", 1, 2)
        years = tuple(dict.fromkeys(checked_return_periods(return_periods)))
        if len(years) > MAX_RETURN_PERIODS:
            raise InputError("A site report takes up to {most} {RETURN_PERIODS}.", most=MAX_RETURN_PERIODS)
        warn_of_return_periods(years, progress)
        site = self._site(lon, lat, Ground(vs30, backarc, z1pt0, z2pt5, vs30measured), progress)
        ruptures = self._finder.about(lon, lat, site.ground[0], progress)
        self._check_reach(lon, lat, ruptures.nearest_km, progress)

        periods = self.model.settings.periods
        levels = level_scales(periods) * LEVELS_G
        predicted = {period: ruptures.motions(period) for period in periods}
        rates, motions = self._curves(site, predicted, levels, years, progress.part(0.1, 0.5))
        if not motions.all():
            progress.warn(Message("No shaking comes as often as some of {RETURN_PERIODS}. Those motions are 0."))
        breakdowns = [
            self._breakdown(ruptures, predicted[period], imt_name(period), each, level)
            for period in self._featured
            for each, level in zip(years, motions[periods.index(period)])
            if level > 0
        ]
        ratios = self._range_ratios(site, (*years, *RANGE_YEARS), progress.part(0.5, 1))
        of_motions, of_curves = np.split(ratios, [len(years)], axis=-1)
        factors = {"Ss": ss_factor, "S1": s1_factor}
        targets = {
            name: risk_targeted(LEVELS_G, rates[periods.index(period)], beta=beta, direction_factor=factors[name])
            for name, period in DESIGN_PERIODS.items()
            if period in periods
        }
        if len(targets) < len(DESIGN_PERIODS):
            progress.warn(Message("Ss or S1 is left out, as a ground-motion model in use lacks its period."))
        return SiteReport(
            site=site,
            model=self.model,
            tree=self._tree,
            featured=tuple(map(imt_name, self._featured)),
            levels=levels,
            rates=rates,
            level_range=levels * _along_curves(of_curves, rates),
            return_periods=years,
            motions=motions,
            motion_range=motions * of_motions,
            breakdowns=tuple(each for each in breakdowns if each.shares),
            targets=targets,
            beta=beta,
            direction_factors=factors,
        )

    def _site(self, lon: float, lat: float, given: Ground, progress: Progress) -> Sites:
        check_number(lon, "lon")
        check_number(lat, "lat")
        if abs(lat) > 90 or abs(lon) > 540:
            raise InputError(
                "Longitude {lon:g}, latitude {lat:g} is not on the Earth. Give degrees, and the longitude first.",
                lon=lon,
                lat=lat,
            )
        vs30 = given.vs30
        if not isinstance(vs30, numbers.Real):
            raster = as_raster(vs30, "{VS30_RASTER:vs30}", bands=1)
            vs30 = float(raster.sample(np.array([lon], float), np.array([lat], float))[0][0])
            if not vs30 > 0:
                raise InputError("{VS30_RASTER:vs30} has no value at this point. Give one Vs30 instead.")
        site = with_details(Sites.of(lon, lat, vs30, given.backarc), given, self._models, progress)
        check_vs30(site.vs30, self._models)
        warn_of_idle_backarc(site.ground.backarc, self._models, progress)
        warn_of_site_settings(self.model, progress)
        return site

    def _check_reach(self, lon: float, lat: float, nearest_km: float, progress: Progress) -> None:
        if nearest_km <= REMOTE_KM:
            return
        if np.isfinite(nearest_km):
            progress.warn(
                Message(
                    "The nearest rupture is {km:,.0f} km away. If the point lies outside the area that the sources "
                    "were made for, its hazard is understated.",
                    km=nearest_km,
                )
            )
            return
        words = {"lon": lon, "lat": lat, "km": self._gap_km(lon, lat)}
        if abs(lon) <= 90 and self._gap_km(lat, lon) < words["km"] / 2:
            raise InputError(
                "No source is in reach of longitude {lon:g}, latitude {lat:g}: the nearest is {km:,.0f} km away. "
                "The two seem swapped. Give the longitude first.",
                **words,
            )
        raise InputError(
            "No source is in reach of longitude {lon:g}, latitude {lat:g}: the nearest is {km:,.0f} km away. "
            "Choose a point in the area of the sources, and check its CRS.",
            **words,
        )

    def _gap_km(self, lon: float, lat: float) -> float:
        points = self.model.points
        of_faults = [fault.surface.shadow_circles()[0] / RADIUS_KM for fault in self.model.faults]
        places = np.vstack([unit_vectors(points.lon, points.lat), *of_faults])
        return float(arc_km(np.linalg.norm(places - unit_vectors(np.array(lon), np.array(lat)), axis=1).min()))

    def _curves(
        self,
        site: Sites,
        predicted: dict[float, list[Motions]],
        levels: Array,
        years: tuple[float, ...],
        progress: Progress,
    ) -> tuple[Array, Array]:
        """Rates by period and level, and motions by period and return period."""
        if self._of_sequences:
            progress.warn(Message("Disaggregation counts main shocks only, so {AFTERSHOCKS} is left out."))
            rates = np.minimum.accumulate(self._of_sequences.curves(site, levels, progress)[0], axis=1)
            return rates, motion_at(rates, LEVELS_G, years) * level_scales(list(predicted))
        curves = [Curve(motions, self.model.settings.truncation) for motions in predicted.values()]
        rates = np.array([curve.rates(own) for curve, own in zip(curves, levels)])
        motions = motion_at(rates, LEVELS_G, years) * level_scales(list(predicted))
        for row, column in zip(*np.nonzero(motions)):
            finer = motions[row, column] * np.geomspace(0.8, 1.25, 16)
            motions[row, column] = motion_at(curves[row].rates(finer), finer, [years[column]])[0]
        return rates, motions

    def _range_ratios(self, site: Sites, years: tuple[float, ...], progress: Progress) -> Array:
        """By end, period and return period. Between the featured periods and the longest, they are interpolated."""
        ratios = np.array(range_ratios(spread_at(self._rough, site, years, progress), self._tree))[:, 0]
        wanted, known = self.model.settings.periods, self._rough.model.settings.periods
        return np.apply_along_axis(lambda values: np.interp(wanted, known, values), 1, ratios)

    def _breakdown(
        self, ruptures: NearbyRuptures, predicted: list[Motions], imt: str, years: float, level: float
    ) -> Breakdown:
        bins = np.zeros(bin_counts(self.model, BINS))
        widths, truncation = (BINS.mag_width, BINS.distance_width_km), self.model.settings.truncation
        sums = np.zeros((4, len(ruptures.sources)))
        for each in predicted:
            least_epsilon = (np.log(level) - each.ln_median) / each.sigma
            terms = add_to_bins(bins[each.regime], each.scenario, each.rate, least_epsilon, widths, truncation)
            sums += [np.bincount(each.source, values, len(ruptures.sources)) for values in terms]
        total = sums[0].sum()
        order = [at for at in np.argsort(-sums[0], kind="stable") if sums[0, at] > 0]
        shares = [Share(ruptures.sources[at], sums[0, at] / total, *sums[1:, at] / sums[0, at]) for at in order]
        return Breakdown(imt, years, float(level), bins, tuple(shares))


def _along_curves(ratios: Array, rates: Array) -> Array:
    """From ratios by end, period and `RANGE_YEARS`, those at each rate of the curves."""
    ln_years = -np.log(np.maximum(rates, 1e-300))
    return np.array(
        [[np.interp(at, np.log(RANGE_YEARS), own, np.nan, np.nan) for at, own in zip(ln_years, end)] for end in ratios]
    )


def site_report(
    model: HazardModel,
    lon: float,
    lat: float,
    *,
    return_periods: Sequence[float] = (475, 2475),
    vs30: Any = ROCK_VS30,
    backarc: Any = False,
    z1pt0: float | None = None,
    z2pt5: float | None = None,
    vs30measured: bool = False,
    beta: float = 0.6,
    ss_factor: float = 1.1,
    s1_factor: float = 1.3,
    progress: Progress = LOGGED,
) -> SiteReport:
    """Hazard curves, spectra, disaggregation, the sources that matter, and risk-targeted Ss and S1, at one point.

    Curves and spectra have the 16 to 84 % range of `map_spread`. Ss and S1 are those of `risk_targeted`. They come
    from this model and have no deterministic cap, so they are not a building code's values. For many points, keep a
    `SiteReporter`.

    Parameters
    ----------
    model : HazardModel
        PGA and periods from 0.1 to 3 s are added to its measures.
    lon, lat : float
        Degrees.
    return_periods : sequence of float
        Up to 10, in years: those of the spectra and the disaggregation.
    vs30 : float, Raster or path
        In m/s.
    backarc : bool, Raster, path or VolcanicFront
        Whether the point is behind the arc.
    z1pt0, z2pt5, vs30measured : optional
        As in `hazard_curves`.
    beta : float
        The spread of the log of the motion at which a building collapses.
    ss_factor, s1_factor : float
        From the geometric mean to the largest direction, at 0.2 s and at 1 s.
    progress : Progress

    Returns
    -------
    SiteReport
        ``motion(imt, years)`` is a mean, ``breakdown(imt, years).shares`` has the sources that exceed it, and
        ``targets`` has "Ss" and "S1". ``to_frame()`` lists the curves; ``spectra_layer()``, ``sources_layer()`` and
        ``disaggregation_layer()`` are the other tables. `Run` writes its report.

    Examples
    --------
    >>> source = sr.PointSources.of(lon=100, lat=0, depth_km=10, a=4, b=1, mmin=5, mmax=7)
    >>> found = sr.site_report(sr.HazardModel(source), 100.2, 0)
    >>> print(f"PGA {found.motion('PGA', 475):.2f} g, from M {found.breakdown('PGA', 475).mean_mag:.1f}")
    PGA 0.27 g, from M 6.1
    """
    return SiteReporter(model).at(
        lon,
        lat,
        return_periods=return_periods,
        vs30=vs30,
        backarc=backarc,
        z1pt0=z1pt0,
        z2pt5=z2pt5,
        vs30measured=vs30measured,
        beta=beta,
        ss_factor=ss_factor,
        s1_factor=s1_factor,
        progress=progress,
    )
