# SPDX-License-Identifier: LGPL-3.0-or-later
"""What the benchmarks share."""

import contextlib
import threading
import time
from pathlib import Path

import cv2
import numpy as np

HELD_OUT_MATTES = ("gt04", "gt11", "gt21")  # nothing is fitted on these


def files(folder, pattern):
    found = sorted(folder.glob(pattern))
    if not found:
        raise SystemExit(f"{folder} has no {pattern}")
    return found


def read_rgb(path):
    return cv2.imread(str(path))[..., ::-1].astype(np.float32) / 255


def read_grey(path):
    return cv2.imread(str(path), cv2.IMREAD_GRAYSCALE).astype(np.float32) / 255


def timed(run, *arguments):
    """The result, and the seconds that it took."""
    start = time.perf_counter()
    result = run(*arguments)
    return result, time.perf_counter() - start


def median_seconds(runs, rounds):
    """After a warm-up. Taking turns spreads the machine's noise over all runs."""
    times = np.array([[timed(run)[1] for run in runs.values()] for _ in range(rounds + 1)])
    return dict(zip(runs, np.median(times[1:], axis=0), strict=True))


def megabytes(field, process="self"):
    return int(Path(f"/proc/{process}/status").read_text().split(f"{field}:")[1].split()[0]) / 1024


def peak_of_plug_in(run):
    """Megabytes."""
    peaks, done = [], threading.Event()

    def watch():
        while not done.wait(0.1):
            for status in Path("/proc").glob("[0-9]*/status"):
                with contextlib.suppress(OSError, IndexError):
                    if (text := status.read_text()).startswith("Name:\tedgewise\n"):
                        peaks.append(int(text.split("VmHWM:")[1].split()[0]) / 1024)

    threading.Thread(target=watch).start()
    try:
        run()
    finally:
        done.set()
    return max(peaks)


def report(name, *values):
    print(f"  {name:48}" + "".join(f" {value:8.4g}" for value in values), flush=True)
