# SPDX-License-Identifier: LGPL-3.0-or-later
"""Mattes from a rough mask, clean colours, and their time on a large photo."""

import cv2
import numpy as np

from bench import score
from bench.common import HELD_OUT_MATTES, files, median_seconds, read_grey, read_rgb, report
from support.graph import Gegl, Graph, data_buffer, filtered, to_buffer


def refined(mask, photo, **settings):
    return Graph(
        data_buffer(mask), "edgewise:refine-mask", to_buffer(photo), **settings
    ).render_data()


def matte_errors(path):
    alpha, photo = read_grey(path), read_rgb(str(path).replace(".alpha", ""))
    rough = score.rough_mask(alpha)
    large = refined(score.enlarged(rough, 4), score.enlarged(photo, 4), radius=0)
    mattes = [rough, refined(rough, photo), refined(rough, photo, radius=0)]
    mattes.append(cv2.resize(large, alpha.shape[::-1], interpolation=cv2.INTER_AREA))
    return [score.matte_error(matte, alpha) for matte in mattes]


def fringe_errors(folder):
    photos = [read_rgb(path) for path in files(folder, "photos/kodim*.png")]
    for i, path in enumerate(files(folder, "matting/*.alpha.png")):
        alpha = read_grey(path)
        photo, front = score.composite(alpha, photos[i % 8], photos[(i + 3) % 8])
        clean = filtered(photo, operation="edgewise:decontaminate", aux=data_buffer(alpha))
        yield [score.fringe_error(colors, front, alpha) for colors in (photo, clean)]


def time_over_blur(folder):
    alpha = read_grey(files(folder, "matting/gt04.alpha.png")[0])
    photo = read_rgb(files(folder, "matting/gt04.png")[0])
    photo, rough = (cv2.resize(a, (6000, 4000)) for a in (photo, score.rough_mask(alpha)))
    photo, rough = to_buffer(np.dstack([photo, np.ones_like(rough)])), data_buffer(rough)
    matte, result = rough.dup(), photo.dup()

    def run(graph, target):
        for strip in graph.pieces(height=128):
            graph.node.blit_buffer(target, strip, 0, Gegl.AbyssPolicy.NONE)

    def cut_out():
        run(Graph(rough, "edgewise:refine-mask", photo, radius=0), matte)
        run(Graph(photo, "edgewise:decontaminate", matte), result)

    seconds = median_seconds(
        {"ours": cut_out, "blur": lambda: run(Graph(photo, "gegl:gaussian-blur"), result)}, 3
    )
    return seconds["ours"], seconds["ours"] / seconds["blur"]


def main(folder):
    paths = files(folder, "matting/*.alpha.png")
    errors = np.array([matte_errors(path) for path in paths])
    print("Matte error: the rough mask, the default radius, radius 0, and that enlarged 4 times")
    report("All", *errors.mean(axis=0))
    report(
        "Those that took no part in fitting",
        *errors[[p.name.startswith(HELD_OUT_MATTES) for p in paths]].mean(axis=0),
    )
    report("Fringe error: the photo, clean colours", *np.mean(list(fringe_errors(folder)), axis=0))
    report("Both on 24 MP: seconds, and over Gaussian blur", *time_over_blur(folder))
