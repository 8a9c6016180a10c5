"""Maximum likelihood. Given c, alpha and p, the best mu and K follow from one concave search."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from ...core.arrays import Array
from ...core.mixtures import best_share
from ...core.progress import SILENT, Progress
from ...recurrence.magnitude_law import MagnitudeLaw
from ..estimates import Estimate, standard_errors
from ..omori import Omori
from ..series import Series
from .model import NAMES, Etas, Intensity, log_likelihood

BOUNDS = np.array([np.log([1e-6, 100]), [0, 6], np.log([0.3, 6])])
"""Of ln c, alpha and ln p."""
STARTS = ((0.01, 1.5, 1.1), (0.1, 2.5, 1.3), (0.001, 0.7, 0.95))
"""Of c, alpha and p."""


@dataclass(frozen=True, repr=False)
class EtasEstimate(Estimate):
    """``at_bounds`` names the parameters that ended at a limit of the search."""

    intensity: Intensity
    at_bounds: tuple[str, ...] = ()

    @property
    def model(self) -> Etas:
        return self.intensity.model

    @property
    def branching_ratio(self) -> float:
        return self.intensity.branching_ratio

    def omori(self, magnitudes: MagnitudeLaw) -> Omori:
        """The Reasenberg-Jones law that gives this series' events as many direct aftershocks in all."""
        model, mag = self.model, self.intensity.series.mag
        in_complete_range = model.productivity(mag).sum() * (1 - magnitudes.small_share)
        ratio = in_complete_range / _omori_productivity(magnitudes, mag).sum()
        return Omori(float(np.log10(max(model.K * ratio, 1e-12))), magnitudes.b, model.c, model.p)

    def omori_excess(self, magnitudes: MagnitudeLaw) -> float:
        """How many times the fit's direct aftershocks `omori` gives the largest event; 1 if alpha is b ln 10."""
        mag = self.intensity.series.mag
        by_omori = _omori_productivity(magnitudes, mag)
        by_etas = self.model.productivity(mag)
        return float((by_omori / by_omori.sum() * by_etas.sum() / by_etas)[mag.argmax()])


def _omori_productivity(magnitudes: MagnitudeLaw, mag: Array) -> Array:
    """Aftershocks are counted from the lower edge of the smallest bin."""
    return 10 ** (magnitudes.b * (mag - magnitudes.mmin + magnitudes.step / 2))


def evaluate(model: Etas, series: Series, progress: Progress = SILENT) -> EtasEstimate:
    """Given parameters, without fitting."""
    intensity = Intensity(model, series, progress.quiet())
    errors = np.full(len(NAMES), np.nan)
    return EtasEstimate(NAMES, model.values, errors, intensity.likelihood()[0], len(NAMES), intensity)


def estimate(
    series: Series, reference_mag: float, fixed_p: float | None = None, progress: Progress = SILENT
) -> EtasEstimate:
    """Maximise the likelihood over ln c, alpha and ln p. If all magnitudes are equal, alpha is held at 0."""
    series.check_size()
    n = len(series.fitted)
    days = series.observed_days
    has_magnitudes = np.ptp(series.mag) > 1e-6
    is_free = np.array([True, has_magnitudes, fixed_p is None])

    def profile(x: Array) -> tuple[float, Array, Etas]:
        """The cost and its gradient, at the best mu and K."""
        model = Etas(0, 0, float(np.exp(x[0])), float(x[1]), float(np.exp(x[2])), reference_mag)
        rows, totals = Intensity(model, series, progress.quiet()).triggering()
        total = max(totals[0], 1e-300)
        triggered_share = float(best_share((rows[0] / total * days - 1)[None], np.ones(n))[0][0])
        model = replace(model, mu=(1 - triggered_share) * n / days, K=triggered_share * n / total)
        value, gradient = log_likelihood(model.mu, model.K, rows, totals, days)
        by_x = np.where(is_free, gradient[2:] * [model.c, 1, model.p], 0.0)
        return -value / np.sqrt(n), -by_x / np.sqrt(n), model

    starts = [np.array([np.log(c), alpha if has_magnitudes else 0, np.log(fixed_p or p)]) for c, alpha, p in STARTS]
    starts.sort(key=lambda x: profile(x)[0])
    if n >= 20_000:  # a long series has one clear peak
        starts = starts[:1]
    bounds = np.where(is_free[:, None], BOUNDS, [-50, 50])
    options = {"ftol": 1e-13, "gtol": 1e-5, "maxiter": 80}
    peaks = [
        minimize(lambda x: profile(x)[:2], start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        for start in progress.each(starts)
    ]
    best = min(peaks, key=lambda peak: peak.fun).x
    model = profile(best)[2]
    at_bounds = is_free & (np.abs(best[:, None] - BOUNDS) < 1e-6).any(axis=1)
    return replace(
        evaluate(model, series, progress),
        errors=_errors(model, series, np.append([True, True], is_free & ~at_bounds), progress.quiet()),
        free=2 + int(is_free.sum()),
        at_bounds=tuple(name for name, is_stuck in zip(NAMES[2:], at_bounds) if is_stuck),
    )


def _errors(model: Etas, series: Series, is_free: Array, progress: Progress) -> Array:
    def gradient(free: Array) -> Array:
        values = model.values
        values[is_free] = free
        return Intensity(replace(model, **dict(zip(NAMES, values))), series, progress).likelihood()[1][is_free]

    errors = np.full(len(NAMES), np.nan)
    steps = 1e-4 * replace(model, alpha=1.0).values  # alpha may be 0, so its step is not relative
    if (steps > 0).all():
        errors[is_free] = standard_errors(gradient, model.values[is_free], steps[is_free], np.eye(is_free.sum()))
    return errors
