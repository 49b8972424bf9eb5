# SPDX-License-Identifier: LGPL-3.0-or-later
"""Image files for the tests of a batch, and other programs that read them."""

import io
import json
import struct
import subprocess
import zlib

from PIL import Image
from skimage import data

FORMATS = [
    "jpg",
    "png",
    "tif",
    "webp",
    "avif",
    "heic",
    "gif",
    "xcf",
    "psd",
    "jxl",
    "exr",
    "bmp",
    "tga",
    "ppm",
    "pam",
    "pfm",
]
NO_CHANGE = {"operation": "edgewise:detail", "settings": "amount=0"}
CAT = Image.fromarray(data.chelsea()[60:156, 120:248])


def run(*command):
    return subprocess.check_output(list(map(str, command)), stderr=subprocess.DEVNULL)


def tags_of(path):
    """Without those of the file system, and those that say where the pixels lie."""
    (tags,) = json.loads(run("exiftool", "-json", "-G1", "-a", "-n", path))
    about_pixels = ("System:", "SourceFile", "Strip", "SampleFormat", "Predictor", "Planar")
    return {name: value for name, value in tags.items() if not any(w in name for w in about_pixels)}


def warnings_of(path):
    options = ["-validate", "-warning", "-error", "-a", "-s3", "-PreviewImage"]
    lines = run("exiftool", *options, path).decode().splitlines()[1:]
    return {line for line in lines if not line.startswith("(Binary")}


def encoded(picture, kind, **options):
    stream = io.BytesIO()
    picture.save(stream, kind, **options)
    return stream.getvalue()


def png_chunk(kind, content):
    checked = kind + content
    return struct.pack(">I", len(content)) + checked + struct.pack(">I", zlib.crc32(checked))


def png_with(picture, *chunks):
    png, header = encoded(picture, "PNG"), 33
    return png[:header] + b"".join(png_chunk(*chunk) for chunk in chunks) + png[header:]


def jpeg_with(picture, *segments):
    jpeg = encoded(picture, "JPEG")
    more = (struct.pack(">BBH", 255, marker, len(data) + 2) + data for marker, data in segments)
    return jpeg[:2] + b"".join(more) + jpeg[2:]
