# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fits the small networks that weigh a matte's features. HELD_OUT_MATTES take no part."""

import itertools
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np

from bench import score
from bench.common import HELD_OUT_MATTES, files, read_grey, read_rgb, report
from networks import Network, adam, flattened, forward, numbers_in, text_of
from probes import CORE, Array, library, pointer

LAYERS = (36, 32, 16, 1)
ROUNDS = 3
PIXELS_PER_SCENE = 7000
STEPS, BATCH, RATE = 14000, 512, 4e-3
WEIGHTS = CORE / "tools/matte/weights.inc"

Scene = tuple[Array, Array, Array]  # the photo, its true matte, and a rough mask


def features_of(scene: Scene, matte: Array, round_number: int) -> tuple[Array, Array]:
    """The indices of the pixels that are still open, and their features."""
    photo, _, mask = scene
    indices, values = np.empty(mask.size, np.int32), np.empty((mask.size, LAYERS[0]), np.float32)
    arrays = [np.ascontiguousarray(a, np.float32) for a in (photo, mask, matte)]
    count = library.matte_features(
        *mask.shape[::-1], *map(pointer, arrays), round_number, pointer(indices), pointer(values)
    )
    return indices[:count], values[:count].copy()


def blur(image: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(image, (0, 0), sigma)


def lasso(alpha: Array, random: Array) -> Array:
    """From careful to hasty, at times feathered or with grey strokes over missed hair."""

    def wobble() -> Array:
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


def on_another_ground(photo: Array, alpha: Array, ground: Array, random: Array) -> Array:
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


def scenes(folder: Path, random: Array) -> Iterator[tuple[Array, Array]]:
    """Real mattes, those on other grounds, and real photos of things with hard edges."""
    grounds = files(folder, "bsds/*.jpg") + files(folder, "photos/kodim*.png")
    for path in files(folder, "matting/*.alpha.png"):
        if not path.name.startswith(HELD_OUT_MATTES):
            photo, alpha = read_rgb(str(path).replace(".alpha", "")), read_grey(path)
            yield from [(photo, alpha)] * 7
            for ground in random.choice(grounds, 8):
                yield on_another_ground(photo, alpha, read_rgb(ground), random), alpha
    for path in files(folder, "scribble/*.truth.png"):
        photo = read_rgb(files(path.parent, path.name.replace("truth.png", "[jp][pn]g"))[0])
        yield photo, blur(read_grey(path), 0.5)


def varied(photo: Array, alpha: Array, random: Array) -> Scene:
    scale = np.sqrt(random.uniform(0.2e6, 0.7e6) / alpha.size)
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    photo, alpha = (
        cv2.resize(a, None, fx=scale, fy=scale, interpolation=how) for a in (photo, alpha)
    )
    photo = photo + random.normal(0, random.choice([0, 0, 0.004, 0.01]), photo.shape)
    photo = photo.mean(2, keepdims=True).repeat(3, 2) if random.random() < 0.06 else photo
    alpha = np.clip(alpha, 0, 1)
    return np.float32(np.clip(photo, 0, 1)), alpha, lasso(alpha, random)


def train(values: Array, truth: Array, random: Array) -> Network:
    """On the absolute error of the clamped output."""

    def slope_at(chosen: Array, output: Array) -> Array:
        wanted = truth[chosen, None]
        is_clamped = ((output < 0) & (wanted < 0.004)) | ((output > 1) & (wanted > 0.996))
        return np.clip(30 * (output - wanted), -1, 1) * ~is_clamped

    return adam(values, LAYERS, slope_at, STEPS, BATCH, random, RATE)


def todays_networks() -> list[Network] | None:
    """None if the file is for other layers."""
    numbers = numbers_in(WEIGHTS)
    shapes = [shape for a, b in itertools.pairwise(LAYERS) for shape in ((a, b), (b,))] * ROUNDS
    ends = np.cumsum([np.prod(shape) for shape in shapes])
    if len(numbers) != ends[-1]:
        return None
    arrays = map(np.reshape, np.split(numbers, ends[:-1]), shapes)
    return [[[next(arrays), next(arrays)] for _ in LAYERS[1:]] for _ in range(ROUNDS)]


def advance(matte: Array, network: Network, indices: Array, values: Array) -> None:
    matte.flat[indices] = np.clip(forward(network, values)[-1], 0, 1)


def train_rounds(training: list[Scene], random: Array) -> list[Network]:
    """Each network learns from the mattes that those before it leave."""
    mattes, networks = [mask.copy() for _, _, mask in training], []
    for round_number in range(ROUNDS):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            seen = list(pool.map(features_of, training, mattes, itertools.repeat(round_number)))
        picked_values, picked_truth = [], []
        for (_, alpha, _), (indices, values) in zip(training, seen, strict=True):
            picks = random.integers(len(indices), size=PIXELS_PER_SCENE)
            picked_values.append(values[picks])
            picked_truth.append(alpha.flat[indices[picks]])
        networks.append(train(np.vstack(picked_values), np.hstack(picked_truth), random))
        for matte, features in zip(mattes, seen, strict=True):
            advance(matte, networks[-1], *features)
    return networks


def error_on(path: Path, networks: list[Network] | None) -> float:
    if networks is None:
        return float("nan")
    alpha = read_grey(path)
    scene = read_rgb(str(path).replace(".alpha", "")), alpha, score.rough_mask(alpha)
    matte = scene[2].copy()
    for round_number, network in enumerate(networks):
        advance(matte, network, *features_of(scene, matte, round_number))
    return float(score.matte_error(matte, alpha))


def fit(folder: Path) -> str:
    """Gives the text of a new weights.inc."""
    random = np.random.default_rng(0)
    new = train_rounds([varied(*scene, random) for scene in scenes(folder, random)], random)
    print("Error of the matte, in thousands of pixels, with today's and the new networks")
    for kind, is_held_out in (("Held out", True), ("Fitted", False)):
        paths = files(folder, "matting/*.alpha.png")
        paths = [path for path in paths if path.name.startswith(HELD_OUT_MATTES) == is_held_out]
        errors = [[error_on(path, each) for path in paths] for each in (todays_networks(), new)]
        report(f"{kind}: {len(paths)} mattes", *np.mean(errors, axis=1))
    return text_of(flattened(new), WEIGHTS)
