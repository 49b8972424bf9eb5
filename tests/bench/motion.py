# SPDX-License-Identifier: LGPL-3.0-or-later
"""Stereo and optical flow on the Middlebury scenes, beside OpenCV."""

from functools import partial

import cv2
import numpy as np

from bench.common import files, median_seconds, read_grey, read_rgb, report
from bench.score import bad_pixels, endpoint_error
from support.graph import Graph, to_buffer
from support.layered_motion import layered_pair

# The levels of the truth for one pixel of disparity, and the search range.
SCENES = {"tsukuba": (16, 15), "venus": (8, 19), "teddy": (4, 59), "cones": (4, 59)}


def through_gegl(operation, views, channels, **settings):
    first, second = (to_buffer(view) for view in views)
    return lambda: Graph(first, operation, second, **settings).render_data(channels=channels)


def stereo(folder):
    scale, most = SCENES[folder.name]
    views = [read_rgb(folder / f"{side}.png") for side in ("left", "right")]
    peer = cv2.StereoSGBM_create(0, (most + 16) // 16 * 16, 5, 600, 2400)
    runs = {
        "peer": partial(peer.compute, *(np.uint8(np.rint(view * 255)) for view in views)),
        "ours": through_gegl("edgewise:stereo-depth", views, 1, max_disparity=most),
    }
    truth, visible = (
        read_grey(folder / "truth.png") * 255 / scale,
        read_grey(folder / "nonocc.png") == 1,
    )
    return bad_pixels(runs["ours"]() * most, truth, visible), *median_seconds(runs, 7).values()


def filmed_pair(folder):
    views = [read_rgb(folder / f"frame{number}.png") for number in (10, 11)]
    return views, np.fromfile(folder / "truth.flo", np.float32)[3:].reshape(*views[0].shape[:2], 2)


def stereo_pair(folder):
    """At half size, it moves by up to 28 pixels."""
    half = partial(cv2.resize, dsize=None, fx=0.5, fy=0.5)
    views = [read_rgb(folder / f"{side}.png") for side in ("left", "right")]
    across = half(read_grey(folder / "truth.png"), interpolation=cv2.INTER_NEAREST)
    across = np.where(across > 0, across * -255 / SCENES[folder.name][0] / 2, 1e10)
    views = [half(view, interpolation=cv2.INTER_AREA) for view in views]
    return views, np.dstack([across, np.zeros_like(across)])


def flow(views, truth):
    greys = [cv2.cvtColor(np.uint8(np.rint(view * 255)), cv2.COLOR_RGB2GRAY) for view in views]
    runs = {
        "peer": partial(cv2.optflow.createOptFlow_DeepFlow().calc, *greys, None),
        "ours": through_gegl("edgewise:optical-flow", views, 3, output_mode="vectors"),
    }
    errors = [endpoint_error(runs[who]()[..., :2], truth) for who in ("ours", "peer")]
    return *errors, *median_seconds(runs, 1).values()


def main(folder):
    print("Motion: our error, the peer's seconds, our seconds")
    report(
        "stereo, % bad, beside SGBM",
        *np.mean([stereo(path) for path in files(folder, "stereo/*")], axis=0),
    )
    print("Flow, in pixels: our error, DeepFlow's, its seconds, our seconds")
    photos = [read_rgb(path) for path in files(folder, "photos/kodim*")]
    others = [read_rgb(path) for path in files(folder, "bsds/*.jpg")]
    for name, pairs in {
        "Middlebury": map(filmed_pair, files(folder, "flow/*")),
        "stereo pairs": map(stereo_pair, files(folder, "stereo/*")),
        "layers": (layered_pair(photos, seed) for seed in range(8)),
        "layers of other photos": (layered_pair(others, seed) for seed in range(100, 112)),
    }.items():
        report(name, *np.mean([flow(*pair) for pair in pairs], axis=0))
