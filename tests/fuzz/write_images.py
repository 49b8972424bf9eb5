# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes a tiny file of each format into a folder, for the fuzzer to start from."""

import os
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image, PngImagePlugin

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"
import cv2

shutil.copy(Path(__file__).parents[1] / "data/version-1-filters.xcf", sys.argv[1])
os.chdir(sys.argv[1])
picture = Image.radial_gradient("L").resize((8, 8)).convert("RGB")
exif = Image.Exif()
exif[0x0112] = 6
exif[0x8769] = {0x927C: b"Nikon\0\2\x10\0\0" + exif.tobytes()[6:]}  # maker notes
for extension in ("jpg", "png", "bmp", "tga", "ppm", "webp", "tif"):
    picture.save(f"still.{extension}", exif=exif.tobytes())
for extension in ("mpo", "gif", "webp", "tif"):
    picture.save(f"two.{extension}", save_all=True, append_images=[picture.rotate(45)], loop=2)
picture.save("progressive.jpg", progressive=True, restart_marker_blocks=1)
picture.save("runs.tga", compression="tga_rle")
picture.convert("P").save("palette.bmp")
with open("trailer.jpg", "wb") as file:
    jpeg = Path("still.jpg").read_bytes()
    index = struct.pack(">4sHHI4sII", b"AXS!", 0, 1, 0, b"IPTC", 4, len(jpeg) + 24)
    file.write(jpeg + index + bytes(4) + struct.pack(">4sII", b"AXS!", len(jpeg), 0))
Path("tiny.jpg").write_bytes(bytes.fromhex("ffd8ffe2000032ffd9ff38"))  # shorter than that footer
texts = PngImagePlugin.PngInfo()
texts.add_itxt("XML:com.adobe.xmp", "<xmp:Thumbnails>a</xmp:Thumbnails>", zip=True)
texts.add_text("Raw profile type exif", f"\nexif\n{len(exif.tobytes())}\n{exif.tobytes().hex()}")
picture.save("texts.png", pnginfo=texts)
cv2.imwrite("a.exr", np.float32(picture))
subprocess.run(["cjxl", "--quiet", "still.png", "a.jxl"], check=True)
subprocess.run(["heif-enc", "-A", "still.png", "-o", "a.avif"], check=True)
with open("a.psd", "wb") as file:
    file.write(b"8BPS\0\1" + bytes(16) + b"\0\x08\0\3" + bytes(8) + b"\0\0\0\x40\0\0\0\x30\0\1")
    file.write(bytes(64))
