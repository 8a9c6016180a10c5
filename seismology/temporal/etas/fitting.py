"""Maximum likelihood. Given c, alpha and p, the best mu and K follow from one concave search."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from ...core.arrays import Array
from ...core.mixtures import best_share
from ...core.progress import SILENT, Progress
from ...recurrence.magnitude_law import MagnitudeLaw
from ..omori import Omori
from ..series import Fit, Series, standard_errors
from .model import NAMES, Etas, Intensity, log_likelihood

BOUNDS = np.array([np.log([1e-6, 100]), [0, 6], np.log([0.3, 6])])
"""Of ln c, alpha and ln p."""
STARTS = ((0.01, 1.5, 1.1), (0.1, 2.5, 1.3), (0.001, 0.7, 0.95))


@dataclass(frozen=True)
class EtasFit(Fit):
    """``at_bounds`` names the parameters that ended at a limit of the search."""

    intensity: Intensity
    at_bounds: tuple[str, ...] = ()

    @property
    def model(self) -> Etas:
        return self.intensity.model

    @property
    def branching_ratio(self) -> float:
        return self.intensity.branching_ratio

    def omori(self, law: MagnitudeLaw) -> Omori:
        """The Reasenberg-Jones law that gives this series' events as many direct aftershocks in all."""
        model, mag = self.model, self.intensity.series.mag
        ratio = model.size(mag).sum() * (1 - law.small_share) / _omori_size(law, mag).sum()
        return Omori(float(np.log10(max(model.K * ratio, 1e-12))), law.b, model.c, model.p)

    def omori_excess(self, law: MagnitudeLaw) -> float:
        """How many times the fit's direct aftershocks `omori` gives the largest event; 1 if alpha is b ln 10."""
        mag = self.intensity.series.mag
        ratio = _omori_size(law, mag) / _omori_size(law, mag).sum() * self.model.size(mag).sum() / self.model.size(mag)
        return float(ratio[mag.argmax()])


def _omori_size(law: MagnitudeLaw, mag: Array) -> Array:
    return 10 ** (law.b * (mag - law.mmin + law.step / 2))


def evaluate(model: Etas, series: Series, progress: Progress = SILENT) -> EtasFit:
    """Given parameters, without fitting."""
    intensity = Intensity(model, series, progress.quiet())
    return EtasFit(NAMES, model.values, np.full(5, np.nan), intensity.likelihood()[0], 5, intensity)


def fit_etas(
    series: Series, reference_mag: float, fixed_p: float | None = None, progress: Progress = SILENT
) -> EtasFit:
    series.check_size()
    n, days, quiet = len(series.fitted), series.observed_days, progress.quiet()
    free = np.array([True, np.ptp(series.mag) > 1e-6, fixed_p is None])

    def profile(x: Array) -> tuple[float, Array, Etas]:
        model = Etas(0, 0, float(np.exp(x[0])), float(x[1]), float(np.exp(x[2])), reference_mag)
        rows, totals = Intensity(model, series, quiet).triggering()
        total = max(totals[0], 1e-300)
        share = float(best_share((rows[0] / total * days - 1)[None], np.ones(n))[0][0])
        model = replace(model, mu=(1 - share) * n / days, K=share * n / total)
        value, slopes = log_likelihood(model.mu, model.K, rows, totals, days)
        return -value / np.sqrt(n), -slopes[2:] * [model.c, 1, model.p] * free / np.sqrt(n), model

    starts = [np.array([np.log(c), alpha * free[1], np.log(fixed_p or p)]) for c, alpha, p in STARTS]
    starts = sorted(starts, key=lambda x: profile(x)[0])[: 3 if n < 20_000 else 1]  # a long series has one clear peak
    bounds, options = np.where(free[:, None], BOUNDS, [-50, 50]), {"ftol": 1e-13, "gtol": 1e-5, "maxiter": 80}
    found = (
        minimize(lambda x: profile(x)[:2], start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        for start in progress.each(starts)
    )
    best = min(found, key=lambda result: result.fun).x
    stuck, fit = (
        free & (np.abs(best[:, None] - BOUNDS) < 1e-6).any(axis=1),
        evaluate(profile(best)[2], series, progress),
    )
    errors = _errors(fit.model, series, np.append([True, True], free & ~stuck), quiet)
    return replace(fit, errors=errors, free=2 + int(free.sum()), at_bounds=tuple(np.array(NAMES[2:])[stuck].tolist()))


def _errors(model: Etas, series: Series, used: Array, progress: Progress) -> Array:
    def gradient(free: Array) -> Array:
        values = model.values
        values[used] = free
        return Intensity(replace(model, **dict(zip(NAMES, values))), series, progress).likelihood()[1][used]

    errors, steps = np.full(5, np.nan), 1e-4 * np.where(np.arange(5) == 3, 1, model.values)
    if (steps > 0).all():
        errors[used] = standard_errors(gradient, model.values[used], steps[used], np.eye(used.sum()))
    return errors
