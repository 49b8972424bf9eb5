# SPDX-License-Identifier: LGPL-3.0-or-later
"""Cutting out beside OpenCV's GrabCut, and selecting by texture."""

import cv2
import numpy as np

from bench.common import files, read_grey, read_rgb, report, timed
from bench.score import overlap
from support.graph import Graph, data_buffer, to_buffer
from support.scenes import mosaic, texture_patch


def grab_cut(photo, marks):
    labels = np.uint8(
        np.select([marks > 0.9, marks < 0.1], [cv2.GC_FGD, cv2.GC_BGD], cv2.GC_PR_BGD)
    )
    cv2.grabCut(np.uint8(photo * 255), labels, None, None, None, 5, cv2.GC_INIT_WITH_MASK)
    return labels % 2


def cut_out(photo, marks):
    return timed(Graph(to_buffer(photo), "edgewise:scribble-select", to_buffer(marks)).render_data)


def main(folder):
    rows = []
    for path in files(folder, "scribble/*.truth.png"):
        name = path.name.removesuffix(".truth.png")
        photo = read_rgb(files(path.parent, f"{name}.[jp][pn]g")[0])
        marks, truth = read_grey(path.with_name(f"{name}.scribble1.png")), read_grey(path)
        results = [timed(grab_cut, photo, marks), cut_out(photo, marks)]
        rows.append([(overlap(mask, truth), seconds) for mask, seconds in results])
    print("Scribbles: overlap, seconds")
    for name, means in zip(
        ["OpenCV GrabCut, 5 iterations", "scribble-select"], np.mean(rows, axis=0), strict=True
    ):
        report(name, *means)
    large = [
        cv2.resize(image, (6000, 4000), interpolation=cv2.INTER_NEAREST)
        for image in (photo, marks, truth)
    ]
    mask, seconds = cut_out(*large[:2])
    report("scribble-select, the last image at 24 MP", overlap(mask, large[2]), seconds)

    scores = []
    for photo, kinds in map(mosaic, range(10, 13)):
        for kind in range(6):
            graph = Graph(
                to_buffer(photo), "edgewise:select-texture", data_buffer(texture_patch(kind))
            )
            scores.append(overlap(graph.render_data(), kinds == kind))
    report("select-texture on mosaics: mean, least", np.mean(scores), min(scores))
