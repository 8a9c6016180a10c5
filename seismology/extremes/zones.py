"""From a catalogue to each zone's sample of maxima."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..catalog.events import Catalog
from ..catalog.observation import Observation
from ..core.arrays import Array
from ..core.progress import SILENT, Progress
from ..recurrence.binning import rounding_step
from ..recurrence.gutenberg_richter import OK, fit_recurrence
from .blocks import Blocks, Samples


@dataclass(frozen=True)
class ZoneMaxima:
    """``floor`` is the magnitude below which each zone's blocks are censored: minus infinity if none are.

    ``largest`` is each zone's largest magnitude, skipped blocks included.
    """

    blocks: Blocks
    samples: Samples
    floor: Array
    step: float
    largest: Array

    @property
    def least(self) -> Array:
        """By zone, the magnitude below which no event has any part in the fit."""
        return np.where(self.samples.used, self.samples.x, np.inf).min(axis=1)


def zone_maxima(
    catalog: Catalog,
    observation: Observation,
    members: list[Array],
    months: int,
    censor: bool = True,
    mc: float | None = None,
    progress: Progress = SILENT,
) -> ZoneMaxima:
    """An empty block had no event of Mc or more, so it is censored there, with every maximum below Mc.

    Without a given ``mc``, only zones that have empty blocks are censored, each at its own Mc.
    """
    blocks, step = Blocks.covering(observation, months), rounding_step(catalog.mag)
    maxima = blocks.maxima(catalog, members)
    exposure = np.tile(blocks.exposure, (len(members), 1))
    empty, floor = np.isinf(maxima) & (exposure > 0), np.full(len(members), -np.inf)
    if skipped := int((blocks.exposure == 0).sum()):
        progress.info(f"{skipped:,} of {len(blocks.exposure):,} blocks are skipped: under half of each was observed.")
    largest = maxima.max(axis=1)
    if (missed := largest > np.where(exposure > 0, maxima, -np.inf).max(axis=1)).any():
        progress.warn(
            f"In {missed.sum():,} zones the largest event, up to M {largest[missed].max():.1f}, is in a skipped block, "
            "so levels there are too low. Use shorter blocks, or a START and END that cover whole blocks."
        )
    if not censor:
        exposure[empty] = 0
        if empty.any():
            progress.warn(f"{empty.sum():,} empty blocks are skipped. Unless they are outages, levels are too high.")
    elif mc is not None:
        floor[:] = np.ceil(mc / step - 1e-4) * step - step / 2 if step else mc - 1e-6
    elif empty.any():
        floor = np.where(empty.any(axis=1), _completeness(catalog, members, maxima) - step / 2 - 1e-6, floor)
    samples = Samples(np.where(exposure > 0, maxima, 0), exposure, exposure > 0).censored_at(floor)
    if censored := int((samples.used & ~samples.observed).sum()):
        progress.info(f"{censored:,} blocks are empty or below Mc, and are censored there.")
    return ZoneMaxima(blocks, samples, floor, step, largest)


def _completeness(catalog: Catalog, members: list[Array], maxima: Array) -> Array:
    """A zone's own Mc, else the usual one. A mere list of maxima shows none, so its least value is taken."""
    fit = fit_recurrence(catalog.mag, 1, [*members, np.arange(len(catalog))])
    filled = np.isfinite(maxima)
    listed = fit.n_total[:-1].sum() <= filled.sum()
    if listed or fit.status[-1] != OK:
        return np.full(len(members), catalog.mag.min())
    return np.where(fit.status == OK, fit.mc, np.median(fit.mc[fit.status == OK]))[:-1]
