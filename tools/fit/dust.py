# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fits the networks that tell dust from a picture's own detail."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from bench import overlays
from bench.common import report
from dusty_prints import dusted
from networks import Network, adam, flattened, numbers_in, text_of
from prints import prints, sources, stored
from probes import CORE, Array, library, pointer, view_of

WEIGHTS = CORE / "tools/dust/weights.inc"
LAYERS, ROUNDS = (96, 48, 16, 4), 2  # as in classifier.h
HEIGHT = 73  # the feature that says how far a pixel stands out
SCANS, ROWS_PER_SIDE = 700, 1600
STEPS, BATCH, RATE = 60000, 512, 4e-3
DUST, CLEAN = 0.25, 0.03  # covers; the rim between them is neither
# Of filling a clean pixel, against leaving a dusty one. The fill also takes its neighbours.
HARM = 4

Scan = tuple[Array, Array, bool]


def examples(scan: Scan, weights: Array) -> Array:
    """Rows of the features, then whether it is dust, and how much that counts."""
    photo, cover, has_dark = np.float32(scan[0] / 255), scan[1], scan[2]
    random, parts = np.random.default_rng(len(weights)), []
    indices, rows = np.empty(cover.size, np.int32), np.empty((cover.size, LAYERS[0]), np.float32)
    for is_dark in (False, True):
        count = library.dust_examples(
            view_of(photo),
            is_dark,
            pointer(weights),
            len(weights),
            len(rows),
            pointer(indices),
            pointer(rows),
        )
        covers = cover.flat[indices[:count]] * (is_dark == has_dark)
        is_dust = covers > DUST
        shares = rows[:count, HEIGHT] ** 2 * np.where(is_dust, 1, HARM * (covers < CLEAN))
        # The many faint candidates are drawn by their shares, so that the rest may count alike.
        chances = np.minimum(shares * ROWS_PER_SIDE / (shares.sum() + 1e-9), 1)
        kept = random.random(count) < chances
        parts.append(
            np.c_[rows[:count][kept], is_dust[kept], np.sqrt(shares[kept] / chances[kept])]
        )
    return np.float32(np.vstack(parts))


def train(rows: Array, random: Array) -> Network:
    """On the weighted cross-entropy of the first output."""
    truth, shares = rows[:, -2], rows[:, -1] / rows[:, -1].mean()

    def slope_at(chosen: Array, output: Array) -> Array:
        slope = np.zeros_like(output)
        slope[:, 0] = shares[chosen] * (0.5 + 0.5 * np.tanh(output[:, 0] / 2) - truth[chosen])
        return slope

    return adam(rows[:, :-2], LAYERS, slope_at, STEPS, BATCH, random, RATE)


def scans(photos: list[Array], count: int, random: Array) -> list[Scan]:
    spoiled = (dusted(clean, random) for clean in prints(photos, count, random))
    return [(np.uint8(np.rint(stored(a, random) * 255)), np.float16(b), c) for a, b, c in spoiled]


def train_rounds(training: list[Scan], random: Array) -> Array:
    networks: list[Network] = []
    for _ in range(ROUNDS):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            rows = np.vstack(
                list(pool.map(examples, training, [flattened(networks)] * len(training)))
            )
        networks.append(train(rows, random))
    return flattened(networks)


def cleaned(scan: Array, weights: Array) -> Array:
    scan, result = np.ascontiguousarray(scan), np.empty(scan.shape, np.float32)
    library.dust_run(view_of(scan), pointer(weights), len(weights), view_of(result))
    return result


def fit(folder: Path) -> str:
    """Gives the text of a new weights.inc."""
    random, photos = np.random.default_rng(0), sources(folder)
    new = train_rounds(scans(photos, SCANS, random), random)
    both = [weights for weights in (numbers_in(WEIGHTS), new) if len(weights) == len(new)]
    print("Dust: the gain in dB, with today's and the new networks")
    fitted = list(prints(photos, 8, random))
    for kind, clean in (("Held out", overlays.open_prints(folder)), ("Fitted photos", fitted)):
        cases = list(overlays.cases(clean, "dust"))
        gains = [[overlays.gain(cleaned(a, each), a, b) for a, b, _ in cases] for each in both]
        report(kind, *np.mean(gains, axis=1))
    return text_of(new, WEIGHTS)
