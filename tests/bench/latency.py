# SPDX-License-Identifier: LGPL-3.0-or-later
"""What a user waits for in real GIMP, on a large photo and beside GIMP's own Gaussian Blur."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from bench.common import files, median_seconds, report
from support.gimp_process import call_in_gimp
from support.gui import press, run_with_windows, screen_in, windows, xdotool

SLIDERS = {
    "gegl:gaussian-blur": ("std-dev-x", 1.5, 1.0),
    "edgewise:guided-filter": ("smoothing", 0.08, 0.03),
    "edgewise:texture-filter": ("threshold", 30.0, 10.0),
    "edgewise:bilateral": ("range-sigma", 8.0, 3.0),
    "edgewise:co-occurrence": ("softness", 0.4, 1.5),
    "edgewise:smooth-texture": ("amount", 1.0, 0.5),
}
ROUNDS = 5


def busy_ticks(process):
    return sum(map(int, Path(f"/proc/{process}/stat").read_text().rsplit(")")[-1].split()[11:13]))


def seconds_until_still(canvas, change):
    """Up to the last change on the screen. It waits on until GIMP has nothing left to do."""
    seen = canvas.copy()
    start = changed = busy = time.perf_counter()
    change()
    ticks = None
    while (now := time.perf_counter()) < max(busy, changed) + 0.4:
        if not np.array_equal(canvas, seen):
            seen, changed = canvas.copy(), now
        if (latest := busy_ticks(os.getppid())) != ticks:
            ticks, busy = latest, now
        time.sleep(0.005)
    return changed - start


def inside(path, folder):
    from support.gimp_images import Gimp, as_file, new_filter

    photo = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(path))
    image = photo.duplicate()
    (layer,) = image.get_layers()
    display = Gimp.Display.new(image)
    title = f"{image.get_width()}x{image.get_height()}"
    press(title, "Tab")  # hides the docks
    xdotool("windowmove", windows(title)[0], 0, 0, "windowsize", windows(title)[0], 1920, 1080)
    canvas = screen_in(folder).view(np.uint32)[100:1040:8, 40:1880]

    def slider(operation):
        name, *values = SLIDERS[operation]
        live = new_filter(layer, operation, {})
        seconds_until_still(canvas, lambda: (layer.append_filter(live), Gimp.displays_flush()))

        def move(value):
            live.get_config().set_property(name, value)
            live.update()
            Gimp.displays_flush()

        moves = itertools.islice(itertools.cycle(values[::-1]), ROUNDS)
        seconds = [seconds_until_still(canvas, partial(move, value)) for value in moves]
        live.delete()
        assert min(seconds) > 0, f"{operation} changed nothing on the screen"
        return np.median(seconds)

    def apply(operation):
        copy = photo.duplicate()
        (target,) = copy.get_layers()
        target.merge_filter(new_filter(target, operation, {}))
        copy.delete()

    def from_visible(operation):
        copy = photo.duplicate()
        (target,) = copy.get_layers()
        target.append_filter(new_filter(target, operation, {}))
        Gimp.Layer.new_from_visible(copy, copy, "visible")
        copy.delete()

    columns = [
        median_seconds({name: partial(job, name) for name in SLIDERS}, 1)
        for job in (apply, from_visible)
    ]
    for zoom in ("ctrl+shift+j", "1"):
        press(title, zoom)
        columns.insert(0, {name: slider(name) for name in SLIDERS})
    display.delete()
    print("In GIMP, seconds: a slider at 100%, a slider with the whole photo in view, applying,")
    print("and New From Visible")
    for name in SLIDERS:
        report(name, *(column[name] for column in columns))


def report_loading():
    """GEGL loads every module as it starts."""

    def start(folder):
        script = "import gi; gi.require_version('Gegl', '0.4')\n"
        script += "from gi.repository import Gegl; Gegl.init(None); Gegl.list_operations()"
        subprocess.run([sys.executable, "-c", script], env=os.environ | {"GEGL_PATH": folder})

    modules = os.environ["GEGL_PATH"]
    with tempfile.TemporaryDirectory() as others:
        for module in Path(modules).iterdir():
            if module.stem != "edgewise":
                Path(others, module.name).symlink_to(module)
        seconds = median_seconds({path: partial(start, path) for path in (modules, others)}, 21)
    report("Milliseconds that the module adds to a start", 1000 * np.subtract(*seconds.values()))


def main(data):
    with tempfile.TemporaryDirectory() as folder:
        run = partial(run_with_windows, folder=Path(folder), size="1920x1080")
        photo = str(files(data, "photos/large-misty-forest.jpg")[0])
        print(call_in_gimp(__name__, photo, folder, run=run), end="")
    report_loading()
