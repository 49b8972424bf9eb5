# SPDX-License-Identifier: LGPL-3.0-or-later
"""Sweeps each filter's size. A cliff is a setting that is slower than a larger one."""

from matplotlib.figure import Figure

from bench.common import report
from bench.speed import Runs, gaussian_blur, milliseconds, the_photo

RADII = [1, 2, 3, 4, 5, 6, 7, 8, 11, 15, 16, 24, 32, 48, 64]
SWEEPS = {
    "co-occurrence": ("radius", RADII),
    "guided-filter": ("radius", [1, 4, 8, 16, 17, 24, 36, 37, 64, 128]),
    "bilateral": ("spatial_sigma", [1.0, 3.0, 4.0, 5.0, 5.5, 8.0, 12.0, 24.0]),
    "weighted-median": ("radius", [1, 2, 3, 5, 8, 12, 16, 32, 64]),
    "texture-filter": ("window_long", [2, 4, 8, 16, 32]),
    "smooth-texture": ("size", [2.0, 4.0, 8.0, 16.0, 64.0]),
}


def main(folder):
    runs = Runs(the_photo(folder))
    figure = Figure(figsize=(8, 6), layout="tight")
    axes = figure.subplots()
    print("Sizes: the worst cliff and where it is, and the slowest time over Gaussian blur's")
    for name, (setting, sizes) in SWEEPS.items():
        cases = {size: runs.ours(name, **{setting: size}) for size in sizes}
        times = milliseconds(cases | {"blur": gaussian_blur(runs)}, rounds=1)
        curve = [times[size] / times["blur"] for size in sizes]
        cliff = max((time / min(curve[i:]), sizes[i]) for i, time in enumerate(curve))
        report(name, *cliff, max(curve))
        axes.loglog(sizes, curve, marker="o", label=name)
    axes.set(xlabel="size in pixels", ylabel="time over Gaussian blur's")
    axes.legend()
    figure.savefig("speed-sizes.png", dpi=80)
    print("The curves are in speed-sizes.png.")
