"""The few hundred earlier events that matter at a time and place.

Sums in space run over these alone. The rest still count in every denominator, so a density loses mass and never gains.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Array
from ...core.progress import Progress

BLOCK = 64
"""The latest events, from one block to two, are all taken."""
ERA = 2048
"""The events before them, from one era to two, are recent. The rest are old."""
NEAREST_RECENT = 128
NEAREST_OLD = 224
STRONGEST = 32
"""Those that trigger most, wherever they lie, from a pool of the `POOL` strongest."""
POOL = 512
NONE = -1


def find_neighbours(days: Array, xyz: Array, m: Array, seen: Array, at: Array, progress: Progress) -> Array:
    """A row of distinct events, padded with `NONE`, for each point ``at``, among the first ``seen``, which ascends."""
    found = np.full((len(at), 2 * BLOCK + NEAREST_RECENT + NEAREST_OLD + STRONGEST), NONE, dtype=np.int32)
    pool = np.empty(0, dtype=np.int64)
    is_strongest = np.zeros(len(days) + 1, dtype=bool)
    old_tree = None
    for block in range(0, int(seen.max(initial=0)) + 1, BLOCK):
        progress.report(block / len(days))
        latest = max(block - BLOCK, 0)
        recent = max(latest // ERA - 1, 0) * ERA
        pool = np.concatenate([pool, np.arange(max(latest - BLOCK, 0), latest)])
        strength = np.exp(2 * m[pool]) / (days[max(block - 1, 0)] - days[pool] + 1e-9)
        pool = pool[np.argsort(-strength, kind="stable")[:POOL]]

        part = slice(*np.searchsorted(seen, [block, block + BLOCK]))
        rows = found[part]
        if not len(rows):
            continue
        columns = [np.broadcast_to(np.arange(latest, latest + 2 * BLOCK), (len(rows), 2 * BLOCK))]
        if latest:
            count = NEAREST_RECENT if recent else NEAREST_RECENT + NEAREST_OLD
            columns.append(recent + _nearest(_tree(xyz[recent:latest]), at[part], count))
        if recent:
            if old_tree is None or old_tree.n != recent:
                old_tree = _tree(xyz[:recent])
            columns.append(_nearest(old_tree, at[part], NEAREST_OLD))
        events = np.hstack(columns)
        events[events >= seen[part, None]] = NONE

        strongest = pool[:STRONGEST]
        is_strongest[strongest] = True
        rows[:, : events.shape[1]] = np.where(is_strongest[events], NONE, events)
        rows[:, rows.shape[1] - len(strongest) :] = strongest
        is_strongest[strongest] = False
    return found


def _tree(xyz: Array) -> cKDTree:
    return cKDTree(xyz, balanced_tree=False, compact_nodes=False)


def _nearest(tree: cKDTree, at: Array, count: int) -> Array:
    return tree.query(at, min(count, tree.n))[1]
