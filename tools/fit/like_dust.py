# SPDX-License-Identifier: LGPL-3.0-or-later
"""The things in a picture that look like dust. Each is drawn onto a clean print."""

import functools
import itertools
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bench.overlays import blur, field
from dusty_prints import FINE, WORDS
from probes import Array

FAMILIES = ("DejaVu", "Nimbus", "C059", "P052", "URW", "Z003")
FONTS = sorted(p for p in Path("/usr/share/fonts").rglob("*.[ot]tf") if p.name.startswith(FAMILIES))


def log_uniform(random: Array, least: float, most: float) -> float:
    return float(np.exp(random.uniform(np.log(least), np.log(most))))


@functools.cache
def font_of(index: int, size: int) -> Array:
    return ImageFont.truetype(FONTS[index], size)


def with_writing(clean: Array, random: Array) -> Array:
    """A page, or one line as in a caption, printed or drawn with a pen."""
    side, size = len(clean), 2 * int(log_uniform(random, 6, 50))
    ink, printed = np.zeros((side, side), np.uint8), Image.new("L", (side, side))
    font, pen = font_of(random.integers(len(FONTS)), size), random.choice([0, 2, 3, 4, 6, -1, -1])
    width, spacing = int(random.uniform(1, 1.5 + size / 18)), size * random.uniform(1.1, 2)
    is_caption = random.random() < 0.4
    for y in [random.uniform(0.3, 0.8) * side] if is_caption else np.arange(size, side, spacing):
        x = random.uniform(-size, side / 3)
        words = WORDS[random.integers(len(WORDS) - 40) :][: int(2.5 * side / size)]
        words = words[: words.find(".", 3) + 1 or None] if random.random() < 0.4 else words
        if pen < 0 or size < 20:
            ImageDraw.Draw(printed).text((x, y), words, 255, font, anchor="ls")
        else:
            cv2.putText(ink, words, (int(x), int(y)), pen, size / 32, 255, width, cv2.LINE_AA)
    turn = cv2.getRotationMatrix2D(
        (side / 2, side / 2), random.normal(0, 3) + random.choice([0, 0, 0, 0, 0, 90, 270]), 1
    )
    ink = cv2.warpAffine(np.maximum(ink, printed), turn, (side, side)) / np.float32(255)
    tones = [random.uniform(0.65, 0.97), random.uniform(0.02, 0.4)]
    paper, color = tones[:: random.choice([1, 1, -1])]
    page = paper + random.choice([0, 0.1, 0.3]) * (blur(clean, 3) - 0.5)
    return page + blur(ink, random.uniform(0.4, 1.2))[..., None] * (color - page)


def with_stars(clean: Array, random: Array) -> Array:
    """Most are faint, and all are as soft as the lens."""
    stars, count = np.zeros_like(clean), random.integers(40, 400)
    light = 0.08 * (1 + random.pareto(1.3, (count, 1))) * random.uniform(0.8, 1.1, (count, 3))
    stars[tuple(random.integers(len(clean), size=(2, count)))] = np.minimum(light, 8)
    sigma = random.uniform(0.6, 1.5)
    return np.minimum(0.25 * blur(clean, 5) + blur(stars, sigma) * 2 * np.pi * sigma**2, 1)


def draw_eye(picture: Array, centre: Array, radius: float, random: Array) -> None:
    """A catchlight lies on or beside a pupil. The lids cut the iris, and may hide the white."""

    def oval(on: Array, offset: Array, axes: Array, color: Array) -> None:
        box = (
            (centre + radius * np.array(offset)).tolist(),
            (2 * radius * np.array(axes)).tolist(),
        )
        cv2.ellipse(on, (*box, tilt), np.broadcast_to(color, 3).tolist(), -1, cv2.LINE_AA)

    eye, opening, tilt = picture.copy(), np.zeros_like(picture), random.normal(0, 12)
    lids = np.array([random.uniform(1, 2.3), random.uniform(0.6, 1.1)])
    look = np.array([random.normal(0, 0.3) * (lids[0] - 1), random.uniform(-0.3, 0)])
    oval(picture, (0, -0.15), lids * random.uniform(1, 1.2), random.uniform(10, 80))
    oval(opening, (0, 0), lids, 255)
    eye[:] = random.uniform(90, 220)
    oval(eye, look, (1, 1), random.uniform(15, 120) * random.uniform(0.6, 1.3, 3))
    pupil = random.uniform(0.3, 0.7) * np.array([random.choice([1, 1, 1, 0.4]), 1])
    oval(eye, look, pupil, random.uniform(5, 35))
    for _ in range(random.choice([1, 1, 2, 3])):
        axes = log_uniform(random, 0.07, 0.3) * random.uniform(0.7, 1.4, 2)
        oval(eye, look + random.uniform(-0.5, 0.5, 2), axes, random.uniform(120, 255))
    picture[:] = np.where(opening > 128, eye, picture)


def with_eyes(clean: Array, random: Array) -> Array:
    face = blur(clean, 2) * 0.4 + random.uniform(0.2, 0.6) * np.array([1, 0.8, 0.7])
    picture = np.uint8(255 * np.clip(face if random.random() < 0.6 else clean, 0, 1))
    radius = log_uniform(random, 5, 40)
    for _ in range(int(np.clip(45 / radius, 1, 5))):
        draw_eye(picture, random.uniform(0.1, 0.9, 2) * len(clean), radius, random)
    return blur(picture / np.float32(255), random.uniform(0.6, 1.4))


def with_whiskers(clean: Array, random: Array) -> Array:
    """A fan of smooth arcs that taper off, over a plain or a busy ground. Stray hairs are alike."""
    hairs, side = np.zeros(clean.shape[:2], np.uint8), len(clean)
    middle, bend, level = random.uniform(0, 7), random.normal(0, 0.002), random.uniform(80, 255)
    distance, width = random.uniform(0.2, 1.2) * side, random.choice([1, 1, 2, 3])
    root = side / 2 - distance * np.array([np.cos(middle), np.sin(middle)])
    for _ in range(random.integers(4, 12)):
        steps = np.arange(0, distance + random.uniform(0, 0.9) * side, 6)
        heading = middle + random.normal(0, 0.2) + (bend + random.normal(0, 0.001)) * steps
        path = (
            root
            + random.normal(0, 10, 2)
            + 6 * np.cumsum(np.c_[np.cos(heading), np.sin(heading)], 0)
        )
        fading = level * random.uniform(0.6, 1) * (1 - 0.8 * (steps / steps[-1]) ** 3)
        for (a, b), value in zip(
            itertools.pairwise(np.int32(path * FINE).tolist()), fading, strict=False
        ):
            cv2.line(hairs, a, b, int(value), width, cv2.LINE_AA, 4)
    color = random.choice([0.9, 0.8, 0.15]) + random.uniform(0, 0.08) * np.array([1, 0, -1])
    ground = blur(clean, random.choice([0.3, 3]))
    cover = blur(hairs / np.float32(255), random.uniform(0.5, 1.2))[..., None]
    return ground + cover * (color - ground)


def with_freckles(clean: Array, random: Array) -> Array:
    spots = np.clip(field(random, clean.shape, random.uniform(1, 5)) - random.uniform(1, 2), 0, 1)
    skin = random.uniform(0.6, 1) * np.array([0.9, 0.7, 0.6]) + 0.3 * (blur(clean, 2) - 0.5)
    return skin * (1 - spots[..., None] * random.uniform(0.5, 1.2) * np.array([0.25, 0.4, 0.5]))


def with_border(clean: Array, random: Array) -> Array:
    """The margin of a print, at times with a ruled frame."""
    picture, level = clean.copy(), random.choice([0.9, 0.9, 0.08]) + random.uniform(-0.06, 0.06)
    edge = random.integers(20, len(clean) - 20)
    picture[:edge] = level
    if random.random() < 0.5:
        picture[random.integers(edge) :][: random.integers(2, 7)] = random.uniform(0.1, 0.7)
    return blur(np.ascontiguousarray(np.rot90(picture, random.integers(4))), 0.8)


# With the share of the prints that get it.
ADDITIONS = {
    with_writing: 0.1,
    with_whiskers: 0.07,
    with_eyes: 0.07,
    with_stars: 0.02,
    with_freckles: 0.02,
    with_border: 0.02,
}
