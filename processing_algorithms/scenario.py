"""A map of the shaking of one earthquake."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterPoint

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job

LIKELY_REGIME = 4


class Scenario(Algorithm):
    title, topic, keywords = tr("Earthquake scenario"), "risk", "shakemap,mmi,intensity,pgv,deterministic,skenario"
    does = tr("Maps the median shaking of one earthquake, from an epicentre and magnitude, a fault, or a rupture file.")
    when = tr(
        "To plan for an earthquake, or for a first picture of one that has happened. It uses no recordings, so prefer "
        "an agency's ShakeMap where there is one."
    )
    reading = tr(
        "The bands are PGA in g, PGV in cm/s, and MMI, which is shown in ShakeMap's colours. Real shaking often "
        "differs by a class of intensity. The default ground is soil: rock, at 760 m/s, shakes less."
    )
    figures = {
        "MAX_PGA": tr("Highest PGA (g)"),
        "MAX_PGV": tr("Highest PGV (cm/s)"),
        "MAX_MMI": tr("Highest intensity (MMI)"),
    }

    def declare(self) -> Parameters:
        regimes = [*hazard.REGIMES.values(), tr("By depth, magnitude and mechanism")]
        fault = tr("Select one trace. It breaks whole, or with an epicentre and a magnitude, around that epicentre.")
        return [
            QgsProcessingParameterPoint("EPICENTRE", tr("Epicentre (the middle of the rupture)"), optional=True),
            p.number("MAG", tr("Magnitude"), None, 3, 9.7),
            p.number("DEPTH", tr("Depth (km; blank: by regime)"), None, 0, 700),
            p.number("STRIKE", tr("Strike (degrees; blank: average over all)"), None, 0, 360),
            p.choice("REGIME", tr("Regime"), regimes, LIKELY_REGIME),
            p.explained(p.layer("FAULT", tr("Or a fault"), p.LINES, optional=True), fault),
            QgsProcessingParameterFile(
                "RUPTURE", tr("Or a rupture (NRML)"), optional=True, fileFilter=tr("XML files (*.xml);;All files (*)")
            ),
            p.number("VS30", tr("Vs30 of the ground that people live on (m/s)"), 260, 100, 3000),
            sets.extent(optional=True),
            *p.advanced(
                p.number("DIP", tr("Dip (degrees, to the right of the strike)"), None, 1, 90),
                p.number("RAKE", tr("Rake (degrees)"), None, -180, 180),
                sets.pixel_size(),
                sets.crs(),
                hazard.vs30_raster(),
            ),
            *hazard.backarc(),
            *hazard.models(),
            p.raster_output("OUTPUT", tr("Shaking (PGA in g, PGV in cm/s, MMI)")),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        regime = job.choice("REGIME")
        found = sr.scenario(
            inputs.point(job, "EPICENTRE") if job.given("EPICENTRE") else None,
            job.optional("MAG"),
            depth_km=job.optional("DEPTH"),
            strike=job.optional("STRIKE"),
            dip=job.optional("DIP"),
            rake=job.optional("RAKE"),
            fault=inputs.layer(job, "FAULT"),
            rupture=job.text("RUPTURE") or None,
            regime=None if regime == LIKELY_REGIME else sr.Regime(regime),
            models=inputs.ground_motion_models(job),
            vs30=inputs.vs30(job),
            backarc=inputs.backarc(job),
            progress=job.progress.part(0, 0.9),
            **inputs.area(job),
        )
        outputs.raster(job, "OUTPUT", found.to_raster())
        outputs.documents(job, found)
        job.set_figures(**{f"MAX_{name}": value for name, value in found.highest.items()})


ALGORITHM = Scenario
