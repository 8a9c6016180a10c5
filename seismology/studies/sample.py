"""The bundled sample: a simulated Sumatra-like catalogue of twenty years, with schematic geology."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..catalog.events import Catalog
from ..core.brief import Brief
from ..core.progress import SILENT
from ..core.resources import RESOURCES
from ..io.reading import read_catalog

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

SAMPLE_CATALOG = RESOURCES / "sample" / "simulated_catalog.csv"
SAMPLE_GEOLOGY = {
    "faults": RESOURCES / "sample" / "schematic_faults.geojson",
    "subduction": RESOURCES / "sample" / "schematic_trench.geojson",
    "volcanoes": RESOURCES / "sample" / "schematic_volcanoes.geojson",
}


@dataclass(frozen=True, repr=False)
class Sample(Brief):
    """Simulated events, and the schematic lines and points that they were simulated about."""

    catalog: Catalog
    faults: GeoDataFrame
    subduction: GeoDataFrame
    volcanoes: GeoDataFrame


def load_sample() -> Sample:
    """Read the simulated sample. Nothing in it was observed, so it says nothing about real hazard.

    Returns
    -------
    Sample
        ``catalog`` holds the events. ``faults``, ``subduction`` and ``volcanoes`` are GeoDataFrames.

    Examples
    --------
    >>> sample = sr.load_sample()
    >>> len(sample.catalog), len(sample.subduction)
    (3365, 1)
    """
    import geopandas

    geology = {name: geopandas.read_file(path) for name, path in SAMPLE_GEOLOGY.items()}
    return Sample(read_catalog(SAMPLE_CATALOG, progress=SILENT), **geology)
