"""Hazard curves for listed main shocks and aftershocks."""

from __future__ import annotations

from .. import seismology as sr
from ..plugin import hazard_parameters as hazard
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job


class SequenceHazard(Algorithm):
    title, topic, keywords = tr("Sequence hazard at a site"), "hazard", "spsha,apsha,psha,iervolino,design,teaching"
    does = tr(
        "Gives the PSHA, APSHA and SPSHA curves of one site from a table with mag and distance_km. Rows with an "
        "annual_rate are main shocks, and the others aftershocks, each expected once unless a field count says "
        "otherwise."
    )
    when = tr(
        "To teach or reproduce designs with a few earthquakes. The formula (1 - P)^N is that of Zulfita and Darwis: "
        "it holds only if the number of aftershocks is certain, and otherwise overstates the hazard."
    )
    reading = tr(
        "There are rows for each number of aftershocks taken, in the table's order. SPSHA is never below PSHA, and "
        "never above the rate of main shocks."
    )

    def declare(self) -> Parameters:
        hint = tr(
            "With a field sequence, an aftershock follows the main shock of the same value; without, all of them."
        )
        return [
            p.explained(
                p.layer("INPUT", tr("Table of shocks (blank: that of Zulfita and Darwis)"), p.PLACES, optional=True),
                hint,
            ),
            p.choice("MODEL", tr("Ground-motion model"), hazard.MODEL_NAMES["CRUST"], 3),
            p.choice("FORMULA", tr("Chance that no aftershock exceeds"), ["exp(-N P)", "(1 - P)^N"]),
            p.text("LEVELS", tr("Levels (g)"), "0.01,0.02,0.03,0.05,0.07,0.1,0.15,0.2,0.3,0.5,0.7,1,1.5,2"),
            *p.advanced(
                p.text("IMT", tr("Intensity measure"), "PGA"),
                hazard.vs30(),
                p.number("TRUNCATION", tr("Truncation (standard deviations; blank: none)"), None, 0, 1000),
            ),
            p.vector_output("OUTPUT", tr("Hazard curves"), p.TABLE),
            *sets.summary_and_report(),
        ]

    def execute(self, job: Job) -> None:
        from ..plugin import inputs, outputs

        curves = sr.sequence_hazard(
            inputs.layer(job, "INPUT"),
            job.distinct_numbers("LEVELS", 200),
            model=hazard.MODEL_NAMES["CRUST"][job.choice("MODEL")],
            imt=job.text("IMT"),
            vs30=job.number("VS30"),
            truncation=job.optional("TRUNCATION"),
            poisson=job.choice("FORMULA") == 0,
            progress=job.progress,
        )
        outputs.vector(job, "OUTPUT", curves)
        outputs.documents(job, curves)


ALGORITHM = SequenceHazard
