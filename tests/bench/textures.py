# SPDX-License-Identifier: LGPL-3.0-or-later
"""The main job in GIMP, at its defaults: from a patch to its region, and to the smoothed photo."""

import json
from pathlib import Path

import cv2
import numpy as np

from bench import texture_score as score
from bench.common import files, median_seconds, read_grey, read_rgb, report
from bench.score import overlap
from support.gimp_process import call_in_gimp

ENLARGED_EVERY, ENLARGED_TIMES = 6, 8
TIMED_SCENES = ["grass", "skin", "barley"]
TIMED_LOOKS = ["calm", "even", "color"]
TIMED_SIZES = [0, 2, 8, 32, 128, 512]
ROUNDS = 3


def main(folder):
    print(call_in_gimp("bench.textures", str(folder)), end="")


def select_and_smooth(photo, patch, **selecting):
    from support import gimp_images as gimp

    image, layer = gimp.new_image(photo)
    image.undo_disable()
    gimp.select(image, *patch)
    gimp.call("smooth-texture", image, layer, merge=True)
    after = gimp.stored(layer)
    gimp.paint(layer, photo)
    gimp.call("select-texture", image, layer, **selecting)
    mask = gimp.selection_of(image)
    image.delete()
    return mask, after


def photo_of(truth):
    return next(truth.parent.glob(truth.name.replace(".truth.png", ".[jp][pn]g")))


def score_regions(paths, times, **selecting):
    rows = []
    for path in paths:
        photo, truth = read_rgb(photo_of(path)), read_grey(path)
        if times > 1:
            photo = score.enlarged(photo, times)
            truth = cv2.resize(truth, None, fx=times, fy=times, interpolation=cv2.INTER_NEAREST)
        mask, after = select_and_smooth(photo, score.patch_of(truth), **selecting)
        rows.append((overlap(mask, truth), *score.smoothing_effect(photo, after, truth)))
    return np.array(rows)


def score_scenes(folder, scenes):
    rows = []
    for name, scene in scenes.items():
        photo = read_rgb(folder / scene["photo"])
        mask, after = select_and_smooth(photo, score.in_pixels(scene["patch"], photo))
        gone, harm = score.scene_smoothing(photo, after, scene)
        rows.append(
            (*score.scene_selection(mask, scene), gone if scene["coarse"] else np.nan, harm)
        )
        report(name, *rows[-1], score.specks(after, scene))
    report("mean", *np.nanmean(rows, axis=0))


def time_ratios(photo, box):
    """The filter at each size, and then the whole procedure, each over a Gaussian blur."""
    from support import gimp_images as gimp
    from support.graph import Gegl, Graph, to_buffer

    photo = cv2.resize(photo, (6000, 4000) if photo.shape[1] > len(photo) else (4000, 6000))
    image, layer = gimp.new_image(photo, gimp.Gimp.Precision.U16_NON_LINEAR)
    image.undo_disable()
    patch = score.in_pixels(box, photo)
    gimp.select(image, *patch)
    model = gimp.call("smooth-texture", image, layer)
    layer.get_filters()[0].delete()
    source = to_buffer(np.dstack([photo, np.ones(photo.shape[:2], np.float32)]))
    target = source.dup()
    blur = {"std-dev-x": 8.0, "std-dev-y": 8.0}

    def through_gegl(operation, settings):
        def run():
            graph = Graph(source, operation, **settings)
            for strip in graph.pieces(height=128):
                graph.node.blit_buffer(target, strip, 0, Gegl.AbyssPolicy.NONE)

        return run

    def on_a_copy(change):
        def run():
            copy = image.duplicate()
            change(copy, copy.get_layers()[0])
            copy.delete()

        return run

    def blur_in_gimp(copy, top):
        gimp.Gimp.Selection.none(copy)
        top.merge_filter(gimp.new_filter(top, "gegl:gaussian-blur", blur))

    ours = "edgewise:smooth-texture"
    runs = {size: through_gegl(ours, {"model": model, "size": size}) for size in TIMED_SIZES}
    runs |= {look: through_gegl(ours, {"model": model, "look": look}) for look in TIMED_LOOKS}
    runs |= {"all": through_gegl(ours, {}), "blur": through_gegl("gegl:gaussian-blur", blur)}
    runs["job"] = on_a_copy(lambda *place: gimp.call("smooth-texture", *place, merge=True))
    runs["blur in GIMP"] = on_a_copy(blur_in_gimp)
    seconds = median_seconds(runs, ROUNDS)
    image.delete()
    ratios = [seconds[name] / seconds["blur"] for name in [*TIMED_SIZES, *TIMED_LOOKS, "all"]]
    return *ratios, seconds["job"] / seconds["blur in GIMP"], seconds["blur"], seconds["job"]


def inside(folder):
    folder = Path(folder)
    print("Surfaces that nothing was fitted on, with radius 0: overlap, gone, harm")
    rows = score_regions(files(folder, "surfaces/*.truth.png"), 1, radius=0)
    report("mean", *np.nanmean(rows, axis=0))
    paths = files(folder, "regions/*.truth.png")
    print("Regions: overlap, gone, harm")
    rows = score_regions(paths, 1)
    report("mean", *rows.mean(axis=0))
    report("the worst of each", *rows[:, :2].min(axis=0), rows[:, 2].max())
    report("enlarged", *score_regions(paths[::ENLARGED_EVERY], ENLARGED_TIMES).mean(axis=0))

    scenes = json.loads(files(folder, "scenes.json")[0].read_text())
    print("Scenes: found, leaked, gone, harm, specks")
    score_scenes(folder, scenes)
    print("The same on model-labelled scenes that the finder's weights were not fitted on")
    score_scenes(folder, json.loads(Path(__file__).with_name("held_out_scenes.json").read_text()))

    print(f"24 MP, over a Gaussian blur: sizes {TIMED_SIZES}, {TIMED_LOOKS}, no model,")
    print("the procedure; then seconds of the blur and of the procedure")
    for name in TIMED_SCENES:
        report(name, *time_ratios(read_rgb(folder / scenes[name]["photo"]), scenes[name]["patch"]))
