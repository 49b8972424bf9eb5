# SPDX-License-Identifier: LGPL-3.0-or-later
"""Measures of quality. Images are floats from 0 to 1, of height x width x channels."""

import cv2
import numpy as np
from skimage.graph import MCP_Geometric


def outline(regions):
    below, right = (
        np.vstack([regions[1:], regions[-1:]]),
        np.hstack([regions[:, 1:], regions[:, -1:]]),
    )
    return (regions != below) | (regions != right)


def widen(values):
    """The maximum within 2 pixels."""
    return cv2.dilate(
        values.astype(np.float32), cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (5, 5))
    )


def precision_and_recall(regions, segmentations):
    """Of the regions' outlines, matched to people's boundaries as in boundary_ap."""
    found, drawn = outline(regions), [outline(s) for s in segmentations]
    precision = widen(np.any(drawn, 0))[found].mean() if found.any() else 0.0
    return precision, np.mean([widen(found)[d].mean() for d in drawn])


def boundary_ap(image, segmentations):
    """Average precision of the image's colour gradient as a detector of the boundaries people drew.

    A filter scores higher the more texture it removes and the more boundaries it keeps. Gradient
    ridges match a boundary within 2 pixels. Precision counts any person's boundary; recall is
    averaged over people.
    """
    lab = cv2.cvtColor(np.clip(image[..., :3], 0, 1).astype(np.float32), cv2.COLOR_RGB2Lab)
    gx, gy = cv2.Sobel(lab, -1, 1, 0), cv2.Sobel(lab, -1, 0, 1)
    xx, yy, xy = (gx * gx).sum(2), (gy * gy).sum(2), (gx * gy).sum(2)
    strength, angle = np.sqrt(xx + yy), 0.5 * np.arctan2(2 * xy, xx - yy)
    y, x = np.indices(strength.shape, np.float32)
    ridge = strength > 0
    for side in (1, -1):
        ridge &= strength >= cv2.remap(
            strength, x + side * np.cos(angle), y + side * np.sin(angle), cv2.INTER_LINEAR
        )
    strength = strength * ridge
    drawn = [outline(s) for s in segmentations]
    hit = widen(np.any(drawn, 0)) > 0
    found = widen(strength)
    area = last = 0.0
    for level in np.quantile(strength[ridge], 1 - np.geomspace(0.002, 1, 40)):
        recall = np.mean([(found[d] >= level).mean() for d in drawn])
        area, last = area + hit[strength >= level].mean() * (recall - last), recall
    return area


def overlap(mask, truth):
    """Intersection over union; mid-grey truth pixels are left out."""
    known, a, b = np.abs(truth - 0.5) > 0.25, mask > 0.5, truth > 0.5
    return (a & b & known).sum() / ((a | b) & known).sum()


def bad_pixels(disparity, truth, visible):
    """Percentage of visible pixels that are more than one pixel off."""
    return 100 * (np.abs(disparity - truth)[visible] > 1).mean()


def endpoint_error(flow, truth):
    known = (np.abs(truth) < 1e9).all(2)
    return np.linalg.norm((flow - truth)[known], axis=1).mean()


def psnr(image, truth):
    return -10 * np.log10(np.mean((np.clip(image, 0, 1) - truth) ** 2))


def rough_mask(alpha):
    """What a quick lasso makes of a true matte: no hair, and an outline a few pixels off."""
    outline = cv2.GaussianBlur(alpha.astype(np.float32), (0, 0), 6)
    y, x = np.indices(alpha.shape, np.float32)
    return (
        cv2.remap(
            outline,
            x + 3 * np.sin(y / 17),
            y + 3 * np.cos(x / 23),
            cv2.INTER_LINEAR,
            borderMode=cv2.BORDER_REPLICATE,
        )
        > 0.5
    ).astype(np.float32)


def matte_error(mask, alpha):
    """Sum of absolute differences, in thousands."""
    return np.abs(np.clip(mask, 0, 1) - alpha).sum() / 1000


def enlarged(image, times):
    """The same scene from a camera with more pixels, which adds grain of its own."""
    large = cv2.resize(image, None, fx=times, fy=times, interpolation=cv2.INTER_CUBIC)
    grain = np.random.default_rng(0).normal(0, 0.01, large.shape)
    return np.clip(large + np.float32(grain), 0, 1)


def composite(alpha, front, back):
    """A photo whose true foreground colours are known, and those colours."""
    front, back = (
        cv2.resize(a, alpha.shape[::-1], interpolation=cv2.INTER_AREA) for a in (front, back)
    )
    front = cv2.GaussianBlur(front, (0, 0), 3)
    return back + alpha[..., None] * (front - back), front


def fringe_error(colors, front, alpha):
    """The sum of the colour errors that would show on a new background, in thousands."""
    return np.sum(alpha[..., None] * np.abs(np.clip(colors, 0, 1) - front)) / 1000


def coarse_depth(truth):
    """One eighth the size, with noise of 4/255. Crop the truth to multiples of 8 first."""
    small = cv2.resize(truth, None, fx=1 / 8, fy=1 / 8, interpolation=cv2.INTER_AREA)
    return small + np.random.default_rng(0).normal(0, 4 / 255, small.shape).astype(np.float32)


def depth_error(depth, truth):
    """Mean absolute error on the 0..255 scale, where the truth is known."""
    return 255 * np.abs(depth - truth)[truth > 0].mean()


def flicker(frames, truth):
    """How much the error changes from one frame to the next."""
    return np.abs(np.diff(frames - truth, axis=0)).mean()


def stroke_in(region):
    """One stroke along the middle of the thickest part of a boolean region, as a boolean image."""
    scale = min(1, 400 / max(region.shape))
    small = (
        cv2.resize(np.float32(region), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA) > 0.5
    )
    depth = cv2.distanceTransform(np.pad(small, 1).astype(np.uint8), cv2.DIST_L2, 3)[1:-1, 1:-1]
    stroke = np.zeros(region.shape, np.uint8)
    if depth.max() >= 1:
        costs = np.where(depth >= 0.3 * depth.max(), 1 / np.maximum(depth, 0.5), np.inf)
        end = np.unravel_index(depth.argmax(), depth.shape)
        for _ in range(2):
            paths = MCP_Geometric(costs)
            reached = paths.find_costs([end])[0]
            end = np.unravel_index(
                np.where(np.isfinite(reached), reached, -1).argmax(), depth.shape
            )
        points = (np.array([*paths.traceback(end), end])[:, ::-1] + 0.5) / scale
        cv2.polylines(
            stroke, [points.astype(np.int32)], False, 1, max(3, round(max(region.shape) / 150))
        )
    return (stroke > 0) & region


def strokes_session(select, truth, count=3):
    """The overlap after each of `count` strokes.

    The first is on the object, and each later one on the thickest error.
    `select` turns strokes (1 object, 0 background, 0.5 unmarked) into a mask.
    """
    strokes, mask, overlaps = np.full(truth.shape, 0.5, np.float32), np.zeros(truth.shape), []

    def depth(region):
        return cv2.distanceTransform(np.pad(region, 1).astype(np.uint8), cv2.DIST_L2, 3).max()

    for _ in range(count):
        missed, extra = (truth > 0.75) & (mask <= 0.5), (truth < 0.25) & (mask > 0.5)
        adds = depth(missed) >= depth(extra)
        strokes[stroke_in(missed if adds else extra)] = adds
        mask = select(strokes)
        overlaps.append(overlap(mask, truth))
    return overlaps


def glow(after, room, alpha):
    """By how many levels the blurred room is too bright beside the figure."""
    away = cv2.distanceTransform(np.uint8(alpha < 0.02), cv2.DIST_L2, 5)
    return 255 * (after - cv2.GaussianBlur(room, (0, 0), 5))[(away > 1) & (away < 12)].mean()
