# SPDX-License-Identifier: LGPL-3.0-or-later
"""Makes the manual's pictures in GIMP, from free photos and one generated clip."""

from pathlib import Path

import cv2
import numpy as np
from skimage import data

from bench import overlays
from support.brushing import brushed_photo, strokes_layer
from support.gimp_images import (
    add_layer,
    call,
    mask_of,
    new_clip,
    new_filter,
    new_image,
    selection_of,
    set_selection,
    shown,
    stored,
)
from support.portrait import FACE, portrait
from support.scenes import compressed, flash_pair, moving_card, strokes

LANTERN = Path(__file__).parents[2] / "docs" / "images" / "lantern.jpg"
CAT, COFFEE, PORTRAIT = (
    data.chelsea() / 255,
    data.coffee() / 255,
    data.astronaut()[:300, 60:400] / 255,
)


def before_and_after(photo, name, **settings):
    image, layer = new_image(photo)
    layer.append_filter(new_filter(layer, f"edgewise:{name}", settings))
    return [photo, shown(image)]


def outlined(photo, mask):
    return photo * (0.35 + 0.65 * mask[..., None])


def filters():
    specks = np.random.default_rng(1).random((*CAT.shape[:2], 1))
    yield "bilateral", before_and_after(PORTRAIT, "bilateral")
    yield "cartoon", before_and_after(PORTRAIT, "cartoon")
    yield (
        "weighted-median",
        before_and_after(np.where(specks < 0.08, specks < 0.04, CAT), "weighted-median"),
    )
    yield "weighted-mode", before_and_after(COFFEE, "weighted-mode", radius=8)
    yield "jpeg-cleanup", before_and_after(compressed(PORTRAIT, 10), "jpeg-repair")
    yield "detail", before_and_after(CAT, "detail", amount=1.5)
    clearness = np.linspace(0.45, 0.7, len(COFFEE))[:, None, None]
    yield "dehaze", before_and_after(COFFEE * clearness + 0.85 * (1 - clearness), "dehaze")


def scans():
    head = overlays.print_of(np.float32(data.astronaut()[:300, 80:380] / 255), 440)
    dice = np.random.default_rng(2)
    silk, dots = (kind(dice, head)[0].clip(0, 1) for kind in (overlays.silk, overlays.halftone))
    yield (
        "lift-texture",
        before_and_after(silk, "lift-texture") + before_and_after(dots, "lift-texture"),
    )
    yield "remove-dust", before_and_after(overlays.dust(dice, np.float32(CAT))[0], "remove-dust")


def skin():
    photo = portrait()[0]
    marks = strokes_layer(photo.shape, FACE["strokes"])
    after = brushed_photo(photo, marks, procedure="retouch-skin")[0]
    yield "retouch-skin", [picture[130:700, 170:650] for picture in (photo, after)]


def selections():
    image, layer = new_image(PORTRAIT)
    lasso = cv2.ellipse(np.zeros(PORTRAIT.shape[:2]), (164, 98), (68, 82), 0, 0, 360, 1, -1)
    set_selection(image, lasso)
    call("refine-selection", image, layer, radius=0)
    yield "refine", [outlined(PORTRAIT, lasso), outlined(PORTRAIT, selection_of(image))]

    lantern = cv2.imread(str(LANTERN))[..., ::-1] / 255
    patch = cv2.rectangle(np.zeros(lantern.shape[:2]), (975, 900, 190, 380), 1, -1)
    image, layer = new_image(lantern)
    set_selection(image, patch)
    call("select-texture", image, layer, radius=0)
    yield "select-texture", [outlined(lantern, patch), outlined(lantern, selection_of(image))]

    image, layer = new_image(COFFEE)
    outline = cv2.ellipse(np.zeros(COFFEE.shape[:2]), (285, 200), (215, 195), 0, 0, 360, 1, -1)
    set_selection(image, outline)
    call("background-effect", image, layer, effect="desaturate")
    yield "background", [outlined(COFFEE, outline), shown(image)]


def scribbles():
    cup = [
        ((220, 55), (345, 55)),
        ((290, 60), (300, 330)),
        ((120, 230), (200, 330)),
        ((450, 180), (420, 300)),
    ]
    table = [((30, 30), (30, 370)), ((560, 30), (560, 370))]
    image, layer = new_image(COFFEE)
    lines = [((0.2, 0.4, 0.8), *line) for line in cup] + [
        ((0.4, 0.55, 0.3), *line) for line in table
    ]
    marks = add_layer(image, strokes(COFFEE.shape, *lines, width=9))
    yield "recolor", [shown(image), stored(call("recolor", image, layer, scribbles=marks))]

    photo = data.astronaut() / 255
    image, layer = new_image(photo)
    marks = add_layer(image, strokes(photo.shape, ((1, 1, 1), (225, 128), (180, 358)), width=9))
    call("select-subject", image, layer, scribbles=marks, network="on")
    yield "select-subject", [shown(image), 1 + selection_of(image)[..., None] * (photo - 1)]


def two_images():
    _, noisy, flash = flash_pair(CAT)
    image, (layer, guide) = new_clip([noisy, flash])
    call("flash-denoise", image, layer, flash=guide)
    yield "flash", [noisy, flash, stored(layer)]

    views = [view / 255 for view in data.stereo_motorcycle()[:2]]
    image, (left, right) = new_clip(views)
    depth = stored(call("stereo-depth", image, left, right=right))
    motion = stored(call("optical-flow", image, left, next_frame=right, max_motion=64))
    yield "depth", [views[0], depth, motion]

    small = cv2.resize(depth, None, fx=1 / 12, fy=1 / 12, interpolation=cv2.INTER_AREA)
    large = call("joint-upsample", image, add_layer(image, small), guide=left)
    yield "upsample", [cv2.resize(small, depth.shape[1::-1]), views[0], stored(large)]

    frame = moving_card((-4, 0), (-14, 0))
    image, layers = new_clip([frame(time)[0] for time in range(7)])
    set_selection(image, frame(0)[1])
    call("video-select", image, layers[0])
    yield "video", [outlined(stored(layer), mask_of(layer)) for layer in layers[::3]]


def inside(folder):
    for group in (filters, scans, skin, selections, scribbles, two_images):
        for name, pictures in group():
            row = np.clip(np.hstack(pictures)[..., ::-1], 0, 1) * 255
            scale = min(1, 1400 / row.shape[1])
            row = cv2.resize(row, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
            cv2.imwrite(
                f"{folder}/{name}.jpg", np.uint8(np.rint(row)), [cv2.IMWRITE_JPEG_QUALITY, 85]
            )
