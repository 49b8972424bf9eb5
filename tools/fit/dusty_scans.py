# SPDX-License-Identifier: LGPL-3.0-or-later
"""Small scans of prints and films, with dust of many shapes on them."""

from typing import NamedTuple

import cv2
import numpy as np

from bench.overlays import blur
from dusty_prints import FINE
from like_dust import ADDITIONS, log_uniform
from probes import Array

SIDE = 192


class Place(NamedTuple):
    photo: int
    scale: float  # pixels of the photo for one of the print
    x: float
    y: float


class Scan(NamedTuple):
    pixels: Array
    clean: Array
    shapes: Array  # of the light and of the dark marks, from 0 to 1 whatever their opacity
    grain: float  # a deviation
    has_addition: bool


def any_scale(photo: Array, random: Array) -> float:
    return log_uniform(random, 0.5, min(min(photo.shape[:2]) / SIDE / 1.5, 6))


def any_place(photos: list[Array], random: Array) -> Place:
    index = random.integers(len(photos))
    scale = any_scale(photos[index], random)
    x, y = (random.uniform(0, 1) * length for length in photos[index].shape[1::-1])
    return Place(index, scale, x, y)


def print_at(photos: list[Array], place: Place, random: Array) -> Array:
    photo = photos[place.photo]
    side = min(int(SIDE * place.scale * random.uniform(0.85, 1.15)), *photo.shape[:2])
    top, left = (
        int(np.clip(middle - side * random.uniform(0.3, 0.7), 0, length - side))
        for middle, length in zip((place.y, place.x), photo.shape, strict=False)
    )
    how = cv2.INTER_AREA if side > SIDE else cv2.INTER_CUBIC
    part = cv2.resize(photo[top : top + side, left : left + side], (SIDE, SIDE), interpolation=how)
    part = np.rot90(part[:: random.choice([1, -1])], random.integers(4)) / np.float32(255)
    part = blur(np.ascontiguousarray(part), random.uniform(0.3, 1.2))
    return np.float32(part ** random.uniform(0.7, 1.3))


def aged(clean: Array, random: Array) -> Array:
    """Faded, tinted, or with no colour."""
    saturation = random.choice([0, 0, 0.6, 1, 1, 1])
    tint = random.uniform(0, 0.07) * np.array([1, 0, -1]) + random.normal(0, 0.01, 3)
    black, white = random.uniform(0, 0.14), random.uniform(0.82, 1)
    mix = (white - black) * (saturation * np.eye(3) + (1 - saturation) / 3)
    return cv2.transform(clean, np.c_[mix, black + random.choice([0, 1]) * tint])


def speck(random: Array) -> Array:
    """From a point to a flake, round or ragged."""
    radius = log_uniform(random, 0.7, 5) if random.random() < 0.82 else log_uniform(random, 4, 14)
    count = random.integers(5, 15)
    turns = np.linspace(0, 2 * np.pi, count, endpoint=False) + random.uniform(0, 7)
    radii = radius * np.exp(random.normal(0, random.choice([0.04, 0.2, 0.35]), count))
    corners = np.c_[radii * np.cos(turns), radii * np.sin(turns)]
    corners = corners @ (np.eye(2) + random.normal(0, 0.22, (2, 2))) + random.uniform(0, SIDE, 2)
    shape = np.zeros((SIDE, SIDE), np.uint8)
    return cv2.fillPoly(shape, [np.int32(corners * FINE)], 255, cv2.LINE_AA, 4)


def disc(random: Array) -> Array:
    axes = 2 * log_uniform(random, 1.2, 10) * random.uniform(0.85, 1.15, 2)
    box = random.uniform(0, SIDE, 2).tolist(), axes.tolist(), random.uniform(0, 180)
    return cv2.ellipse(np.zeros((SIDE, SIDE), np.uint8), box, 255, -1, cv2.LINE_AA)


def line(random: Array) -> Array:
    """A fibre that curls or kinks, or a scratch that runs on straight."""
    is_scratch = random.random() < 0.25
    steps = 3 * SIDE if is_scratch else int(log_uniform(random, 14, 240))
    if is_scratch:
        bends = np.full(steps, random.normal(0, 0.0004))
    elif random.random() < 0.3:
        bends = random.normal(0, random.uniform(0.05, 0.3), steps)
    else:
        knots = random.normal(
            0, log_uniform(random, 0.012, 0.1), 2 + steps // random.integers(8, 40)
        )
        bends = np.interp(np.linspace(0, len(knots) - 1, steps), np.arange(len(knots)), knots)
    heading = random.uniform(0, 7) + np.cumsum(bends)
    path = np.cumsum(np.c_[np.cos(heading), np.sin(heading)], 0)
    path += random.uniform(0, SIDE, 2) - path[steps // 2]
    shape, width = np.zeros((2 * SIDE, 2 * SIDE), np.uint8), round(log_uniform(random, 1, 7))
    cv2.polylines(shape, [np.int32(2 * path * FINE)], False, 255, width, cv2.LINE_AA, 4)
    return cv2.resize(shape, (SIDE, SIDE), interpolation=cv2.INTER_AREA)


def noise(random: Array, sigma: float) -> Array:
    values = blur(random.standard_normal((SIDE, SIDE), np.float32), sigma)
    return values / values.std()


def surface(random: Array, clean: Array) -> tuple[Array, float]:
    """Grain, and at times a paper's pattern. Also gives their deviation."""
    strength, size = (
        log_uniform(random, 0.002, 0.055) * (random.random() < 0.7),
        random.uniform(0.3, 1.4),
    )
    grain = noise(random, size)[..., None]
    if random.random() < 0.3:
        grain = 0.8 * grain + 0.6 * np.dstack([noise(random, 1.3 * size) for _ in range(3)])
    if random.random() < 0.07:
        y, x = np.indices((SIDE, SIDE, 1), np.float32)[:2] * 2 * np.pi / log_uniform(random, 4, 20)
        turns = random.uniform(0, 7) + np.linspace(0, np.pi, random.choice([2, 3]), endpoint=False)
        grain, strength = (
            0.4 * grain + sum(np.cos(x * np.cos(t) + y * np.sin(t)) for t in turns),
            random.uniform(0.01, 0.03),
        )
    return np.float32(strength * grain * (0.5 + 2 * clean * (1 - clean))), strength


def dusted(
    clean: Array, marks: tuple[int, ...], disc_share: float, additions: float, random: Array
) -> Scan:
    """The dust lies over the film's grain, or under the scanner's noise."""
    shares = additions * np.array([*ADDITIONS.values()])
    chosen = random.choice(len(shares) + 1, p=[*shares, 1 - shares.sum()])
    has_addition = chosen < len(shares)
    clean = aged(np.float32([*ADDITIONS][chosen](clean, random)) if has_addition else clean, random)
    grain, strength = surface(random, clean)
    over = np.float32(random.choice([0, 0.3, 1]))
    pixels, shapes = clean + (1 - over) * grain, np.zeros((2, SIDE, SIDE), np.float32)
    lights = 0.5 + random.choice([-0.45, 0, 0.45])
    for _ in range(random.choice(marks)):
        is_disc = disc_share > 0 and random.random() < disc_share
        drawn = (disc if is_disc else line if random.random() < 0.13 else speck)(random)
        x, y, width, height = cv2.boundingRect(drawn)
        box = np.s_[max(y - 5, 0) : y + height + 5, max(x - 5, 0) : x + width + 5]
        shape = blur(drawn[box] / np.float32(255), log_uniform(random, 0.35, 1.4))
        uneven = cv2.resize(random.uniform(random.choice([0.5, 1]), 1, (5, 5)), shape.shape[::-1])
        is_dark = random.random() > lights
        color = random.uniform(0, 0.15) if is_dark else random.uniform(0.85, 1)
        cover = shape * (
            random.uniform(0.8, 1) if is_disc else min(random.uniform(0.22, 1.1), 1) * uneven
        )
        pixels[box] += cover[..., None] * (color + random.normal(0, 0.012, 3) - pixels[box])
        own = shapes[int(is_dark)]
        own[box] = np.maximum(own[box], shape / max(shape.max(), 0.2))
    return Scan(pixels + over * grain, clean + grain, shapes, strength, has_addition)


def saved(pixels: Array, random: Array) -> Array:
    """In 8 bits, and at times as a JPEG."""
    levels = cv2.convertScaleAbs(np.maximum(pixels, 0), alpha=255)
    if random.random() < 0.25:
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(80, 99))]
        levels = cv2.imdecode(cv2.imencode(".jpg", levels, quality)[1], cv2.IMREAD_COLOR)
    return levels / np.float32(255)
