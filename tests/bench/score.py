"""Measures of quality. Images are floats from 0 to 1, of height x width x channels."""

import cv2
import numpy as np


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
