# SPDX-License-Identifier: LGPL-3.0-or-later
"""Stereo and optical flow on the Middlebury scenes, beside OpenCV."""

from functools import partial

import cv2
import numpy as np

from bench.common import files, median_seconds, read_grey, read_rgb, report
from bench.score import bad_pixels, endpoint_error
from support.graph import Graph, to_buffer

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


def flow(folder):
    views = [read_rgb(folder / f"frame{number}.png") for number in (10, 11)]
    greys = [cv2.cvtColor(np.uint8(np.rint(view * 255)), cv2.COLOR_RGB2GRAY) for view in views]
    runs = {
        "peer": partial(cv2.optflow.createOptFlow_DeepFlow().calc, *greys, None),
        "ours": through_gegl("edgewise:optical-flow", views, 3, output_mode="vectors"),
    }
    truth = np.fromfile(folder / "truth.flo", np.float32)[3:].reshape(*greys[0].shape, 2)
    return endpoint_error(runs["ours"]()[..., :2], truth), *median_seconds(runs, 1).values()


def main(folder):
    print("Motion: our error, the peer's seconds, our seconds")
    report(
        "stereo, % bad, beside SGBM",
        *np.mean([stereo(path) for path in files(folder, "stereo/*")], axis=0),
    )
    report(
        "flow, pixels, beside DeepFlow",
        *np.mean([flow(path) for path in files(folder, "flow/*")], axis=0),
    )
