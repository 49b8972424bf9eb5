# SPDX-License-Identifier: LGPL-3.0-or-later
"""Measures of how well a texture is found and removed. Images are as in score.py."""

import cv2
import numpy as np


def patch_of(truth):
    """What a user selects of a region: a square (x, y, width, height) in its widest part."""
    depth = cv2.distanceTransform(np.pad(truth > 0.75, 1).astype(np.uint8), cv2.DIST_C, 3)[
        1:-1, 1:-1
    ]
    y, x = np.unravel_index(cv2.GaussianBlur(depth, (0, 0), 1).argmax(), depth.shape)
    half = int(max(3, min(0.75 * depth[y, x], 0.1 * max(truth.shape))))
    return int(x - half), int(y - half), 2 * half, 2 * half


def smoothing_effect(before, after, truth):
    """The share of the region's texture that is gone, and the change to the rest over its detail.

    Both are judged as the whole photo is seen, 640 pixels long at most. Detail is what a Gaussian
    of 1/80 of that length removes. Mid-grey truth and a margin along the outline are left out.
    """
    scale = min(1, 640 / max(truth.shape))
    before, after, truth = (
        cv2.resize(a.astype(np.float32), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        for a in (before, after, truth)
    )
    sigma = max(truth.shape) / 80
    margin = np.ones((2 * round(sigma) + 1,) * 2, np.uint8)
    inside, outside = (
        cv2.erode(m.astype(np.uint8), margin) > 0 for m in (truth > 0.75, truth < 0.25)
    )

    def blur(image):
        return np.atleast_3d(cv2.GaussianBlur(image, (0, 0), sigma))

    def detail(image, where):
        weight = where[..., None].astype(np.float32)
        return np.abs(image - blur(image * weight) / (blur(weight) + 1e-9))[where].mean()

    return (
        1 - detail(after, inside) / detail(before, inside),
        min(1, np.abs(after - before)[outside].mean() / detail(before, outside)),
    )


def enlarged(image, times):
    """The same scene from a camera with more pixels: larger, and with grain of its own."""
    large = cv2.resize(image, None, fx=times, fy=times, interpolation=cv2.INTER_CUBIC)
    return np.clip(
        large + np.random.default_rng(0).normal(0, 0.01, large.shape).astype(np.float32), 0, 1
    )


def crop(image, box):
    """`box` is left, top, right, bottom in percent, as in scenes.json."""
    height, width = image.shape[:2]
    return image[
        round(box[1] * height / 100) : round(box[3] * height / 100),
        round(box[0] * width / 100) : round(box[2] * width / 100),
    ]


def in_pixels(box, image):
    """The x, y, width and height of such a box."""
    height, width = image.shape[:2]
    left, top, right, bottom = (
        np.rint(np.multiply(box, (width, height) * 2) / 100).astype(int).tolist()
    )
    return left, top, right - left, bottom - top


def scene_selection(mask, scene):
    """The mean selected share of the boxes with the patch's texture, and of the others."""
    return tuple(
        np.mean([(crop(mask, box) > 0.5).mean() for box in scene[kind]])
        for kind in ("same", "other")
    )


def scene_smoothing(before, after, scene):
    """As smoothing_effect, over a scene's boxes."""
    scale = min(1, 640 / max(before.shape))
    before, after = (
        cv2.resize(a, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        for a in (before, after)
    )

    def detail(image):
        return np.abs(image - cv2.GaussianBlur(image, (0, 0), max(before.shape) / 80)).mean()

    return (
        np.mean(
            [1 - detail(crop(after, box)) / detail(crop(before, box)) for box in scene["same"]]
        ),
        np.mean(
            [
                min(
                    1,
                    np.abs(crop(after - before, box)).mean() / max(detail(crop(before, box)), 0.01),
                )
                for box in scene["other"]
            ]
        ),
    )


def specks(after, scene):
    """Pixels in 10,000 that still stand out from the smoothed texture, at full size."""
    parts = [np.ascontiguousarray(crop(after, box)) for box in scene["same"]]
    return 1e4 * np.mean(
        [
            (np.abs(a - cv2.GaussianBlur(a, (0, 0), max(after.shape) / 400)).max(2) > 0.1).mean()
            for a in parts
        ]
    )


def brushed(shape, strokes, width=0.025):
    """Where strokes lie. Each is x, y, x, y... in percent. `width` is of the longer side."""
    paint = np.zeros(shape[:2], np.uint8)
    for stroke in strokes:
        points = np.int32(np.reshape(stroke, (-1, 2)) * shape[1::-1] / 100)
        cv2.polylines(paint, [points], False, 1, max(1, round(max(shape) * width)))
    return paint > 0


def share_kept(after, before):
    """How much of `before` is in `after`. Noise that is merely like it counts for nothing."""
    return float(np.vdot(after, before) / np.vdot(before, before))


def holes(before, after):
    """The percentage of pixels that are darker or brighter than anything within a tenth of the
    photo, or not finite."""
    scale = 640 / max(before.shape)
    before, after = (
        cv2.resize(a, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA).mean(2)
        for a in (before, after)
    )
    near = np.ones((129, 129), np.uint8)
    low = np.maximum(cv2.erode(before, near) * 0.5 - 0.002, np.minimum(before - 0.05, 0.002))
    return 100 * np.mean(~((after > low) & (after < cv2.dilate(before, near) + 0.05)))


def calming(before, after, scene):
    """The texture that is gone, the harm to the subject, and the finest grain that is kept."""

    def finest(image):
        parts = [np.ascontiguousarray(crop(image, box)) for box in scene["same"]]
        return np.concatenate([(a - cv2.GaussianBlur(a, (0, 0), 1)).ravel() for a in parts])

    return *scene_smoothing(before, after, scene), share_kept(finest(after), finest(before))


def moire(before, after, right, cloth):
    """The shares of the colour bands that are left, and of the folds that are kept."""
    inner = cv2.erode(np.uint8((cloth > 0.5) & (right.mean(2) > 0.2)), np.ones((9, 9))) > 0

    def soft(plane):
        return cv2.GaussianBlur(plane, (0, 0), 1.5)[inner]

    def bands(image):
        return soft((image - right)[..., 0] - (image - right)[..., 2]).std()

    def form(image):
        return soft(image.mean(2)) - soft(image.mean(2)).mean()

    return bands(after) / bands(before), share_kept(form(after), form(right))
