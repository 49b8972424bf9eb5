# SPDX-License-Identifier: LGPL-3.0-or-later
"""How close each set of models comes to the brute-force weighted median, and how long it takes."""

import cv2
import numpy as np

from bench.common import files, median_seconds, read_rgb, report
from bench.score import psnr
from support.graph import Graph, to_buffer

RADIUS, SMOOTHING = 8, 0.1
COUNTS = {"uniform": (8, 12, 16, 24, 32), "adaptive": (2, 4, 8)}


def brute_force(image):
    levels = np.uint8(np.rint(image * 255))
    guide = cv2.ximgproc.createGuidedFilter(
        cv2.medianBlur(levels, 3), RADIUS, (255 * SMOOTHING) ** 2
    )
    medians = []
    for channel in cv2.split(levels):
        densities = [guide.filter(np.float32(channel == level)) for level in range(256)]
        below = np.cumsum(np.maximum(densities, 0), axis=0)
        medians.append((below < below[-1] / 2).sum(axis=0) / 255)
    return np.dstack(medians)


def compare(images):
    inner = np.s_[2 * RADIUS : -2 * RADIUS, 2 * RADIUS : -2 * RADIUS]  # OpenCV mirrors the border
    truths = [brute_force(image)[inner] for image in images]
    buffers = [to_buffer(image) for image in images]

    def run(models, count):
        settings = {
            "radius": RADIUS,
            "smoothing": SMOOTHING,
            "models": models,
            "model_count": count,
        }
        graphs = [Graph(buffer, "edgewise:weighted-median", **settings) for buffer in buffers]
        return [graph.render(channels=truths[0].shape[2])[inner] for graph in graphs]

    for models, counts in COUNTS.items():
        for count in counts:
            seconds = median_seconds({0: lambda m=models, c=count: run(m, c)}, 2)[0]
            score = np.mean(list(map(psnr, run(models, count), truths)))
            report(f"{count} {models}", score, 1e9 * seconds / sum(i[..., 0].size for i in images))


def main(folder):
    photos = [read_rgb(path)[100:420, 100:420] for path in files(folder, "photos/kodim*")[::2]]
    for kind, images in [("grey", [photo[..., 1:2] for photo in photos]), ("colour", photos)]:
        print(f"Weighted median in {kind}: dB against brute force, ms for a megapixel")
        compare(images)
