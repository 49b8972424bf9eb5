# SPDX-License-Identifier: LGPL-3.0-or-later
"""Cut Out, protecting and the glow: how well, how fast, and in how much memory."""

import json
import tempfile
import time
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from bench import score, texture_score
from bench.common import files, peak_of_plug_in, read_grey, read_rgb, report
from support.gimp_process import call_in_gimp, run_in_gimp
from support.gui import run_with_windows
from support.network import weights

MOST_LOST = 0.02  # of the overlap, by a correction
BRUSH_RADIUS = 0.0125  # of the longer side
# The button, and points in percent: on the dog, on its ball, on its tail, and on its ball again.
STROKES = [
    (1, [(58, 40), (62, 60)]),
    (3, [(54, 48), (54, 49)]),
    (3, [(76, 38), (77, 42)]),
    (1, [(53, 47), (55, 50)]),
]


def sheet_of(strokes):
    return np.dstack([strokes] * 3 + [np.float32(strokes != 0.5)])


def selected(photo, strokes, procedure="select-subject", **arguments):
    from support import gimp_images as gimp

    image, layer = gimp.new_image(photo)
    gimp.call(
        procedure, image, layer, scribbles=gimp.add_layer(image, sheet_of(strokes)), **arguments
    )
    mask = gimp.selection_of(image)
    image.delete()
    return mask


def by_colors(photo, strokes):
    from support.graph import Graph, to_buffer

    return Graph(to_buffer(photo), "edgewise:scribble-select", to_buffer(strokes)).render_data()


def subjects_in(folder):
    """Nothing was tuned on the second set."""

    def pairs(paths):
        photos = (files(p.parent, p.name.replace(".truth.png", ".[jp][pn]g"))[0] for p in paths)
        return list(zip(map(read_rgb, photos), map(read_grey, paths), strict=True))

    held_out = pairs(files(folder, "scribble/*.truth.png")[1::2])
    for path in files(folder, "video/*/[02]0.mask.png"):
        held_out.append((read_rgb(str(path).replace(".mask.png", ".jpg")), read_grey(path)))
    return {"subjects": pairs(files(folder, "subjects/*.truth.png")), "held out": held_out}


def report_sessions(title, select, sets):
    for name, cases in sets.items():
        overlaps = np.array([score.strokes_session(partial(select, a), b) for a, b in cases])
        lost = (np.diff(overlaps) < -MOST_LOST).sum()
        report(f"{title}, {len(cases)} {name}", *overlaps.mean(axis=0), overlaps[:, -1].min(), lost)


def with_slips(strokes, mask, random):
    """Adds two dabs of each kind with the dialog's brush. A fifth of its width is over the edge."""
    radius = BRUSH_RADIUS * max(mask.shape)
    slipped = strokes.copy()
    for adds in (1, 0, 1, 0):
        depth = distance_from((mask > 0.5) != adds)
        is_free = distance_from(slipped != 0.5) > 4 * radius
        y, x = random.choice(np.argwhere(is_free & (abs(depth - 0.6 * radius) < 0.75)))
        cv2.circle(slipped, (x, y), round(radius), adds, cv2.FILLED)
    return slipped


def distance_from(region):
    return cv2.distanceTransform(np.uint8(~region), cv2.DIST_L2, 5)


def report_slips(cases):
    print("What a dab that slips over the edge changes beside it, in dabs: median, mean and worst")
    random = np.random.default_rng(1)
    changes = []
    for photo, truth in cases:
        strokes = np.float32(0.5 + 0.5 * score.stroke_in(truth > 0.75))
        before = selected(photo, strokes, network="on")
        slipped = with_slips(strokes, before, random)
        changed = abs(selected(photo, slipped, network="on") - before) > 0.3
        dabs = slipped != strokes
        changes.append((changed & (distance_from(dabs) > 2)).sum() / dabs.sum())
    report(f"{len(cases)} held out", np.median(changes), np.mean(changes), max(changes))


def report_protecting(folder):
    print("The main job's region: found and leaked, and the same with protect")
    for name, scene in json.loads((folder / "brushed.json").read_text()).items():
        photo = read_rgb(folder / scene["photo"])
        strokes = np.float32(0.5 + 0.5 * texture_score.brushed(photo.shape, scene["strokes"]))
        masks = [
            selected(photo, strokes, "smooth-texture", output="selection", protect=on)
            for on in (False, True)
        ]
        report(name, *np.ravel([texture_score.scene_selection(mask, scene) for mask in masks]))


def report_glow(cases):
    from support import gimp_images as gimp

    photo, room = (read_rgb(cases / f"pale-figure{part}.png") for part in ("", ".room"))
    alpha = read_grey(cases / "pale-figure.alpha.png")
    for subject in ("guess", "selection"):
        glows = []
        for effect in ("blur", "lens"):
            image, layer = gimp.new_image(photo)
            gimp.set_selection(image, cv2.erode(np.float32(alpha > 0.5), np.ones((5, 5))))
            gimp.call("background-effect", image, layer, effect=effect, subject=subject)
            glows.append(score.glow(gimp.shown(image), room, alpha))
        report(f"Glow in levels, {subject}: blur, lens", *glows)


def report_mattes(folder):
    from support import gimp_images as gimp

    print("Cut Out's edge from a rough lasso: the error in thousands of pixels")
    for name, truth, photo in (
        ("matting", ".alpha.png", ".png"),
        ("subjects", ".truth.png", ".jpg"),
    ):
        errors = []
        for path in files(folder, f"{name}/*{truth}"):
            alpha = read_grey(path)
            image, layer = gimp.new_image(read_rgb(str(path).replace(truth, photo)))
            gimp.set_selection(image, score.rough_mask(alpha))
            gimp.call("select-subject", image, layer, network="on")
            errors.append(score.matte_error(gimp.selection_of(image), alpha))
            image.delete()
        report(f"{len(errors)} of {name}: mean and worst", np.mean(errors), max(errors))


def report_quality(folder):
    print("Overlap after 1, 2 and 3 strokes, the least after 3, and corrections that lose")
    sets = subjects_in(folder)
    report_sessions("scribble-select", by_colors, sets)
    report_sessions("Cut Out", partial(selected, network="on"), sets)
    report_slips(sets["held out"])
    report_mattes(folder)
    report_protecting(folder)
    if (cases := folder.parent / "cases/photo").is_dir():
        report_glow(cases)


def brush(figures, user):
    """The first stroke is made as the dialog opens, and the others correct it."""
    from bench.dialogs import seconds_until_result
    from support.gui import xdotool

    figures.append([])
    for button, points in STROKES:
        user.hold(
            *(user.on_screen(user.layer_size * point / 100) for point in points), button=button
        )
        start = time.monotonic()
        xdotool("mouseup", button)
        opened = user.history()[0]["time_us"] / 1e6
        figures[-1].append(
            seconds_until_result(user, start) + (0 if figures[-1] else start - opened)
        )
        user.settle()
    figures[-1].append(user.state["blocked_us"] / 1e6)
    user.ok()


def report_times(folder):
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    print("Cut Out on 24 MP: seconds from opening to the first result, for each of three further")
    print("strokes, and the longest that the dialog was blocked; peak MB of the plug-in")
    photo = cv2.resize(read_rgb(folder / "photos/large-collie.jpg"), (6000, 4000))
    figures = []
    for run in range(3):
        image, layer = gimp.new_image(photo, gimp.Gimp.Precision.U8_NON_LINEAR)
        act = partial(brush, figures)
        peak = peak_of_plug_in(partial(use_dialog, "select-subject", image, layer, act))
        report(f"Run {run + 1}", *figures[-1], peak)
        image.delete()


def inside(job, path):
    globals()[job](Path(path))


def main(folder):
    network = {"EDGEWISE_NETWORK": str(weights())}
    with tempfile.TemporaryDirectory() as scratch:
        runs = {
            "report_times": partial(run_with_windows, folder=Path(scratch)),
            "report_quality": run_in_gimp,
        }
        for job, run in runs.items():
            print(
                call_in_gimp(__name__, job, str(folder), run=partial(run, **network)),
                end="",
                flush=True,
            )
