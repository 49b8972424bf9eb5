# SPDX-License-Identifier: LGPL-3.0-or-later
"""Dust of many shapes, and the things in a picture that look like it."""

import itertools

import cv2
import numpy as np
from PIL import Image, ImageDraw

from bench.overlays import blur, field
from probes import Array

FINE = 16  # OpenCV's steps within a pixel, for a shift of 4 bits
WORDS = (
    "The oil is good. Mr. Cobb, 3.1: a joke! Six days... we go on, each by bus. Still, 10 quiet "
    "cups; or, if not, tea. No, sir, it's far, far off. Why? A cat, a fox, an owl: so we say. Yes."
)


def draw_path(cover: Array, random: Array, steps: int, curl: float, level: int, width: int) -> None:
    heading = random.uniform(0, 7) + np.cumsum(random.normal(0, curl, steps))
    path = random.uniform(0, len(cover), 2) + np.cumsum(np.c_[np.cos(heading), np.sin(heading)], 0)
    cv2.polylines(cover, [np.int32(path * FINE)], False, level, width, cv2.LINE_AA, 4)


def cover_of_dust(shape: tuple[int, ...], random: Array) -> Array:
    """From 0 to 1: ragged specks, fibres and scratches."""
    cover, density = np.zeros(shape[:2], np.uint8), random.choice([0.3, 1, 1])
    for _ in range(int(90 * density)):
        turns = np.linspace(0, 2 * np.pi, 9)[:-1] + random.uniform(0, 1)
        radii = np.exp(
            random.uniform(-0.7, 1.65) + random.normal(0, random.choice([0.03, 0.25]), 8)
        )
        stretch = np.eye(2) + random.normal(0, 0.2, (2, 2))
        corners = np.c_[radii * np.cos(turns), radii * np.sin(turns)] @ stretch
        corners = np.int32((corners + random.uniform(0, len(cover), 2)) * FINE)
        cv2.fillPoly(cover, [corners], min(int(random.uniform(140, 280)), 255), cv2.LINE_AA, 4)
    for _ in range(int(7 * density)):
        level, width = int(random.uniform(130, 255)), random.choice([1, 1, 1, 2])
        draw_path(cover, random, random.integers(10, 70), random.uniform(0.1, 0.35), level, width)
    for _ in range(random.integers(3)):
        draw_path(cover, random, 300, random.uniform(0, 0.01), int(random.uniform(130, 240)), 1)
    return blur(cover / np.float32(255), random.uniform(0.2, 0.9))


def with_writing(clean: Array, random: Array) -> Array:
    ink = np.zeros(clean.shape[:2], np.uint8)
    size, font = random.uniform(0.4, 1.7), random.choice([0, 2, 3, 4, 6, -1, -1, -1])
    width, printed = int(random.uniform(1, 1.5 + 1.5 * size)), Image.fromarray(ink.copy())
    for y in range(0, len(ink), int(size * random.uniform(32, 55))):
        words = WORDS[random.integers(len(WORDS) - 40) :]
        if font < 0:
            ImageDraw.Draw(printed).text(
                (5, y), words, 255, font_size=32 * size, stroke_width=int(width > 2)
            )
        else:
            cv2.putText(ink, words, (5, y), font, size, 255, width, cv2.LINE_AA)
    ink = np.maximum(ink, printed)
    paper, color = [random.uniform(0.7, 0.97), random.uniform(0.02, 0.3)][
        :: random.choice([1, 1, -1])
    ]
    page = paper + 0.15 * (blur(clean, 8) - 0.5)
    return page + blur(ink / np.float32(255), random.uniform(0.4, 0.9))[..., None] * (color - page)


def with_stars(clean: Array, random: Array) -> Array:
    """Most are faint, and all are as soft as the lens."""
    stars, count = np.zeros_like(clean), random.integers(150, 1500)
    light = 0.08 * (1 + random.pareto(1.3, (count, 1))) * random.uniform(0.8, 1.1, (count, 3))
    stars[tuple(random.integers(len(clean), size=(2, count)))] = np.minimum(light, 8)
    sigma = random.uniform(0.6, 1.3)
    return np.minimum(0.25 * blur(clean, 12) + blur(stars, sigma) * 2 * np.pi * sigma**2, 1)


def with_eyes(clean: Array, random: Array) -> Array:
    """A catchlight lies on or beside a pupil, which is darker than all around it."""
    clean = clean.copy()
    for x, y in random.integers(len(clean), size=(12, 2)).tolist():
        radius = random.integers(5, 16)
        eye = clean.copy()
        cv2.circle(eye, (x, y), radius, random.uniform(0.1, 0.4, 3).tolist(), -1)
        cv2.circle(eye, (x, y), int(radius * random.uniform(0.4, 0.8)), (0.06,) * 3, -1)
        place = np.int32((x, y) + random.uniform(-0.4, 0.4, 2) * radius).tolist()
        cv2.circle(
            eye,
            place,
            max(1, int(radius * random.uniform(0.1, 0.25))),
            [random.uniform(0.6, 1)] * 3,
            -1,
        )
        clean += blur(eye - clean, 0.8)
    return clean


def with_whiskers(clean: Array, random: Array) -> Array:
    """Fans of smooth arcs that taper off, over a plain or a busy ground. Stray hairs are alike."""
    hairs = np.zeros(clean.shape[:2], np.uint8)
    for root in random.uniform(0, len(clean), (4, 2)):
        middle, bend, level = (
            random.uniform(0, 7),
            random.normal(0, 0.005),
            random.uniform(110, 255),
        )
        for _ in range(random.integers(4, 12)):
            steps = np.arange(random.integers(15, 45)) * 4
            heading = middle + random.normal(0, 0.25) + (bend + random.normal(0, 0.002)) * steps
            path = (
                root
                + random.normal(0, 8, 2)
                + 4 * np.cumsum(np.c_[np.cos(heading), np.sin(heading)], 0)
            )
            fading = level * random.uniform(0.6, 1) * (1 - 0.75 * (steps / steps[-1]) ** 2)
            for (a, b), value in zip(
                itertools.pairwise(np.int32(path * FINE).tolist()), fading, strict=False
            ):
                cv2.line(hairs, a, b, int(value), 1, cv2.LINE_AA, 4)
    color = random.choice([0.9, 0.8, 0.15]) + random.uniform(0, 0.08) * np.array([1, 0, -1])
    ground = blur(clean, random.choice([0.3, 3]))
    return ground + blur(hairs / np.float32(255), random.uniform(0.4, 0.8))[..., None] * (
        color - ground
    )


def with_freckles(clean: Array, random: Array) -> Array:
    spots = np.clip(field(random, clean.shape, random.uniform(1, 2.5)) - random.uniform(1, 2), 0, 1)
    skin = random.uniform(0.6, 1) * np.array([0.9, 0.7, 0.6]) + 0.3 * (blur(clean, 4) - 0.5)
    return skin * (1 - spots[..., None] * random.uniform(0.5, 1.2) * np.array([0.25, 0.4, 0.5]))


def dusted(clean: Array, random: Array) -> tuple[Array, Array, bool]:
    """The scan, the dust's cover, and whether that is dark. Some scans have none."""
    additions = [with_writing, with_whiskers, with_eyes] * 2 + [with_stars, with_freckles]
    if random.random() < 0.45:
        clean = np.float32(additions[random.integers(len(additions))](clean, random))
    is_dark = bool(random.random() < 0.45)
    cover = cover_of_dust(clean.shape, random) * (random.random() < 0.8)
    color = random.uniform(0, 0.15) if is_dark else random.uniform(0.85, 1)
    scan = clean + cover[..., None] * (color + random.normal(0, 0.01, 3) - clean)
    grain = field(random, clean.shape, random.uniform(0.4, 1.2))[..., None]
    return scan + random.choice([0, 0, 0.01, 0.03]) * grain, cover, is_dark
