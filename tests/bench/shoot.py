# SPDX-License-Identifier: LGPL-3.0-or-later
"""A model on other shots, on other scenes, and on its own photo after edits."""

import json
from pathlib import Path

import cv2
import numpy as np

from bench import texture_score as score
from bench.common import files, read_rgb, report
from support.gimp_process import call_in_gimp

WIDTH = 1200  # the search sees a thumbnail, whatever the photo's size
ALLOWED = 0.03
# The share of the photo's sides that is left, the zoom, the angle, and the gamma of a grey version.
EDITS = {
    "cropped to 70% and scaled": (0.7, 0.75, 0, None),
    "cropped to 35% and scaled": (0.35, 1.5, 0, None),
    "turned by 2 degrees": (1, 1, 2, None),
    "grey, with a gamma": (1, 1, 0, 0.6),
    "all of those": (0.6, 0.7, -3, 0.6),
}


def main(folder):
    print(call_in_gimp(__name__, str(folder)), end="")


def small(path):
    photo = read_rgb(path)
    scale = min(1, WIDTH / photo.shape[1])
    return cv2.resize(photo, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def learn(photo, patch):
    from support import gimp_images as gimp

    image, layer = gimp.new_image(photo)
    gimp.select(image, *patch)
    model = gimp.call("smooth-texture", image, layer)
    image.delete()
    return model


def changed_share(photo, model):
    from support.graph import filtered

    result = filtered(photo, operation="edgewise:smooth-texture", model=model)
    return (np.abs(result - photo).max(axis=2) > 0.5 / 255).mean()


def other_shots(photo):
    height, width = photo.shape[:2]
    nearer = cv2.resize(photo[height // 5 :, width // 5 :], (width, height))
    return [0.85 * photo, photo * np.float32([1.04, 1, 0.92]), nearer]


def score_models(folder, scenes, photos):
    found, strangers = [], []
    for name, scene in scenes.items():
        photo = small(folder / scene["photo"])
        model = learn(photo, score.in_pixels(scene["patch"], photo))
        statistics = model[: model.index("samples")] + "end"  # or it would know the photo
        found += [changed_share(shot, statistics) > ALLOWED for shot in other_shots(photo)]
        for path, other in photos.items():
            if path != folder / scene["photo"]:
                strangers.append(changed_share(other, model))
                if strangers[-1] > ALLOWED:
                    report(f"{name} on {path.name}", strangers[-1])
    report("other shots, and those found", len(found), sum(found))
    report(
        "other scenes, and those changed by over 3%",
        len(strangers),
        sum(np.greater(strangers, ALLOWED)),
    )


def outline_errors(photo):
    """For each edit, by how many of its pixels the edges of a checkerboard are off."""
    from support import gimp_images as gimp
    from support.graph import Graph, to_buffer

    height, width = photo.shape[:2]
    y, x = np.indices((height, width))
    subject = np.float32((x * 7 // width + y * 5 // height) % 2)
    image, layer = gimp.new_image(photo)
    gimp.set_selection(image, subject)
    model = gimp.call("background-effect", image, layer, subject="selection")
    image.delete()
    for share, zoom, angle, gamma in EDITS.values():
        size = np.int32(np.multiply((width, height), share * zoom))
        middle = np.multiply((width, height), 0.5 + (1 - share) / 4)
        matrix = cv2.getRotationMatrix2D(middle, angle, zoom)
        matrix[:, 2] += size / 2 - middle
        edited, wanted, seen = (
            cv2.warpAffine(a, matrix, size) for a in (photo, subject, x * 0 + 1.0)
        )
        edited = np.float32(edited @ (0.22, 0.72, 0.06)) ** gamma if gamma else edited
        graph = Graph(
            to_buffer(edited), "edgewise:background-effect", model=model, effect="weights"
        )
        length = sum(np.abs(np.diff(wanted, axis=axis)).sum() for axis in (0, 1))
        yield np.abs(graph.render_data() - wanted)[seen == 1].sum() / length


def inside(folder):
    folder = Path(folder)
    photos = {path: small(path) for path in files(folder, "photos/large-*.jpg")}
    print("Models of scenes that were kept out of the choice of the limits")
    held_out = Path(__file__).with_name("held_out_scenes.json")
    score_models(folder, json.loads(held_out.read_text()), photos)
    print("Models of the scenes")
    score_models(folder, json.loads(files(folder, "scenes.json")[0].read_text()), photos)
    print(f"An exact subject after edits, at {WIDTH} pixels: median and worst error in pixels")
    errors = np.array([list(outline_errors(photo)) for photo in photos.values()])
    for name, column in zip(EDITS, errors.T, strict=True):
        report(name, np.median(column), column.max())
