"""Times the filters through GEGL beside OpenCV, on the same photo and the same threads."""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np
from skimage import data

from support.graph import Gegl, Graph, to_buffer
from support.targets import at_most, supported_targets

WIDTH, HEIGHT = 2448, 1632
STRIP_ROWS = 128
ROUNDS = 7

GUIDED = {"operation": "edgewise:guided-filter", "smoothing": 0.1}
TEXTURE = {"operation": "edgewise:texture-filter"}


def bilateral_peer(photo, rgb):
    result = np.empty_like(rgb)
    return lambda: cv2.bilateralFilter(rgb, 15, 0.1, 3, result)


def guided_peer(photo, rgb):
    result = np.empty_like(rgb)
    return lambda: cv2.ximgproc.guidedFilter(rgb, rgb, 8, 0.01, result)


def texture_peer(photo, rgb):
    # The whole photo would take a quarter of a minute. This is every part of it, in short bands.
    bands = np.vstack([photo[y : y + 16] for y in range(0, HEIGHT, 272)])
    return lambda: cv2.ximgproc.edgePreservingFilter(bands, 7, 30)


CONTESTS = {
    ("OpenCV bilateralFilter, float, d = 15", bilateral_peer): {
        "co-occurrence, radius 7, 1 iteration": {"iterations": 1},
        "co-occurrence, radius 15, 1 iteration": {"iterations": 1, "radius": 15},
        "co-occurrence, radius 56, 1 iteration": {"iterations": 1, "radius": 56},
        "co-occurrence, defaults": {},
    },
    ("OpenCV guidedFilter, float, radius 8", guided_peer): {
        "guided, radius 8": GUIDED,
        "guided, radius 64": GUIDED | {"radius": 64},
        "guided, radius 64, subsample 4": GUIDED | {"radius": 64, "subsample": 4},
        "guided, radius 8, OpenCL": GUIDED | {"device": "opencl"},
    },
    ("OpenCV edgePreservingFilter, d = 7", texture_peer): {
        "texture": TEXTURE,
        "texture, OpenCL": TEXTURE | {"device": "opencl"},
    },
}


def photos(folder):
    """The data folder's large photos reduced to 4 MP, or else a mosaic of small ones."""
    if folder is None:
        row = np.hstack([data.coffee()[:300], data.chelsea(), data.astronaut()[:300]])
        return {"mosaic": np.tile(row, (6, 2, 1))[:HEIGHT, :WIDTH]}
    paths = sorted(folder.glob("photos/large-*.jpg"))
    if not paths:
        raise SystemExit(f"{folder} has no photos/large-*.jpg")
    return {
        path.stem: cv2.resize(
            cv2.imread(str(path))[..., ::-1], (WIDTH, HEIGHT), interpolation=cv2.INTER_AREA
        )
        for path in paths
    }


def through_gegl(buffer, properties):
    def run():
        graph = Graph(buffer, **properties)  # a fresh one, so that learning is included
        graph.render_buffer(graph.pieces(height=STRIP_ROWS))

    return run


def median_times(runs):
    """Milliseconds for a megapixel. Taking turns spreads the machine's noise over all runs."""
    times = {name: [] for name in runs}
    for _ in range(ROUNDS + 1):
        for name, run in runs.items():
            start = time.perf_counter()
            result = run()
            pixels = WIDTH * HEIGHT if result is None else result.shape[0] * result.shape[1]
            times[name].append((time.perf_counter() - start) * 1e9 / pixels)
    return {name: np.median(values[1:]) for name, values in times.items()}


def compare(photo, with_opencl):
    rgb = photo.astype(np.float32) / 255
    buffer = to_buffer(np.dstack([rgb, np.ones(rgb.shape[:2])]))
    for (peer, prepare_peer), cases in CONTESTS.items():
        runs = {peer: prepare_peer(photo, rgb)}
        for name, properties in cases.items():
            if with_opencl or "device" not in properties:
                runs[name] = through_gegl(buffer, properties)
        times = median_times(runs)
        for name, milliseconds in times.items():
            print(f"  {name:42}{milliseconds:7.1f} ms/MP {times[peer] / milliseconds:6.1f}x")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    images = photos(parser.parse_args().data)
    threads = Gegl.config().props.threads
    cv2.setNumThreads(threads)
    best = supported_targets()[0]
    for target in [best, "AVX2"] if best == "AVX-512" else [best]:
        for name, photo in images.items():
            print(f"{name}, {WIDTH} x {HEIGHT}, {threads} threads, {target}", flush=True)
            # OpenCL always uses the best vectors, so it is fair only beside ours.
            with at_most(target):
                compare(photo, with_opencl=target == best)


if __name__ == "__main__":
    main()
