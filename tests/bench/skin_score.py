# SPDX-License-Identifier: LGPL-3.0-or-later
"""Flaws with a known answer on a portrait, and how well they were taken off.

A portrait has its `face`, a width, and boxes of `skin` and of `features`, all in percent.
"""

import cv2
import numpy as np

from bench.texture_score import crop, share_kept

# How many in a face's width squared, that width over their sigma, and what they take of a colour.
BLOTCHES = 250, (35, 70), (0.04, 0.11, 0.10)
SPOTS = 120, (110, 220), (0.12, 0.30, 0.28)


def band(image, finest, coarsest):
    fine = cv2.GaussianBlur(image, (0, 0), finest) if finest else image
    return fine - cv2.GaussianBlur(image, (0, 0), coarsest)


def spoiled(photo, portrait, seed=0):
    """The portrait with flaws, and the blotches and the spots alone."""
    dice, face = np.random.default_rng(seed), portrait["face"] * photo.shape[1] / 100
    flaws = np.zeros((2, *photo.shape), np.float32)
    for box in portrait["skin"]:
        skin = crop(photo, box)
        y, x = np.indices(skin.shape[:2], np.float32)
        for layer, (count, sizes, tint) in zip(flaws, (BLOTCHES, SPOTS), strict=True):
            for _ in range(round(count * x.size / face**2)):
                sigma = face / dice.uniform(*sizes)
                u, v = (
                    dice.uniform(min(2 * sigma, side / 2), max(side - 2 * sigma, side / 2))
                    for side in x.shape[::-1]
                )
                bump = np.exp(-((x - u) ** 2 + (y - v) ** 2) / (2 * sigma**2))[..., None]
                crop(layer, box)[:] -= bump * dice.uniform(0.5, 1) * np.float32(tint) * skin
    return np.clip(photo + flaws.sum(axis=0), 0, 1), *flaws


def retouching(photo, blotches, spots, after, portrait):
    """The blotches and spots that are gone, the pores that are kept, and the harm to features."""
    face = portrait["face"] * photo.shape[1] / 100

    def detail(image, box, coarsest):
        return band(np.ascontiguousarray(crop(image, box)), 0, coarsest)

    def on_skin(image, coarsest):
        return np.concatenate([detail(image, box, coarsest).ravel() for box in portrait["skin"]])

    change = after - photo
    flaws = np.c_[on_skin(blotches, face / 12), on_skin(spots, face / 12)]
    left = np.linalg.lstsq(flaws, on_skin(change, face / 12), rcond=None)[0]
    harm = [
        np.abs(crop(change, box)).mean() / np.abs(detail(photo, box, face / 40)).mean()
        for box in portrait["features"]
    ]
    pores = share_kept(on_skin(after, face / 700), on_skin(photo, face / 700))
    return *(1 - left), pores, np.mean(harm)
