"""Times the filters through GEGL beside OpenCV, on the same photo and the same threads."""

import argparse
import ctypes
import ctypes.util
import time
from pathlib import Path

import cv2
import numpy as np
from skimage import data

from support.graph import Gegl, Graph, to_buffer

WIDTH, HEIGHT = 2448, 1632
STRIP_ROWS = 128
ROUNDS = 9
HIGHWAY_AVX512 = 1 << 8

CASES = {
    "co-occurrence, radius 7, 1 iteration": {"iterations": 1},
    "co-occurrence, defaults": {},
    "co-occurrence, radius 15, 1 iteration": {"iterations": 1, "radius": 15},
    "co-occurrence, radius 16, 1 iteration": {"iterations": 1, "radius": 16},
    "co-occurrence, radius 56, 1 iteration": {"iterations": 1, "radius": 56},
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


def instruction_sets():
    """Yields the name of each set to time. Meanwhile, Highway may use nothing better."""
    highway = ctypes.CDLL(ctypes.util.find_library("hwy"))
    supported = highway["_ZN3hwy16SupportedTargetsEv"]
    supported.restype = ctypes.c_int64
    if not supported() & HIGHWAY_AVX512:
        yield "the best vectors of this processor"
        return
    for name, disabled in (("AVX-512", 0), ("AVX2", 2 * HIGHWAY_AVX512 - 1)):
        highway["_ZN3hwy14DisableTargetsEl"](ctypes.c_int64(disabled))
        yield name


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
            run()
            times[name].append((time.perf_counter() - start) * 1e9 / (WIDTH * HEIGHT))
    return {name: np.median(values[1:]) for name, values in times.items()}


def compare(photo):
    rgb = photo.astype(np.float32) / 255
    buffer = to_buffer(np.dstack([rgb, np.ones(rgb.shape[:2])]))
    result = np.empty_like(rgb)
    peer = "OpenCV bilateralFilter, float, d = 15"
    runs = {peer: lambda: cv2.bilateralFilter(rgb, 15, 0.1, 3, result)}
    runs |= {name: through_gegl(buffer, properties) for name, properties in CASES.items()}
    times = median_times(runs)
    for name, milliseconds in times.items():
        print(f"  {name:42}{milliseconds:7.1f} ms/MP {times[peer] / milliseconds:6.1f}x")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    images = photos(parser.parse_args().data)
    threads = Gegl.config().props.threads
    cv2.setNumThreads(threads)
    for vectors in instruction_sets():
        for name, photo in images.items():
            print(f"{name}, {WIDTH} x {HEIGHT}, {threads} threads, {vectors}", flush=True)
            compare(photo)


if __name__ == "__main__":
    main()
