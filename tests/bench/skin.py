# SPDX-License-Identifier: LGPL-3.0-or-later
"""Retouch Skin: what goes and what stays, other shots and other scenes, time and memory."""

import json
from pathlib import Path

import cv2
import numpy as np

from bench.common import files, median_seconds, read_rgb, report
from bench.skin_score import retouching, spoiled
from support.gimp_process import call_in_gimp

NAME = "edgewise:retouch-skin"
SHOT_HEIGHT = 1100
# Degrees, zoom and the gain of each colour.
SHOTS = [(10, 1.3, 1.12), (-20, 0.7, 0.85), (0, 1, (1.03, 1, 0.96)), (5, 1.7, 1)]


def main(folder):
    from bench.memory import alone

    print(call_in_gimp(__name__, str(folder)), end="")
    report("100 MP of 16 bits: seconds, peak MB", *alone(hundred_megapixels)[:2])


def hundred_megapixels():
    from bench.memory import filter_16_bits
    from support.portrait import MODEL, portrait

    photo = cv2.resize(np.uint16(portrait()[0] * 65535), (10000, 10000))
    return filter_16_bits(NAME, 10000, {"model": MODEL.read_text()}, photo)


def marks_for(photo, portrait):
    from support.brushing import strokes_layer

    return strokes_layer(photo.shape, portrait["strokes"], width=portrait["face"] / 1500)


def retouched(photo, portrait):
    from support.brushing import brushed_photo

    return brushed_photo(photo, marks_for(photo, portrait), procedure="retouch-skin")


def small(photo):
    scale = min(1, SHOT_HEIGHT / len(photo))
    return cv2.resize(photo, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def report_flaws(title, folder, portraits):
    print(f"{title}: blotches and spots gone, pores kept, harm, levels by which the tone moved")
    rows = []
    for name, portrait in portraits.items():
        photo = read_rgb(folder / portrait["photo"])
        flawed, *flaws = spoiled(photo, portrait)
        after = retouched(flawed, portrait)[0]
        change = (after - flawed).mean(axis=2)
        rows.append((*retouching(photo, *flaws, after, portrait), 255 * change[change != 0].mean()))
        report(name, *rows[-1])
    report("mean", *np.mean(rows, axis=0))


def report_shots(folder, portraits):
    from support.graph import filtered

    def is_changed(photo, model):
        return np.abs(filtered(photo, operation=NAME, model=model) - photo).max() > 1e-3

    photos = {path: small(read_rgb(path)) for path in files(folder, "photos/*")}
    found, wrong = [], []
    for portrait in portraits.values():
        own = folder / portrait["photo"]
        model = retouched(read_rgb(own), portrait)[1]
        height, width = photos[own].shape[:2]
        for turn, zoom, gain in SHOTS:
            pose = cv2.getRotationMatrix2D((width / 2, 0.4 * height), turn, zoom)
            shot = cv2.warpAffine(photos[own], pose, (width, height), borderMode=cv2.BORDER_REFLECT)
            shot[-height // 8 :] = 0.3  # so that it is not simply known again
            found.append(is_changed(shot[:, ::-1] * np.float32(gain), model))
        wrong += [is_changed(photo, model) for path, photo in photos.items() if path != own]
    report(f"Of {len(found)} altered copies, retouched", sum(found))
    report(f"Of {len(wrong)} other photos, changed", sum(wrong))


def report_time(folder, name, portrait):
    from support import gimp_images as gimp
    from support.brushing import brush
    from support.graph import Gegl, Graph, to_buffer

    photo = read_rgb(folder / portrait["photo"])
    scale = np.sqrt(24e6 * 3 / photo.size)
    photo = cv2.resize(photo, None, fx=scale, fy=scale)
    image, layer = gimp.new_image(photo, gimp.Gimp.Precision.U8_NON_LINEAR)
    scribbles = gimp.add_layer(image, marks_for(photo, portrait))
    model = brush(image, layer, marks_for(photo, portrait), "retouch-skin")
    layer.get_filters()[0].delete()
    source = to_buffer(np.dstack([photo, np.ones(photo.shape[:2], np.float32)]))
    target = source.dup()
    blur = {"std-dev-x": 8.0, "std-dev-y": 8.0}

    def through_gegl(operation, **settings):
        graph = Graph(source, operation, **settings)
        for strip in graph.pieces(height=128):
            graph.node.blit_buffer(target, strip, 0, Gegl.AbyssPolicy.NONE)

    def on_a_copy(change):
        copy = gimp.Gimp.Layer.new_from_drawable(layer, image)
        image.insert_layer(copy, None, 1)
        change(copy)
        image.remove_layer(copy)

    seconds = median_seconds(
        {
            "filter": lambda: through_gegl(NAME, model=model),
            "blur": lambda: through_gegl("gegl:gaussian-blur", **blur),
            "job": lambda: on_a_copy(
                lambda top: gimp.call("retouch-skin", image, top, scribbles=scribbles, merge=True)
            ),
            "blur in GIMP": lambda: on_a_copy(
                lambda top: top.merge_filter(gimp.new_filter(top, "gegl:gaussian-blur", blur))
            ),
        },
        2,
    )
    report(name, seconds["filter"] / seconds["blur"], seconds["job"] / seconds["blur in GIMP"])
    image.delete()


def inside(folder):
    folder = Path(folder)
    others = json.loads(Path(__file__).with_name("held_out_portraits.json").read_text())
    tuned = json.loads(files(folder, "portraits.json")[0].read_text())
    report_flaws("Faces whose score nothing was tuned on", folder, others)
    report_flaws("The portraits", folder, tuned)
    report_shots(folder, tuned | others)
    print("On 24 MP, over a Gaussian blur: the filter, and the whole job in GIMP")
    for name in ("short-hair", "cafe"):
        report_time(folder, name, (tuned | others)[name])
