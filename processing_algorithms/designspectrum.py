"""A building code's design spectrum, from typed values."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext

from .. import seismology as sr
from ..plugin import parameter_sets as sets
from ..plugin import parameters as p
from ..plugin.algorithm import Algorithm, Parameters
from ..plugin.i18n import tr
from ..plugin.job import Job

SITE_CLASSES = ("SA", "SB", "SC", "SD", "SE", "SF")


class DesignSpectrum(Algorithm):
    title, topic, keywords = tr("Design spectrum"), "risk", "sni,1726,asce,building code,sds,sd1,respons spektrum"
    does = tr(
        "Gives the design spectrum of SNI 1726:2019 or ASCE 7-16, and the seismic design category, from the official "
        "Ss and S1 of a site. It is not verified against the texts of the standards: check the result."
    )
    when = tr(
        "When you have the values from the code's own maps: Desain Spektra Indonesia, or the USGS design service. "
        "Values from SeismoRisk's hazard are not a code's values."
    )
    reading = tr(
        "The table has the acceleration at 5 % damping by period; save it as .csv for a structural program. Where "
        "ASCE 7-16 asks for a study of the site, the spectrum is blank. Class SF always needs one, and is refused."
    )
    figures = {"SDS": "SDS (g)", "SD1": "SD1 (g)", "PGAM": "PGAM (g)", "T0": "T0 (s)", "TS": "Ts (s)"}

    def declare(self) -> Parameters:
        classes = tr(
            "By Vs30 in SNI: SA over 1500 m/s, SB from 750, SC from 350, SD from 175, and SE below. Vs30 cannot reveal "
            "SF, such as ground that may liquefy. ASCE calls them A to F."
        )
        return [
            p.required_number("SS", tr("Ss, mapped at 0.2 s (g)")),
            p.required_number("S1", tr("S1, mapped at 1 s (g)")),
            p.number("PGA", tr("Mapped PGA (g)"), None, 0),
            p.number("TL", tr("TL, the mapped long-period corner (s)"), None, 0),
            p.explained(p.choice("SITE_CLASS", tr("Site class"), SITE_CLASSES, 3), classes),
            p.choice("STANDARD", tr("Standard"), ["SNI 1726:2019", "ASCE 7-16"]),
            p.choice("RISK_CATEGORY", tr("Risk category"), ["I", "II", "III", "IV"], 1),
            p.flag("OWN_HAZARD", tr("The values come from a hazard study, not from the code's maps")),
            *p.advanced(
                p.text("PERIODS", tr("Periods (s; blank: round ones and the corners)")),
                p.flag("ASSUMED_CLASS", tr("The site class was assumed, not measured (ASCE 7-16)")),
                *(
                    p.number(name, tr("{name} instead of the table's", name=name), None, 0)
                    for name in ("FA", "FV", "FPGA")
                ),
                p.number("NEAR_FAULT_S1", tr("S1 from which the category is E or F (g; unchecked)"), 0.75, 0.1, 3),
                p.flag("ALLOW_UNUSUAL", tr("Accept values that look swapped or in another unit")),
            ),
            p.vector_output("OUTPUT", tr("Design spectrum"), p.TABLE),
            *sets.summary_and_report(),
        ]

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> Any:
        """A class may be named, so that SF gets its own error and not QGIS's "incorrect value"."""
        if str(parameters.get("SITE_CLASS")).strip().upper() in SITE_CLASSES:
            parameters = {**parameters, "SITE_CLASS": 0}
        return super().checkParameterValues(parameters, context)

    def execute(self, job: Job) -> None:
        from ..plugin import outputs

        settings = sr.DesignSettings(
            risk_category=job.choice("RISK_CATEGORY") + 1,
            assumed_class=job.flag("ASSUMED_CLASS"),
            fa=job.optional("FA"),
            fv=job.optional("FV"),
            fpga=job.optional("FPGA"),
            near_fault_s1=job.number("NEAR_FAULT_S1"),
            own_hazard=job.flag("OWN_HAZARD"),
            allow_unusual=job.flag("ALLOW_UNUSUAL"),
        )
        spectrum = sr.design_spectrum(
            job.number("SS"),
            job.number("S1"),
            pga=job.optional("PGA"),
            tl=job.optional("TL"),
            site_class=job.choice("SITE_CLASS"),
            standard=job.choice("STANDARD"),
            periods=job.numbers("PERIODS") if job.given("PERIODS") else None,
            settings=settings,
            progress=job.progress,
        )
        job.progress.report(0.5)
        outputs.vector(job, "OUTPUT", spectrum)
        outputs.documents(job, spectrum)
        job.set_figures(SDS=spectrum.sds, SD1=spectrum.sd1, PGAM=spectrum.pgam, T0=spectrum.t0, TS=spectrum.ts)


ALGORITHM = DesignSpectrum
