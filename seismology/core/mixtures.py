"""The best share of one density mixed into another."""

from __future__ import annotations

import numpy as np

from .arrays import Array


def best_share(excess: Array, counts: Array, cost: float = 0.0) -> tuple[Array, Array]:
    """Each row's share in [0, 1) that maximises sum(counts log(1 + share excess)) - share cost, and that sum."""
    low, high, share = np.zeros(len(excess)), np.full(len(excess), 1 - 1e-6), np.full(len(excess), 0.1)
    for _ in range(40):
        terms = excess / (1 + share[:, None] * excess)
        slope = terms @ counts - cost
        low, high = np.where(slope > 0, share, low), np.where(slope > 0, high, share)
        newton = share + slope / np.maximum(terms**2 @ counts, 1e-300)
        previous, share = share, np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        if np.abs(share - previous).max() < 1e-9:
            break
    return share, np.log1p(share[:, None] * excess) @ counts
