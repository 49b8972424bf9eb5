# SPDX-License-Identifier: LGPL-3.0-or-later
"""The main job from the brush, on large photos: what is left, and whether there are holes."""

import json
from pathlib import Path

import numpy as np

from bench import texture_score as score
from bench.common import files, read_grey, read_rgb, report
from support.gimp_process import call_in_gimp

RANDOM_JOBS = 4  # for each photo, and so one of each look
MOIRE_PATCH = (100, 200, 130, 160)


def main(folder):
    print(call_in_gimp(__name__, str(folder)), end="")


def score_scenes(folder):
    from support.brushing import LOOKS, brushed_photo, strokes_layer

    print("Brushed scenes with calm: gone, harm, finest grain kept; then holes in the worst look")
    rows = []
    for name, scene in json.loads(files(folder, "brushed.json")[0].read_text()).items():
        photo = read_rgb(folder / scene["photo"])
        marks = strokes_layer(photo.shape, scene["strokes"])
        results = {look: brushed_photo(photo, marks, look=look)[0] for look in LOOKS}
        holes = max(score.holes(photo, result) for result in results.values())
        rows.append((*score.calming(photo, results["calm"], scene), holes))
        report(name, *rows[-1])
    report("mean", *np.mean(rows, axis=0))


def score_random_strokes(folder):
    from support.brushing import brushed_photo, random_job
    from support.gimp_images import ProcedureError

    holes = []
    for number, path in enumerate(files(folder, "photos/large-*.jpg")):
        photo = read_rgb(path)
        for seed in range(number * RANDOM_JOBS, (number + 1) * RANDOM_JOBS):
            marks, settings = random_job(photo.shape, seed)
            try:
                holes.append(score.holes(photo, brushed_photo(photo, marks, **settings)[0]))
            except ProcedureError as error:
                print(f"  {path.name}, seed {seed}: {error}")
    print("Random strokes and settings on the large photos: jobs, those with holes, the most holes")
    report("all looks", len(holes), np.count_nonzero(holes), max(holes))


def score_moire(path):
    from support import gimp_images as gimp

    photo = read_rgb(path)
    image, layer = gimp.new_image(photo)
    gimp.select(image, *MOIRE_PATCH)
    gimp.call("smooth-texture", image, layer, look="color", merge=True)
    truth = read_rgb(path.with_suffix(".right.png")), read_grey(path.with_suffix(".cloth.png"))
    print("Moiré with color: bands left, folds kept")
    report(path.name, *score.moire(photo, gimp.stored(layer), *truth))
    image.delete()


def inside(folder):
    folder = Path(folder)
    score_scenes(folder)
    score_moire(files(folder.parent, "cases/photo/moire.jpg")[0])
    score_random_strokes(folder)
