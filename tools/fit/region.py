# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fits the region finder's weights by CMA-ES, in the logarithm of each.

N. Hansen, "The CMA Evolution Strategy: A Tutorial", 2016.
"""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from cmaes import CMA

from bench.common import report
from probes import CORE, Array, library
from region_cases import Case, fitted_sets, held_out_sets

WEIGHTS = CORE / "tools/region/weights.h"
MEMBER = re.compile(r"(?<=^  float )(\w+) = ([\d.e-]+)F?;", re.M)

GENERATIONS = 100
POPULATION = 20
BATCH = 64  # cases that rank one generation; each draws others, so that none is learned by heart
FIRST_STEP = 0.3  # in the logarithm
SCRAMBLE = 0.7  # likewise: a weight is typically off by a factor of two
# Overlap that is given up for each squared unit of the distance from the start. Without it, a
# weight that hardly matters wanders off.
PULL = 2e-4


def todays_weights() -> Array:
    weights = np.array([float(value) for _, value in MEMBER.findall(WEIGHTS.read_text())])
    if len(weights) != library.region_weight_count():
        raise SystemExit(f"{WEIGHTS} has a member that is no plain float.")
    return weights


def header_with(weights: Array) -> str:
    numbers = iter(weights)
    return MEMBER.sub(lambda member: f"{member[1]} = {next(numbers)}F;", WEIGHTS.read_text())


def overlaps(cases: list[Case], weights: Array) -> Array:
    return np.array([case.overlap(weights) for case in cases])


def search(cases: list[Case], start: Array, generations: int, random: Array) -> Array:
    strategy = CMA(np.zeros(len(start)), FIRST_STEP, seed=0, population_size=POPULATION)
    means = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for generation in range(1, generations + 1):
            batch = [cases[i] for i in random.permutation(len(cases))[:BATCH]]
            tried = [strategy.ask() for _ in range(POPULATION)]
            runs = [pool.submit(overlaps, batch, start * np.exp(step)) for step in tried]
            scores = [run.result().mean() for run in runs]
            strategy.tell([(x, PULL * x @ x - s) for x, s in zip(tried, scores, strict=True)])
            means.append(np.mean(tried, axis=0))
            if generation % 25 == 0:
                report(
                    f"Generation {generation}", overlaps(cases, start * np.exp(means[-1])).mean()
                )
    # The batches make the path noisy, so its last part is averaged.
    found = start * np.exp(np.mean(means[len(means) * 3 // 4 :], axis=0))
    return np.array([float(f"{weight:.2g}") for weight in found])


def compare(kind: str, sets: dict[str, list[Case]], today: Array, start: Array, new: Array) -> None:
    for name, cases in sets.items():
        if cases:
            scores = [overlaps(cases, weights) for weights in (today, start, new)]
            error = (scores[2] - scores[0]).std() / np.sqrt(len(cases))
            report(f"{kind}: {name}, {len(cases)} cases", *np.mean(scores, axis=1), error)


def fit(folder: Path, generations: int, scramble: bool) -> str:
    """Gives the text of a new header."""
    random = np.random.default_rng(0)
    today, fitted, held_out = todays_weights(), fitted_sets(folder, random), held_out_sets(folder)
    start = today * np.exp(random.normal(0, SCRAMBLE * scramble, len(today)))
    new = search([case for cases in fitted.values() for case in cases], start, generations, random)
    print("Overlap with today's, the first and the new weights; standard error of the gain")
    compare("Held out", held_out, today, start, new)
    compare("Fitted", fitted, today, start, new)
    return header_with(new)
