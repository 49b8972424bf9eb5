# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fits the small networks that weigh a matte's clues, and writes core/matte/weights.inc.

It runs only by name: ./dev bench DATA fit_matte. The mattes of HELD_OUT take no part.
"""

import ctypes
import itertools
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np

from bench import score
from bench.common import files, read_grey, read_rgb, report

HELD_OUT = ("gt04", "gt11", "gt21")
LAYERS = (36, 32, 16, 1)
ROUNDS = 3
PIXELS_PER_SCENE = 7000
STEPS, BATCH, RATE = 14000, 512, 4e-3
WEIGHTS = Path(__file__).parents[2] / "core" / "matte" / "weights.inc"


def clues_of(photo, mask, matte, round_number):
    library = ctypes.CDLL(f"{os.environ['EDGEWISE_BUILD']}/tests/libmatte-clues.so")
    indices, values = np.empty(mask.size, np.int32), np.empty((mask.size, LAYERS[0]), np.float32)
    arrays = [np.ascontiguousarray(a, np.float32) for a in (photo, mask, matte)]
    pointers = [ctypes.c_void_p(a.ctypes.data) for a in (*arrays, indices, values)]
    count = library.matte_clues(*mask.shape[::-1], *pointers[:3], round_number, *pointers[3:])
    return indices[:count], values[:count]


def blur(image, sigma):
    return cv2.GaussianBlur(image, (0, 0), sigma)


def lasso(alpha, random):
    """From careful to hasty, at times feathered or with grey strokes over missed hair."""

    def wobble():
        field = cv2.resize(
            random.normal(size=(random.integers(6, 30),) * 2),
            alpha.shape[::-1],
            interpolation=cv2.INTER_CUBIC,
        )
        return np.float32(field * size)

    size = random.choice([0.5, 2, 2, 2, 3, 5, 8])
    y, x = np.indices(alpha.shape, np.float32)
    outline = cv2.remap(
        blur(alpha, random.uniform(2, 9)),
        x + wobble(),
        y + wobble(),
        cv2.INTER_LINEAR,
        borderMode=cv2.BORDER_REPLICATE,
    )
    mask = np.float32(outline > random.choice([0.5, 0.5, 0.5, 0.3, 0.15, 0.7]))
    if random.random() < 0.3:
        missed = blur(np.abs(mask - alpha), 5) * (blur(wobble(), 9) > 0) > 0.06
        mask[cv2.dilate(np.uint8(missed), np.ones((13, 13))) > 0] = 0.5
    return blur(mask, random.uniform(0.5, 3)) if random.random() < 0.3 else mask


def on_another_ground(photo, alpha, ground, random):
    front = photo
    for sigma in (40, 12, 4):  # carries the solid colours out into the hair
        solid = blur(alpha**8, sigma)[..., None]
        front = (blur(photo * alpha[..., None] ** 8, sigma) + 1e-3 * front) / (solid + 1e-3)
    front += alpha[..., None] ** 8 * (photo - front)
    front = front[..., random.permutation(3)] if random.random() < 0.4 else front
    front = np.clip(front, 0, 1) ** random.uniform(0.6, 1.8)
    ground = cv2.resize(ground, alpha.shape[::-1], interpolation=cv2.INTER_CUBIC)
    ground = blur(ground, random.choice([0.3, 0.3, 1.5, 5]))
    return ground + alpha[..., None] * (front - ground)


def scenes(folder, random):
    """Real mattes, those on other grounds, and real photos of things with hard edges."""
    grounds = files(folder, "bsds/*.jpg") + files(folder, "photos/kodim*.png")
    for path in files(folder, "matting/*.alpha.png"):
        if not path.name.startswith(HELD_OUT):
            photo, alpha = read_rgb(str(path).replace(".alpha", "")), read_grey(path)
            yield from [(photo, alpha)] * 7
            for ground in random.choice(grounds, 8):
                yield on_another_ground(photo, alpha, read_rgb(ground), random), alpha
    for path in files(folder, "scribble/*.truth.png"):
        photo = read_rgb(files(path.parent, path.name.replace("truth.png", "[jp][pn]g"))[0])
        yield photo, blur(read_grey(path), 0.5)


def varied(photo, alpha, random):
    scale = np.sqrt(random.uniform(0.2e6, 0.7e6) / alpha.size)
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    photo, alpha = (
        cv2.resize(a, None, fx=scale, fy=scale, interpolation=how) for a in (photo, alpha)
    )
    photo = photo + random.normal(0, random.choice([0, 0, 0.004, 0.01]), photo.shape)
    photo = photo.mean(2, keepdims=True).repeat(3, 2) if random.random() < 0.06 else photo
    alpha = np.clip(alpha, 0, 1)
    return np.float32(np.clip(photo, 0, 1)), alpha, lasso(alpha, random)


def forward(network, values):
    """The input of each layer, and the output."""
    passed = [values]
    for i, (weights, bias) in enumerate(network):
        sums = passed[-1] @ weights + bias
        passed.append(sums if i == len(network) - 1 else np.maximum(sums, 0))
    return passed


def fit(values, truth, random):
    """Adam on the absolute error of the clamped output."""
    middle, spread = values.mean(0), values.std(0) + 1e-3
    values = (values - middle) / spread
    network = [
        [np.float32(random.normal(0, a**-0.5, (a, b))), np.zeros(b, np.float32)]
        for a, b in itertools.pairwise(LAYERS)
    ]
    moments = [[[0, 0], [0, 0]] for _ in network]
    for step in range(1, STEPS + 1):
        chosen = random.integers(len(truth), size=BATCH)
        *inputs, output = forward(network, values[chosen])
        wanted = truth[chosen, None]
        is_clamped = ((output < 0) & (wanted < 0.004)) | ((output > 1) & (wanted > 0.996))
        slope = np.clip(30 * (output - wanted), -1, 1) * ~is_clamped / np.float32(BATCH)
        rate = RATE * min(step / 200, 1 - step / STEPS)
        for layer, given, pair in zip(network[::-1], inputs[::-1], moments[::-1], strict=True):
            gradients = given.T @ slope, slope.sum(0)
            slope = slope @ layer[0].T * (given > 0)
            for value, gradient, moment in zip(layer, gradients, pair, strict=True):
                moment[:] = 0.9 * moment[0] + 0.1 * gradient, 0.99 * moment[1] + 0.01 * gradient**2
                value -= rate * (moment[0] / (np.sqrt(moment[1]) + 1e-8) + 0.02 * value)
    network[0][0] /= spread[:, None]
    network[0][1] -= middle @ network[0][0]
    return network


def main(folder):
    random = np.random.default_rng(0)
    lessons = [varied(*scene, random) for scene in scenes(folder, random)]
    paths = files(folder, "matting/*.alpha.png")
    checks = [
        (read_rgb(str(p).replace(".alpha", "")), read_grey(p), score.rough_mask(read_grey(p)))
        for p in paths
    ]
    mattes = [mask.copy() for _, _, mask in lessons + checks]
    numbers = []
    for round_number in range(ROUNDS):

        def look(scene, matte, round_number=round_number):
            indices, values = clues_of(scene[0], scene[2], matte, round_number)
            return indices, values.copy()

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            seen = list(pool.map(look, lessons + checks, mattes))
        picks = [
            random.integers(len(indices), size=PIXELS_PER_SCENE)
            for indices, _ in seen[: len(lessons)]
        ]
        values = np.vstack([values[p] for (_, values), p in zip(seen, picks, strict=False)])
        truth = np.hstack(
            [s[1].flat[i[p]] for s, (i, _), p in zip(lessons, seen, picks, strict=False)]
        )
        network = fit(values, truth, random)
        numbers += [array.ravel() for layer in network for array in layer]
        for matte, (indices, values) in zip(mattes, seen, strict=True):
            matte.flat[indices] = np.clip(forward(network, values)[-1], 0, 1)
        errors = [
            score.matte_error(m, c[1]) for m, c in zip(mattes[len(lessons) :], checks, strict=True)
        ]
        report(f"Round {round_number + 1}: the mean, and each", np.mean(errors), *errors)
    words = [f"{number:.5e}F," for number in np.hstack(numbers)]
    rows = [" ".join(words[i : i + 7]) for i in range(0, len(words), 7)]
    rows = ["// NOLINTBEGIN(*-std-numbers)", *rows, "// NOLINTEND(*-std-numbers)"]
    head = WEIGHTS.with_name("clues.h").read_text().partition("\n")[0]
    WEIGHTS.write_text("\n".join([head, "// Written by tests/bench/fit_matte.py.", *rows, ""]))
