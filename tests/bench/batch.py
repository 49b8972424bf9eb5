# SPDX-License-Identifier: LGPL-3.0-or-later
"""The pace of a batch beside GIMP's own loading and exporting, and its memory."""

import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from skimage import data, io

from bench.common import megabytes, peak_of_plug_in, report, timed
from support.gimp_process import call_in_gimp

# The name, the tiles of the photo down and across, and the number of files.
FOLDERS = [("600 x 400", 1, 100), ("600 x 400", 1, 1000), ("24 MP", 10, 6)]
PLAIN_FILES = 30  # at most


def load_and_export(paths, folder):
    from support.gimp_images import Gimp, as_file

    for path in paths:
        image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(path))
        Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(folder / path.name), None)
        image.delete()


def busy_seconds():
    """Of all cores, in any process."""
    user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
    return (user + nice + system) / os.sysconf("SC_CLK_TCK")


def inside():
    from support.gimp_images import as_file, call

    print("Batch on JPEG files: seconds for one, the same for a plain load and export,")
    print("cores kept busy, peak MB of the plug-in and of GIMP")
    for size, tiles, count in FOLDERS:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            io.imsave(folder / "0.jpg", np.tile(data.coffee(), (tiles, tiles, 1)))
            for number in range(1, count):
                os.link(folder / "0.jpg", folder / f"{number}.jpg")
            folders = {"input_folder": as_file(folder), "output_folder": as_file(folder / "out")}
            before = busy_seconds()
            peak, seconds = timed(peak_of_plug_in, partial(call, "batch", **folders))
            cores = (busy_seconds() - before) / seconds
            written = len(list(folder.glob("out/*.jpg")))
            peaks = peak, megabytes("VmHWM", os.getppid())
            some = sorted(folder.glob("*.jpg"))[:PLAIN_FILES]
            plain = timed(load_and_export, some, folder / "out")[1] / len(some)
            report(f"{written} files of {size}", seconds / written, plain, cores, *peaks)


def main(_):
    print(call_in_gimp(__name__), end="")
