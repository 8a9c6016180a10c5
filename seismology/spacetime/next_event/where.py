"""The density of the next event's place.

A component spreads one kind of kernel round all earlier events, counted in one way and fading on one time scale.
Each integrates to at most 1. A network mixes them by the state of the catalogue, which knows nothing of the place.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.parallel import slices
from ...core.progress import Progress
from ..history import History
from .kernels import densities, kernel_table
from .network import Inputs, Training, Weights, backward, forward, new_network, train
from .past import Past

TIME_SCALES = 9
HIDDEN = 24
NETWORKS = 3
MAX_FITTED = 60_000
"""The latest targets, which bounds the memory."""
PRIORS = {
    "first": (60, 0.01),
    "threshold": (0.1, 0.01),
    "second": (60, 0.01),
    "linear": (600, 0.003),
    "constant": (0.1, 0.05),
    "count and time": (0.1, 0.05),
    "count and kernel": (0.1, 0.05),
    "time and kernel": (0.1, 0.05),
    "all three": (0.3, 0.05),
}
SUMMED_AXES = {"count and time": (2,), "count and kernel": (1,), "time and kernel": (0,), "all three": ()}
"""The log weights of the components are the sum of these tables, each of which lacks an axis."""
EVEN_EVENTS = 1.0
"""As if this many more of the fitted events had fallen anywhere, so that no place is ruled out."""


class Components:
    """The components at any time and place, and what the network is told then."""

    def __init__(self, past: Past, area_km2: float) -> None:
        self.past = past
        self.area_km2 = area_km2
        self.fading_days = np.geomspace(past.scales.wait / 100, past.scales.span, TIME_SCALES)
        self.log_counts = past.log_counts(self.fading_days)
        self.table = kernel_table(past)
        self.weights = past.weights.astype(np.float32)
        self.shape = (self.weights.shape[1], TIME_SCALES, self.table.shape[2] + 1)

    def at(self, days: Array, xyz: Array, neighbours: Array, progress: Progress) -> Array:
        """For each point, each count and time scale, and each kernel, the density. The last kernel is even."""
        events = self.past.events
        last = events.seen(days) - 1
        found = np.empty((len(days), self.shape[0] * TIME_SCALES, self.shape[2]), dtype=np.float32)
        fading = (-1 / self.fading_days[:, None]).astype(np.float32)
        for part in progress.each(list(slices(len(days), 16))):
            parents = neighbours[part]
            age = np.abs(events.days[last[part], None] - events.days[parents]).astype(np.float32)
            exponent = age[:, None] * fading
            left = np.exp(np.maximum(exponent, -25)) * (exponent > -25)
            counts = self.weights.take(parents, axis=0).transpose(0, 2, 1)[:, :, None] * left[:, None]
            kernels = densities(self.past, self.table, xyz[part], parents)
            sums = counts.reshape(len(parents), -1, parents.shape[1]) @ kernels
            found[part, :, :-1] = sums * np.exp(-self.log_counts[last[part]]).reshape(len(parents), -1, 1) + 1e-20
        found[:, :, -1] = 1 / self.area_km2
        return found

    def features(self, days: Array) -> Array:
        last = self.past.events.seen(days) - 1
        waits = (days - self.past.events.days[last]) / self.past.scales.wait
        counts = self.log_counts[last, :, :-1:2].reshape(len(days), -1)
        return np.column_stack([self.past.state[last], counts, np.log(waits + 0.001), np.log(waits + 0.1)])

    def log_rates(self, days: Array, mean_weights: Array) -> Array:
        """The log of each fading count as a rate. But for the network, components would mix in this proportion."""
        last = self.past.events.seen(days) - 1
        faded = (days - self.past.events.days[last])[:, None] / self.fading_days + np.log(self.fading_days)
        return (self.log_counts[last] - faded[:, None] - np.log(mean_weights)[:, None]).astype(np.float32)


@dataclass(frozen=True, eq=False)
class PlaceModel:
    mean_weights: Array
    even_share: float
    inputs: Inputs
    networks: list[Weights]

    def density(self, components: Components, days: Array, xyz: Array, neighbours: Array, progress: Progress) -> Array:
        """For a km2, at points in the region, if the next event comes at those times."""
        found = np.zeros(len(days))
        for part in progress.each(list(slices(len(days), 1024))):
            values = components.at(days[part], xyz[part], neighbours[part], progress.quiet())
            x = self.inputs(components.features(days[part]))
            log_rates = components.log_rates(days[part], self.mean_weights)
            for weights in self.networks:
                table, by_count, by_kernel = _mixture(weights, forward(weights, x)[1], log_rates)
                mixed = (((values * table) @ by_kernel[:, :, None])[:, :, 0] * by_count).sum(axis=1)
                found[part] += mixed / (by_kernel @ table.T * by_count).sum(axis=1)
        return (1 - self.even_share) * found / len(self.networks) + self.even_share / components.area_km2


def fit_places(history: History, past: Past, rng: np.random.Generator, progress: Progress) -> PlaceModel:
    components = Components(past, history.region.area_km2)
    targets = history.targets[-MAX_FITTED:] + 1
    days, mean_weights = past.events.days[targets], past.weights.mean(axis=0)
    values = components.at(days, past.events.xyz[targets], past.neighbours[targets], progress.part(0, 0.6))
    features = components.features(days)
    inputs = Inputs.of(features)
    x, log_rates = inputs(features), components.log_rates(days, mean_weights)

    def gradient(weights: Weights, rows: Array) -> Weights:
        return _gradient(weights, x[rows], log_rates[rows], values[rows])

    training = Training(int(np.clip(len(x) / 25, 150, 2400)), 128, PRIORS)
    rows = np.append(np.arange(len(x)), np.arange(len(x) // 2, len(x)))  # the later half is more like what will come
    networks = []
    for _ in progress.part(0.6, 1).each(range(NETWORKS)):
        weights = new_network(x.shape[1], HIDDEN, sum(components.shape), rng)
        for name, axes in SUMMED_AXES.items():
            weights[name] = np.zeros(components.shape, dtype=np.float32).sum(axis=axes, keepdims=True)
        networks.append(train(weights, gradient, rows, training, rng, progress.quiet()))
    return PlaceModel(mean_weights, EVEN_EVENTS / (len(x) + EVEN_EVENTS), inputs, networks)


def _mixture(weights: Weights, outputs: Array, log_rates: Array) -> tuple[Array, Array, Array]:
    """The factors of a component's weight: a fixed table, one for its count and time scale, and one for its kernel."""
    counts, times, kernels = weights["all three"].shape
    table = np.exp(sum(weights[name] for name in SUMMED_AXES)).reshape(-1, kernels)
    by_count = log_rates + outputs[:, :counts, None] + outputs[:, None, counts : counts + times]
    return table, _relative(by_count.reshape(len(outputs), -1)), _relative(outputs[:, -kernels:])


def _relative(logs: Array) -> Array:
    return np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -15))


def _gradient(weights: Weights, x: Array, log_rates: Array, values: Array) -> Weights:
    """Of minus the log density. By a log weight, it is that weight's share of the mixture less that of the density."""
    hidden, outputs = forward(weights, x)
    table, by_count, by_kernel = _mixture(weights, outputs, log_rates)
    values = values * table
    mass, density = by_kernel @ table.T, (values @ by_kernel[:, :, None])[:, :, 0]
    per_mass = by_count / (mass * by_count).sum(axis=1, keepdims=True)
    per_density = by_count / (density * by_count).sum(axis=1, keepdims=True)

    shape = weights["all three"].shape
    of_counts = (mass * per_mass - density * per_density).reshape(len(x), *shape[:2])
    of_kernels = (per_mass @ table - (per_density[:, None] @ values)[:, 0]) * by_kernel
    of_table = table * (per_mass.T @ by_kernel) - np.einsum("ijk,ij,ik->jk", values, per_density, by_kernel)
    found = backward(weights, x, hidden, np.hstack([of_counts.sum(axis=2), of_counts.sum(axis=1), of_kernels]))
    for name, axes in SUMMED_AXES.items():
        found[name] = of_table.reshape(shape).sum(axis=axes, keepdims=True)
    return found
