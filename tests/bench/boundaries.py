# SPDX-License-Identifier: LGPL-3.0-or-later
"""Scores the filters against the boundaries that people drew in the Berkeley data set (BSDS500)."""

import cv2
import numpy as np
from skimage.segmentation import felzenszwalb

from bench.common import files, read_rgb
from bench.score import boundary_ap, precision_and_recall
from support.graph import filtered

SCALES = (150, 300, 600, 1200)
FILTERS = {
    "unfiltered": lambda image: image,
    "co-occurrence, the paper's weights": lambda image: filtered(image, selectivity=0.0),
    "co-occurrence, defaults": filtered,
    "guided, defaults": lambda image: filtered(image, operation="edgewise:guided-filter"),
    "texture, defaults": lambda image: filtered(image, operation="edgewise:texture-filter"),
}


def read_bsds(folder):
    """Pairs of an image and its segmentations, from ID.jpg and ID.seg*.png."""
    return [
        (
            read_rgb(path),
            [
                cv2.imread(str(drawn), cv2.IMREAD_GRAYSCALE)
                for drawn in folder.glob(f"{path.stem}.seg*.png")
            ],
        )
        for path in files(folder, "*.jpg")
    ]


def report_segmentation(cases):
    """The texture paper's experiment, with scikit-image's graph-based segmenter."""
    print("Segmentation (Felzenszwalb and Huttenlocher): precision, recall, F")
    for name in ("unfiltered", "texture, defaults"):
        images = [FILTERS[name](image) for image, _ in cases]
        for scale in SCALES:
            scores = [
                precision_and_recall(felzenszwalb(image, scale, min_size=100), drawn)
                for image, (_, drawn) in zip(images, cases, strict=True)
            ]
            p, r = np.mean(scores, axis=0)
            print(f"  {f'{name}, scale {scale}':42}{p:7.3f}{r:7.3f}{2 * p * r / (p + r):7.3f}")


def main(folder):
    cases = read_bsds(folder / "bsds")
    print(f"Boundary average precision, mean of {len(cases)} images")
    for name, apply in FILTERS.items():
        scores = [boundary_ap(apply(image), drawn) for image, drawn in cases]
        print(f"  {name:42}{np.mean(scores):7.3f}")
    report_segmentation(cases)
