# SPDX-License-Identifier: LGPL-3.0-or-later
"""Generated test images, as floats from 0 to 1."""

import numpy as np

GRASS, SAND = (0.25, 0.5, 0.2), (0.75, 0.55, 0.45)


def noise(shape, sigma, seed=1):
    return np.random.default_rng(seed).normal(0, sigma, shape)


def to_8_bits(image):
    return np.rint(np.clip(image, 0, 1) * 255) / 255


def two_textures(width=400, height=300, left=GRASS, right=SAND, seed=1):
    image = np.where(np.arange(width)[None, :, None] < width // 2, left, right)
    return to_8_bits(image + noise((height, width, image.shape[2]), 0.06, seed))


def contrast(image):
    return np.atleast_3d(image).std(axis=(0, 1)).mean()
