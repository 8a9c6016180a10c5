"""The design spectrum of a building code, from the values on its maps."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array
from ..core.checks import check_choice, check_kind, check_number, settle
from ..core.errors import InputError
from ..core.messages import Assumption, Message, parameter
from ..core.progress import LOGGED, Progress
from .design_category import NEAR_FAULT_S1_G, RiskCategory
from .design_result import LAST_PERIOD_WITHOUT_TL_S, DesignSpectrum
from .mapped_values import check_mapped_values
from .site_coefficients import Standard, checked_site_class, checked_standard, site_coefficient

LONGEST_PERIOD_S = 30.0
MOST_PERIODS = 10_000
NOT_THE_TEXT = Message(
    "The rules are not verified against the texts of SNI 1726:2019 and ASCE 7-16. They come from the USGS design "
    "service and from public programs that cite the standards, so check the result against the standard before "
    "designing with it."
)


@dataclass(frozen=True)
class DesignSettings:
    """The less usual choices of `design_spectrum`.

    Parameters
    ----------
    risk_category : str or int
        "I" to "IV", or 1 to 4. It changes only the seismic design category.
    assumed_class : bool
        For ASCE 7-16: the class was not measured. Rock then takes 1.0 for each coefficient, and class D at least 1.2
        for Fa and FPGA.
    fa, fv, fpga : float, optional
        Site coefficients to use instead of the tables'.
    near_fault_s1 : float
        The S1, in g, from which the category is E or F. It is unchecked against the standards.
    own_hazard : bool
        The values come from a hazard study, such as this library's, and not from the code's maps. The result says so,
        and has no design category.
    allow_unusual : bool
        Only warn of values that look swapped or in another unit.

    Examples
    --------
    >>> sr.design_spectrum(1.9, 0.8, tl=8, settings=sr.DesignSettings(risk_category="IV")).category
    'F'
    """

    risk_category: Any = RiskCategory.II
    assumed_class: bool = False
    fa: float | None = None
    fv: float | None = None
    fpga: float | None = None
    near_fault_s1: float = NEAR_FAULT_S1_G
    own_hazard: bool = False
    allow_unusual: bool = False

    def __post_init__(self) -> None:
        risk = int(self.risk_category) if self.risk_category in ("1", "2", "3", "4") else self.risk_category
        settle(self, risk_category=check_choice(risk, RiskCategory, "{RISK_CATEGORY}"))
        check_number(self.near_fault_s1, "{NEAR_FAULT_S1}", 0.1, 3)
        for name, value in (("{FA}", self.fa), ("{FV}", self.fv), ("{FPGA}", self.fpga)):
            if value is not None:
                check_number(value, name, 0.3, 10)


def design_spectrum(
    ss: float,
    s1: float,
    *,
    pga: float | None = None,
    tl: float | None = None,
    site_class: Any = "SD",
    standard: Any = "SNI 1726:2019",
    periods: ArrayLike | None = None,
    settings: DesignSettings | None = None,
    progress: Progress = LOGGED,
) -> DesignSpectrum:
    """The design spectrum of SNI 1726:2019 or ASCE 7-16, from the official values for a site.

    SDS is 2/3 Fa Ss, and SD1 is 2/3 Fv S1. The spectrum rises from 0.4 SDS to SDS at T0 = 0.2 Ts, stays level to
    Ts = SD1 / SDS, and falls as SD1 / T up to TL and as SD1 TL / T² beyond.

    The rules are not checked against the texts of the standards: docs/design.md says what each rests on.

    Parameters
    ----------
    ss, s1 : float
        The mapped risk-targeted accelerations on rock at 0.2 s and at 1 s, in g.
    pga : float, optional
        The mapped peak ground acceleration in g, for PGAM.
    tl : float, optional
        The mapped long-period corner in seconds. Without it the spectrum goes on falling as 1 / T.
    site_class : str
        "SA" to "SE", or "A" to "E". Class SF needs a study of the site, and is refused.
    standard : str
        "SNI 1726:2019" or "ASCE 7-16"; "SNI" and "ASCE" will do.
    periods : array, optional
        In seconds, which are put in order. By default, round ones and the corners.
    settings : DesignSettings, optional
    progress : Progress

    Returns
    -------
    DesignSpectrum
        It has ``fa``, ``fv``, ``fpga``, ``sms``, ``sm1``, ``sds``, ``sd1``, ``pgam``, ``t0``, ``ts``, ``category``,
        ``periods_s``, ``sa_g``, ``at(periods)``, ``to_frame()`` and ``plot()``. Where ASCE 7-16 asks for a study of
        the site, ``needs_site_study`` is true and what depends on that study is NaN.

    Examples
    --------
    >>> spectrum = sr.design_spectrum(1.0193, 0.4116, tl=12, site_class="SC")
    >>> round(spectrum.sds, 3), round(spectrum.sd1, 3), spectrum.category
    (0.815, 0.412, 'D')
    """
    settings = DesignSettings() if settings is None else settings
    check_kind(settings, DesignSettings)
    site_class, standard = checked_site_class(site_class), checked_standard(standard)
    check_mapped_values(ss, s1, pga, settings.allow_unusual, progress)
    if tl is not None:
        check_number(tl, "{TL}", 2, LONGEST_PERIOD_S)
    if settings.assumed_class and standard is not Standard.ASCE_7_16:
        raise InputError("{ASSUMED_CLASS} is a rule of ASCE 7-16 only. Leave it off, or give {FA}, {FV} and {FPGA}.")

    mapped = {"Fa": ss, "Fv": s1} if pga is None else {"Fa": ss, "Fv": s1, "FPGA": pga}
    tabled = {
        name: site_coefficient(name, value, site_class, standard, settings.assumed_class)
        for name, value in mapped.items()
    }
    coefficients = {**tabled, **_typed_coefficients(settings, pga, progress)}
    spectrum = DesignSpectrum(
        standard=standard,
        site_class=site_class,
        risk_category=settings.risk_category,
        ss=float(ss),
        s1=float(s1),
        pga=math.nan if pga is None else float(pga),
        tl=math.nan if tl is None else float(tl),
        fa=coefficients["Fa"],
        fv=coefficients["Fv"],
        fpga=coefficients.get("FPGA", math.nan),
        near_fault_s1=settings.near_fault_s1,
        needs_site_study=any(map(math.isnan, tabled.values())),
        own_hazard=settings.own_hazard,
        chosen_periods_s=None if periods is None else _checked_periods(periods),
    )
    if spectrum.tl < spectrum.ts:
        raise InputError("{TL} is below Ts, which is {ts:.3g} s. Check it, and the other values.", ts=spectrum.ts)
    _state_limits(spectrum, progress)
    return spectrum


def _typed_coefficients(settings: DesignSettings, pga: float | None, progress: Progress) -> dict[str, float]:
    if settings.fpga is not None and pga is None:
        raise InputError("{FPGA} multiplies {PGA}. Give that too.")
    given = {"Fa": settings.fa, "Fv": settings.fv, "FPGA": settings.fpga}
    typed = {name: float(value) for name, value in given.items() if value is not None}
    for name, value in typed.items():
        words = {"name": parameter(name.upper()), "value": value}
        progress.warn(Message("{name} is {value:g} as typed, and is not from the standard's table.", **words))
    return typed


def _checked_periods(periods: ArrayLike) -> Array:
    values = np.ravel(periods)
    are_numbers = values.dtype.kind in "iuf" and 0 < len(values) <= MOST_PERIODS
    if not (are_numbers and ((values >= 0) & (values <= LONGEST_PERIOD_S)).all()):
        raise InputError(
            "{PERIODS} takes up to {most:,} periods from 0 to {longest:g} seconds.",
            most=MOST_PERIODS,
            longest=LONGEST_PERIOD_S,
        )
    return np.unique(values.astype(float))


def _state_limits(spectrum: DesignSpectrum, progress: Progress) -> None:
    if spectrum.own_hazard:
        progress.warn(
            Message(
                "These values come from a hazard study, and are not those of {standard}. For a design, take Ss, S1, "
                "PGA and TL from the official maps.",
                standard=spectrum.standard.title,
            )
        )
    if spectrum.needs_site_study:
        study = Message(
            "ASCE 7-16 asks for a study of this site: it does so for class E from an Ss of 1 g, and for classes D and "
            "E from an S1 of 0.2 g."
        )
        remedy = Message(
            "{study} So the spectrum is left blank. If a study or an exception in the standard gives {FA} or {FV}, "
            "type it.",
            study=study,
        )
        progress.warn(study if spectrum.has_spectrum else remedy)
    if math.isnan(spectrum.tl) and spectrum.has_spectrum:
        say = progress.warn if spectrum.periods_s[-1] > LAST_PERIOD_WITHOUT_TL_S else progress.info
        say(Assumption("Without {TL} the spectrum goes on falling as 1 / T, which is too high past that corner."))
