# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes a tiny file of each format into a folder, for the fuzzer to start from."""

import os
import subprocess
import sys

import numpy as np
from PIL import Image

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"
import cv2

os.chdir(sys.argv[1])
picture = Image.radial_gradient("L").resize((8, 8)).convert("RGB")
exif = Image.Exif()
exif[0x0112] = 6
for extension in ("jpg", "png", "bmp", "tga", "ppm", "webp", "tif"):
    picture.save(f"still.{extension}", exif=exif)
for extension in ("mpo", "gif", "webp", "tif"):
    picture.save(f"two.{extension}", save_all=True, append_images=[picture.rotate(45)], loop=2)
cv2.imwrite("a.exr", np.float32(picture))
subprocess.run(["cjxl", "--quiet", "still.png", "a.jxl"], check=True)
subprocess.run(["heif-enc", "-A", "still.png", "-o", "a.avif"], check=True)
with open("a.psd", "wb") as file:
    file.write(b"8BPS\0\1" + bytes(16) + b"\0\x08\0\3" + bytes(8) + b"\0\0\0\x40\0\0\0\x30\0\1")
    file.write(bytes(64))
