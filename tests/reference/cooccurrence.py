# SPDX-License-Identifier: LGPL-3.0-or-later
"""Equations 4 and 6 to 8 of Jevnisek and Avidan, "Co-occurrence Filter", CVPR 2017."""

import numpy as np


def window(shape, radius):
    """For each offset: the pixels p, their neighbours q inside the image, and G(p, q)."""
    height, width = shape
    for dy in range(-radius, radius + 1):
        for dx in range(-radius, radius + 1):
            p = np.s_[max(0, -dy) : height - max(0, dy), max(0, -dx) : width - max(0, dx)]
            q = np.s_[max(0, dy) : height - max(0, -dy), max(0, dx) : width - max(0, -dx)]
            yield p, q, np.exp(-(dx * dx + dy * dy) / (2 * (0.4225 * radius) ** 2))


def grey_filter(image, radius=7, learn_radius=7, selection=None):
    levels = np.rint(image * 255).astype(int)
    weight = np.ones(image.shape) if selection is None else selection
    c = np.zeros((256, 256))
    for p, q, g in window(image.shape, learn_radius):
        np.add.at(c, (levels[p], levels[q]), g * weight[p] * weight[q])
    h = np.bincount(levels.ravel(), weight.ravel(), 256)
    m = c / (np.outer(h, h) + 1e-20)

    sums, totals = np.zeros(image.shape), np.zeros(image.shape)
    for p, q, g in window(image.shape, radius):
        w = g * m[levels[p], levels[q]]
        sums[p] += w * image[q]
        totals[p] += w
    return np.divide(sums, totals, out=image.astype(float), where=totals > 0)
