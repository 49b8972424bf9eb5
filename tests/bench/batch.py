# SPDX-License-Identifier: LGPL-3.0-or-later
"""Memory while a folder is filtered, as the number of files grows."""

import os
import tempfile
from functools import partial
from pathlib import Path

from skimage import data, io

from bench.common import megabytes, peak_of_plug_in, report, timed
from support.gimp_process import call_in_gimp


def inside():
    from support.gimp_images import as_file, call

    print("Batch on JPEG files of 600 x 400: seconds, peak MB of the plug-in and of GIMP")
    for count in (100, 1000):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            io.imsave(folder / "0.jpg", data.coffee())
            for number in range(1, count):
                os.link(folder / "0.jpg", folder / f"{number}.jpg")
            folders = {"input_folder": as_file(folder), "output_folder": as_file(folder / "out")}
            peak, seconds = timed(peak_of_plug_in, partial(call, "batch", **folders))
            written = len(list(folder.glob("out/*.jpg")))
            report(f"{written} files", seconds, peak, megabytes("VmHWM", os.getppid()))


def main(_):
    print(call_in_gimp(__name__), end="")
