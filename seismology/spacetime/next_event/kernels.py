"""The kernels round each event: round, as wide as its neighbours are far, and stretched along earlier epicentres.

Each is (1 + q)^-2.5, where q is a quadratic form of km east and north in the equal-area projection about the event.
So its integral over the Earth is at most 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array
from .neighbours import NONE
from .past import CLOUDS, RANKS, Past


class Ellipse(NamedTuple):
    """The centre in km from the event, and the squared widths."""

    x: Array
    y: Array
    xx: Array
    xy: Array
    yy: Array


def kernel_table(past: Past) -> Array:
    """The six coefficients that `densities` needs, for each event and kernel."""
    narrowest = np.maximum(past.events.rounding_km, past.scales.narrowest_km)
    return np.stack([_coefficients(ellipse, narrowest) for ellipse in _ellipses(past)], axis=2)


def densities(past: Past, table: Array, at: Array, parents: Array) -> Array:
    """For each point ``at``, each of its ``parents`` and each kernel, the density for a km2."""
    events = past.events
    offset = at[:, None] - events.xyz.take(parents, axis=0)
    chord2 = np.einsum("ijk,ijk->ij", offset, offset)
    tangent = np.einsum("ijk,ijlk->lij", offset, events.axes.take(parents, axis=0))
    east, north = (tangent * np.sqrt(chord2 / (tangent[0] ** 2 + tangent[1] ** 2 + np.float32(1e-12))))[..., None]
    # an epicentre that was copied, rather than rounded to the same figures, earns nothing
    copied = (chord2 == 0) & (events.rounding_km[parents] < past.scales.narrowest_km)

    x, y, per_x, shear, per_y, peak = table.take(parents, axis=1)
    peak[copied | (parents == NONE)] = 0
    x -= east
    y -= north
    x *= per_x
    x += y * shear
    y *= per_y
    q = x * x
    q += y * y
    q += 1
    peak *= q < 1e8  # farther out, products would underflow, which is slow
    np.minimum(q, 1e8, out=q)
    return peak / (q * q * np.sqrt(q))


def _ellipses(past: Past) -> Iterator[Ellipse]:
    for family in FAMILIES:
        yield from family(past)


def _fixed(past: Past) -> Iterator[Ellipse]:
    """Round, with a width that is the same for all events or that grows with magnitude."""
    near = past.scales.near_km
    for km in np.geomspace(near / 4, past.scales.far_km, 6):
        yield _round(np.full(len(past.events), km))
    for factor in (0.3, 1, 3, 10):
        yield _round(factor * near * np.exp(0.5 * past.events.m, dtype=float))


def _adaptive(past: Past) -> Iterator[Ellipse]:
    for rank, factor in ((2, 0.5), (8, 0.5), (8, 1.5), (64, 1)):
        yield _round(factor * past.km[:, RANKS.index(rank)])


def _along_faults(past: Past) -> Iterator[Ellipse]:
    """Shaped by the nearest earlier epicentres, of any age."""
    for cloud, factor in (("nearest 32", 0.7), ("nearest 64", 2), ("nearest 64", 6)):
        yield _stretched(_cloud(past, cloud), factor * past.scales.near_km)
    yield _cloud(past, "nearest 8")
    yield _cloud(past, "nearest 8", shift=0, factor=0.5)
    yield _cloud(past, "nearest 32", shift=0.5)
    yield _cloud(past, "nearest 32", shift=0, factor=0.4)
    yield _cloud(past, "nearest 64", shift=0.5)


def _along_ruptures(past: Past) -> Iterator[Ellipse]:
    """Shaped by the sequence so far."""
    for cloud, factor in (("sequence", 2), ("wide sequence", 6)):
        yield _stretched(_cloud(past, cloud), factor * past.scales.near_km)
        yield _cloud(past, cloud, factor=1.5)
    yield _cloud(past, "sequence", shift=0.5, factor=0.7)
    yield _cloud(past, "parents", own_weight=3, factor=1.5)


FAMILIES = [_fixed, _adaptive, _along_faults, _along_ruptures]


def _round(km: Array) -> Ellipse:
    zero = np.zeros_like(km)
    return Ellipse(zero, zero, km**2, zero, km**2)


def _cloud(past: Past, cloud: str, own_weight: float = 1, shift: float = 1, factor: float = 1) -> Ellipse:
    """The mean and covariance of an event and its earlier neighbours. The fewer they are, the rounder and wider."""
    total, *sums, squares = past.moments[:, CLOUDS.index(cloud)].T
    total = total + own_weight
    x, y, xx, xy, yy = np.array(sums) / total
    xx, xy, yy = np.maximum(xx - x * x, 0), xy - x * y, np.maximum(yy - y * y, 0)
    effective = total**2 / (squares + own_weight**2)
    doubt = (xx + yy) * (0.5 / effective + 1e-3) + (past.scales.near_km / effective) ** 2
    return Ellipse(shift * x, shift * y, factor**2 * (xx + doubt), factor**2 * xy, factor**2 * (yy + doubt))


def _stretched(shape: Ellipse, km: Array | float) -> Ellipse:
    """With that shape, about the event itself, and with the area of a round kernel of that width."""
    factor = km**2 / np.sqrt(shape.xx * shape.yy - shape.xy**2)
    return Ellipse(0 * factor, 0 * factor, factor * shape.xx, factor * shape.xy, factor * shape.yy)


def _coefficients(ellipse: Ellipse, narrowest_km: Array) -> Array:
    x, y, xx, xy, yy = ellipse
    minor2 = (xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)
    lacking = np.maximum(narrowest_km**2 - minor2, 0)
    xx, yy = xx + lacking, yy + lacking
    determinant = xx * yy - xy**2
    per_x = np.sqrt(yy / determinant)
    peak = 1.5 / np.pi / np.sqrt(determinant)
    return np.array([x, y, per_x, -xy / yy * per_x, yy**-0.5, peak], dtype=np.float32)
