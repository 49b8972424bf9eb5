# SPDX-License-Identifier: LGPL-3.0-or-later
"""The shrinkage of edgewise:jpeg-cleanup on a grey image, block by block."""

import itertools

import numpy as np
from scipy.fft import dctn, idctn


def shrink(grey, threshold):
    padded = np.pad(grey, (8, 16), "edge")
    sums, totals = np.zeros((2, *padded.shape))
    for i, j in itertools.product(range(4), repeat=2):
        for y in range(2 * j + i % 2, grey.shape[0] + 8, 8):
            for x in range(2 * i + j % 2, grey.shape[1] + 8, 8):
                block = np.s_[y : y + 8, x : x + 8]
                frequencies = dctn(padded[block], norm="ortho")
                kept = np.clip(0.6 * (frequencies / threshold) ** 2 - 0.1, 0, 1)
                kept[0, 0] = 1
                sums[block] += idctn(frequencies * kept, norm="ortho") / kept.sum()
                totals[block] += 1 / kept.sum()
    return sums[8:-16, 8:-16] / totals[8:-16, 8:-16]
