"""A small neural network, and its fit by Adam (Kingma and Ba 2015) under Gaussian priors."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.progress import Progress

Weights = dict[str, Array]


@dataclass(frozen=True, eq=False)
class Inputs:
    """Standardises the inputs, and holds them to the range that was fitted."""

    low: Array
    high: Array
    mean: Array
    spread: Array

    @classmethod
    def of(cls, values: Array) -> Inputs:
        low, high = np.quantile(values, [0.0005, 0.9995], axis=0).astype(np.float32)
        held = np.clip(values, low, high)
        return cls(low, high, held.mean(axis=0, dtype=float), held.std(axis=0, dtype=float) + 0.01)

    def __call__(self, values: Array) -> Array:
        return ((np.clip(values, self.low, self.high) - self.mean) / self.spread).astype(np.float32)


@dataclass(frozen=True)
class Training:
    """``priors`` has, for each array of weights, the precision of its prior and its step."""

    steps: int
    batch: int
    priors: dict[str, tuple[float, float]]


def new_network(inputs: int, hidden: int, outputs: int, rng: np.random.Generator) -> Weights:
    """One layer of tanh units beside a linear path. It starts by giving 0."""
    weights = {
        "first": rng.normal(size=(inputs, hidden)) / np.sqrt(inputs),
        "threshold": np.zeros(hidden),
        "second": np.zeros((hidden, outputs)),
        "linear": np.zeros((inputs, outputs)),
        "constant": np.zeros(outputs),
    }
    return {name: values.astype(np.float32) for name, values in weights.items()}


def forward(weights: Weights, x: Array) -> tuple[Array, Array]:
    """The hidden units and the outputs."""
    hidden = np.tanh(x @ weights["first"] + weights["threshold"])
    return hidden, hidden @ weights["second"] + x @ weights["linear"] + weights["constant"]


def backward(weights: Weights, x: Array, hidden: Array, by_output: Array) -> Weights:
    """The gradient by the weights, from that by the outputs."""
    by_hidden = (by_output @ weights["second"].T) * (1 - hidden * hidden)
    return {
        "first": x.T @ by_hidden,
        "threshold": by_hidden.sum(axis=0),
        "second": hidden.T @ by_output,
        "linear": x.T @ by_output,
        "constant": by_output.sum(axis=0),
    }


def train(
    weights: Weights,
    gradient: Callable[[Weights, Array], Weights],
    rows: Array,
    training: Training,
    rng: np.random.Generator,
    progress: Progress,
) -> Weights:
    """``gradient`` is that of the loss summed over some of the ``rows``. The weights are changed in place."""
    mean = {name: np.zeros_like(values) for name, values in weights.items()}
    square = {name: np.zeros_like(values) for name, values in weights.items()}
    waiting = rows[:0]
    for step in progress.each(range(1, training.steps + 1)):
        if len(waiting) < training.batch:
            waiting = rng.permutation(rows)
        batch, waiting = waiting[: training.batch], waiting[training.batch :]
        pace = min(step / 20, 1) * (1 - step / (training.steps + 1)) * (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        for name, summed in gradient(weights, batch).items():
            precision, size = training.priors[name]
            slope = summed / len(batch) + precision / len(rows) * weights[name]
            mean[name] += 0.1 * (slope - mean[name])
            square[name] += 0.01 * (slope * slope + 1e-14 - square[name])
            weights[name] -= pace * size * mean[name] / np.sqrt(square[name])
            weights[name][np.abs(weights[name]) < 1e-12] = 1e-12  # underflow is slow
    return weights
