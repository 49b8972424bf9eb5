# SPDX-License-Identifier: LGPL-3.0-or-later
"""A head shot with pores, made from NASA's astronaut, and where its parts are, in percent."""

import functools
from pathlib import Path

import cv2
import numpy as np
from skimage import data

MODEL = Path(__file__).parents[1] / "data" / "version-7.model"  # of portrait(), with two clicks
FACE = {
    "face": 43,
    "strokes": [[60, 55, 65, 58], [36, 54, 37, 60]],
    "skin": [[33, 50, 43, 59], [57, 52, 69, 61], [44, 73, 56, 78], [46, 39.5, 54, 46]],
    "features": [[36, 44, 43, 47], [57, 45, 64, 48], [43, 65, 56, 69.5], [40, 10, 65, 22]],
}
SIDE = 800


@functools.cache
def clean_portrait():
    head = cv2.GaussianBlur(np.float32(data.astronaut()[5:215, 120:330] / 255), (0, 0), 0.6)
    head = cv2.resize(head, (SIDE, SIDE), interpolation=cv2.INTER_CUBIC)
    pores = np.float32(np.random.default_rng(0).normal(0, 0.03, (SIDE, SIDE)))
    return np.clip(head * (1 + cv2.GaussianBlur(pores, (0, 0), 0.6)[..., None]), 0, 1)


def portrait():
    """With flaws; then the blotches and the spots alone."""
    from bench.skin_score import spoiled

    return spoiled(clean_portrait(), FACE)


def with_marks(photo, places, sigma, tint):
    """Each takes these shares of the colours at its middle. Places are in percent."""
    y, x = np.indices(photo.shape[:2], np.float32)
    for u, v in np.multiply(places, photo.shape[1::-1]) / 100:
        bump = np.exp(-((x - u) ** 2 + (y - v) ** 2) / (2 * sigma**2))[..., None]
        photo = np.float32(photo * (1 - bump * np.float32(tint)))
    return photo
