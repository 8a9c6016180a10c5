"""The choices of an extreme-value fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from ..core.brief import Brief
from ..core.checks import check_choice, check_number, settle
from ..core.errors import InputError
from ..recurrence.inputs import as_years

FEWEST_FOR_MOMENTS = 39
"""With fewer simulations, not even the most extreme of them are 95 % limits."""


class ExtremeMethod(IntEnum):
    """How the distribution of maxima is fitted. Settings also take a member's name, such as "weighted moments".

    Attributes
    ----------
    MAXIMUM_LIKELIHOOD
        All three parameters, with intervals from the profile likelihood.
    WEIGHTED_MOMENTS
        Probability-weighted moments (Hosking, Wallis and Wood 1985), with intervals from the bootstrap.
    GUMBEL
        Maximum likelihood with xi = 0, so without an upper bound. The steadiest on a short record.

    Examples
    --------
    >>> sr.ExtremeSettings(method="gumbel").method is sr.ExtremeMethod.GUMBEL
    True
    """

    MAXIMUM_LIKELIHOOD = 0
    WEIGHTED_MOMENTS = 1
    GUMBEL = 2


class Block(IntEnum):
    """The UTC calendar period that gives one maximum."""

    MONTH = 0
    QUARTER = 1
    YEAR = 2

    @property
    def months(self) -> int:
        return {Block.MONTH: 1, Block.QUARTER: 3, Block.YEAR: 12}[self]

    @property
    def per_year(self) -> int:
        return 12 // self.months


class EmptyBlocks(IntEnum):
    """What becomes of a block without events."""

    CENSOR = 0
    SKIP = 1


@dataclass(frozen=True, repr=False)
class ExtremeSettings(Brief):
    """How `extreme_values` works. Settings that contradict each other raise `InputError`.

    Parameters
    ----------
    method : ExtremeMethod or str
        The estimator.
    block : {"year", "quarter", "month"}
        The UTC calendar period that gives one maximum.
    return_periods : sequence of float
        In years, each longer than a block. Their return levels get 95 % intervals.
    empty_blocks : {"censor", "skip"}
        A censored block counts as one whose maximum was below Mc. Skipping makes levels too high, unless the empty
        blocks are outages.
    mc : float, optional
        The magnitude of completeness, below which every block is censored. By default it is the selection's
        ``min_mag``. Without that, only zones with empty blocks are censored, each at its own Mc.
    min_blocks : int
        A zone with fewer blocks that are not censored gets no fit. At least 4.
    simulations : int, optional
        Bootstrap resamples, for the p-value of the KS test and the errors of weighted moments. 0 leaves out the
        p-value. By default 999, or down to 79 if there are many zones.
    seed : int
        Of the bootstrap.

    Examples
    --------
    >>> sr.ExtremeSettings(block="month", return_periods=[10, 50]).block.per_year
    12
    """

    method: ExtremeMethod = ExtremeMethod.MAXIMUM_LIKELIHOOD
    block: Block = Block.YEAR
    return_periods: Sequence[float] = (10, 50, 100)
    empty_blocks: EmptyBlocks = EmptyBlocks.CENSOR
    mc: float | None = None
    min_blocks: int = 10
    simulations: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        settle(
            self,
            method=check_choice(self.method, ExtremeMethod, "{METHOD}"),
            block=check_choice(self.block, Block, "{BLOCK}"),
            empty_blocks=check_choice(self.empty_blocks, EmptyBlocks, "{EMPTY_BLOCKS}"),
        )
        settle(self, return_periods=tuple(dict.fromkeys(checked_return_periods(self.return_periods, self.block))))
        check_number(self.min_blocks, "{MIN_BLOCKS}", 4, whole=True)
        check_number(self.seed, "{SEED}", 0, whole=True)
        if self.mc is not None:
            check_number(self.mc, "{MC}", -5, 10)
            if self.empty_blocks == EmptyBlocks.SKIP:
                raise InputError("{MC} is where blocks are censored, but {EMPTY_BLOCKS} skips them. Leave out one.")
        if self.simulations is not None:
            check_number(self.simulations, "{SIMULATIONS}", 0, whole=True)
            if self.method == ExtremeMethod.WEIGHTED_MOMENTS and self.simulations < FEWEST_FOR_MOMENTS:
                raise InputError(
                    "Weighted moments take their errors from the bootstrap. Set {SIMULATIONS} to 39 or more."
                )


def checked_return_periods(years: float | Sequence[float], block: Block) -> tuple[float, ...]:
    """One or more return periods, each longer than a block."""
    periods = as_years(years, "{RETURN_PERIODS}")
    if min(periods) * block.per_year <= 1:
        raise InputError("{RETURN_PERIODS} must each be longer than a block. Give longer ones, or use shorter blocks.")
    return periods
