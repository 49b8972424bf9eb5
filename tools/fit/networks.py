# SPDX-License-Identifier: LGPL-3.0-or-later
"""Small multilayer perceptrons: training them, and the files in which the core keeps them."""

import itertools
import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from probes import Array

Network = list[list[Array]]  # the weights and the biases of each layer
DECAY = 0.02


def forward(network: Network, values: Array) -> list[Array]:
    """The input of each layer, and the output."""
    passed = [values]
    for i, (weights, bias) in enumerate(network):
        sums = passed[-1] @ weights + bias
        passed.append(sums if i == len(network) - 1 else np.maximum(sums, 0))
    return passed


def adam(
    values: Array,
    layers: Sequence[int],
    slope_at: Callable[[Array, Array], Array],
    steps: int,
    batch: int,
    random: Array,
    highest_rate: float,
) -> Network:
    """slope_at(indices, output) gives the slope of those samples' losses."""
    middle, spread = values.mean(0), values.std(0) + 1e-3
    values = (values - middle) / spread
    network = [
        [np.float32(random.normal(0, a**-0.5, (a, b))), np.zeros(b, np.float32)]
        for a, b in itertools.pairwise(layers)
    ]
    moments: Array = [[[0, 0], [0, 0]] for _ in network]
    for step in range(1, steps + 1):
        chosen = random.integers(len(values), size=batch)
        *inputs, output = forward(network, values[chosen])
        slope = slope_at(chosen, output) / np.float32(batch)
        rate = highest_rate * min(step / 200, 1 - step / steps)
        for layer, given, pair in zip(network[::-1], inputs[::-1], moments[::-1], strict=True):
            gradients = given.T @ slope, slope.sum(0)
            slope = slope @ layer[0].T * (given > 0)
            for value, gradient, moment in zip(layer, gradients, pair, strict=True):
                moment[:] = 0.9 * moment[0] + 0.1 * gradient, 0.99 * moment[1] + 0.01 * gradient**2
                value -= rate * (moment[0] / (np.sqrt(moment[1]) + 1e-8) + DECAY * value)
    network[0][0] /= spread[:, None]
    network[0][1] -= middle @ network[0][0]
    return network


def flattened(networks: list[Network]) -> Array:
    arrays = [array.ravel() for network in networks for layer in network for array in layer]
    return np.float32(np.hstack([[], *arrays]))


def numbers_in(path: Path) -> Array:
    return np.array(re.findall(r"(\S+)F,", path.read_text()), np.float32)


def text_of(numbers: Array, today: Path) -> str:
    """Keeps the two lines at the top of today's file."""
    words = [f"{number:.5e}F," for number in numbers]
    rows = [" ".join(words[i : i + 7]) for i in range(0, len(words), 7)]
    rows = ["// NOLINTBEGIN(*-std-numbers)", *rows, "// NOLINTEND(*-std-numbers)"]
    return "\n".join([*today.read_text().splitlines()[:2], *rows, ""])
