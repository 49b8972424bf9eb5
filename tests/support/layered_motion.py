# SPDX-License-Identifier: LGPL-3.0-or-later
"""Pairs of frames with a known motion, from pieces of photos that move over one another."""

import cv2
import numpy as np

MOST_MOTION = 24  # pixels


def outline(shape, dice):
    """A blob with lobes, which may be long and thin. Its edge is a pixel wide."""
    centre = dice.uniform(0.15, 0.85, 2) * shape[::-1]
    turns = np.linspace(0, 2 * np.pi, 200)
    lobes = sum(
        dice.uniform(0, 0.5 / k) * np.sin(k * turns + dice.uniform(0, 7)) for k in (2, 3, 5, 9)
    )
    points = (1 + lobes) * (np.cos(turns) + 1j * dice.uniform(0.25, 1) * np.sin(turns))
    points *= dice.uniform(0.1, 0.35) * min(shape) * np.exp(1j * dice.uniform(0, 7))
    corners = np.int32(16 * (np.c_[points.real, points.imag] + centre))
    return cv2.fillPoly(np.zeros(shape, np.uint8), [corners], 255, cv2.LINE_AA, 4) / np.float32(255)


def layered_pair(photos, seed, shape=(384, 512), layers=5):
    """Both frames, and the motion of each pixel of the first, even if the second hides it."""
    dice = np.random.default_rng(seed)
    size, margin = shape[::-1], 2 * MOST_MOTION
    places = np.dstack([*np.indices(shape)[::-1], np.ones(shape)])
    frames, truth = np.zeros((2, *shape, 3), np.float32), np.zeros((*shape, 2))
    for layer in range(layers):
        photo = np.float32(photos[dice.integers(len(photos))])
        photo = cv2.resize(photo, np.add(size, 2 * margin), interpolation=cv2.INTER_AREA)
        cover = outline(shape, dice) if layer else np.ones(shape, np.float32)
        move = cv2.getRotationMatrix2D(np.divide(size, 2), dice.normal(0, 1), dice.normal(1, 0.015))
        move[:, 2] += dice.uniform(-1, 1, 2) * MOST_MOTION * (0.8 if layer else 0.3)
        step = move - np.eye(2, 3)
        step *= min(1, MOST_MOTION / np.linalg.norm(places @ step.T, axis=2)[cover > 0].max())
        truth[cover > 0.5] = (places @ step.T)[cover > 0.5]
        for frame, pose in zip(frames, (np.eye(2, 3), np.eye(2, 3) + step), strict=True):
            share = cv2.warpAffine(cover, pose, size, borderMode=cv2.BORDER_REPLICATE)[..., None]
            pose[:, 2] -= pose[:, :2] @ (margin, margin)
            frame += share * (cv2.warpAffine(photo, pose, size, flags=cv2.INTER_CUBIC) - frame)
    frames = np.rint((frames + dice.normal(0, 0.004, frames.shape)).clip(0, 1) * 255) / 255
    return np.float32(frames), np.float32(truth)
