"""The coming aftershocks of an ongoing sequence, as maps, a table and an advisory."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingParameterFile

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job
from ..plugin.sections import Section

LIKELY_REGIME = 4


class AftershockForecast(Algorithm):
    title, topic = tr("Aftershock forecast"), "risk"
    keywords = "etas,advisory,operational,oaf,csep,pycsep,prakiraan,gempa susulan"
    does = tr(
        "Forecasts the aftershocks of an ongoing sequence: where they are expected, the chance of damaging shaking, "
        "and how many in a day, a week, a month and a year. The report is a one-page advisory, in English and "
        "Indonesian."
    )
    when = tr(
        "After a large earthquake, and again as the catalogue grows. Give years of events, not declustered. Without a "
        "model, one is fitted to the events up to the start of the forecast. Later events are never used."
    )
    reading = tr(
        "The first map counts events in each pixel, from the model's smallest magnitude. The second has chances from "
        "0 to 1, on soil by default. The table counts the events on the map. It is no prediction, and no official "
        "warning."
    )
    figures = {
        "EXPECTED": tr("Expected events"),
        "MAIN_MAG": tr("Magnitude of the main shock"),
        "MAX_CHANCE": tr("Highest chance"),
    }

    def declare(self) -> Parameters:
        regimes = [*hazard.REGIMES.values(), tr("By the main shock's depth and magnitude")]
        model = tr("Model (a summary of Space-time ETAS; blank: fit one)")
        extent = sets.extent(optional=True)
        extent.setDescription(tr("Extent (blank: around the ongoing sequence)"))
        zone = tr("Such as WIB, +07:00 or Asia/Jakarta. All other times stay in UTC.")
        return [
            sets.catalog(),
            QgsProcessingParameterFile("MODEL", model, extension="json", optional=True),
            p.moment("FROM", tr("Start of the forecast (UTC; blank: the catalogue's end)")),
            p.number("DAYS", tr("Days that the maps cover"), 7, 0.01, 365),
            extent,
            *p.advanced(
                p.integer("INTENSITY", tr("Intensity of damaging shaking (MMI)"), 6, 5, 9),
                p.explained(p.text("LOCAL_ZONE", tr("Time zone of the advisory"), "UTC"), zone),
                sets.pixel_size(),
                sets.crs(),
                section=Section.RESULTS,
            ),
            *sets.filters(),
            *p.advanced(sets.suspects()),
            *p.advanced(
                p.number("VS30", tr("Vs30 of the ground that people live on (m/s)"), 260, 100, 3000),
                hazard.vs30_raster(),
                section=Section.GROUND,
            ),
            *p.advanced(p.choice("REGIME", tr("Regime"), regimes, LIKELY_REGIME), section=Section.MODELS),
            *hazard.models(),
            *p.advanced(
                p.integer("SIMULATIONS", tr("Simulated futures"), 10_000, 100, 100_000),
                sets.seed(),
                section=Section.COMPUTING,
            ),
            p.raster_output("OUTPUT", tr("Expected events")),
            p.raster_output("SHAKING", tr("Chance of damaging shaking"), optional=True, by_default=True),
            p.vector_output("TABLE", tr("Forecast table"), p.TABLE, optional=True, by_default=True),
            p.file_output("CATALOGS", tr("Simulated catalogues, for pyCSEP"), tr("CSV files (*.csv)"), False),
            p.file_output("GRIDDED", tr("Gridded forecast, for pyCSEP"), tr("Text files (*.dat)"), False),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        regime = job.choice("REGIME")
        found = sr.aftershock_forecast(
            inputs.events(job),
            job.text("MODEL") or None,
            moment=inputs.moment(job, "FROM"),
            days=job.number("DAYS"),
            selection=inputs.selection(job),
            suspects=job.choice("SUSPECTS"),
            intensity=job.integer("INTENSITY"),
            regime=None if regime == LIKELY_REGIME else sr.Regime(regime),
            models=inputs.ground_motion_models(job),
            vs30=inputs.vs30(job),
            local_zone=job.text("LOCAL_ZONE"),
            simulations=job.integer("SIMULATIONS"),
            seed=job.integer("SEED"),
            progress=job.progress.part(0.05, 0.7),
            **inputs.area(job),
        )
        for name, write in (("GRIDDED", found.write_gridded), ("CATALOGS", found.write_catalogs)):
            if job.given(name):
                job.results[name] = self.parameterAsFileOutput(job.parameters, name, job.context)
                write(Path(job.results[name]), job.staging, job.progress.quiet())
        outputs.raster(job, "OUTPUT", found.to_raster())
        outputs.raster(job, "SHAKING", found.shaking_map(job.progress.part(0.7, 0.9)))
        outputs.vector(job, "TABLE", found)
        outputs.documents(job, found)
        main_mag = found.main_shock.mag[0] if len(found.main_shock) else float("nan")
        expected = float(f"{found.expected:.6g}")  # a fit's last digits can differ from run to run
        job.set_figures(EXPECTED=expected, MAIN_MAG=main_mag, MAX_CHANCE=found.highest_chance)


ALGORITHM = AftershockForecast
