# SPDX-License-Identifier: LGPL-3.0-or-later
"""Scans with a known answer, made of the free photos."""

import cv2
import numpy as np
from skimage import data

from bench import overlays


def clean_print(name="astronaut", side=448):
    return np.float32(overlays.print_of(np.float32(getattr(data, name)() / 255), side))


def scan_of(kind, name="astronaut", seed=0):
    """The scan, the right result, and a calm patch."""
    return next(overlays.cases([clean_print(name)], kind, seed))


def honeycomb(shape, period, degrees=4):
    y, x = np.indices(shape[:2])
    turns = np.radians(np.add((0, 60, 120), degrees))
    waves = (np.cos(2 * np.pi / period * (x * np.cos(t) + y * np.sin(t))) for t in turns)
    return np.float32(0.025 * sum(waves))[..., None]


def page(paper=0.93, ink=0.12):
    """Dense lines of print, and the ink's coverage."""
    cover = np.zeros((500, 640), np.uint8)
    words = "The mill stood by a lane. In summer, nobody came; it was still. " * 2
    for row, y in enumerate(range(30, 500, 48)):
        cv2.putText(
            cover, words[7 * row :], (4, y), cv2.FONT_HERSHEY_COMPLEX, 1, 255, 2, cv2.LINE_AA
        )
    cover = cv2.GaussianBlur(cover / np.float32(255), (0, 0), 0.6)
    return np.dstack([paper + cover * (ink - paper)] * 3), cover
