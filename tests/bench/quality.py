"""Scores the filters against the boundaries that people drew in the Berkeley data set (BSDS500)."""

import argparse
from pathlib import Path

import cv2
import numpy as np

from bench.score import boundary_ap
from support.graph import filtered

FILTERS = {
    "unfiltered": lambda image: image,
    "co-occurrence, the paper's weights": lambda image: filtered(image, selectivity=0.0),
    "co-occurrence, defaults": filtered,
}


def read_bsds(folder):
    """Pairs of an image and its segmentations, from ID.jpg and ID.seg*.png."""
    return [
        (
            cv2.imread(str(path))[..., ::-1].astype(np.float32) / 255,
            [
                cv2.imread(str(drawn), cv2.IMREAD_GRAYSCALE)
                for drawn in folder.glob(f"{path.stem}.seg*.png")
            ],
        )
        for path in sorted(folder.glob("*.jpg"))
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    folder = parser.parse_args().data / "bsds"
    cases = read_bsds(folder)
    if not cases:
        raise SystemExit(f"{folder} has no images")
    print(f"Boundary average precision, mean of {len(cases)} images")
    for name, apply in FILTERS.items():
        scores = [boundary_ap(apply(image), drawn) for image, drawn in cases]
        print(f"  {name:42}{np.mean(scores):7.3f}")


if __name__ == "__main__":
    main()
