# SPDX-License-Identifier: LGPL-3.0-or-later
"""A batch refuses damaged and absurd files, and takes odd ones that are whole."""

import random
import resource
import struct

import numpy as np
import pytest
from PIL import Image
from skimage import data

from support.batch_process import summaries
from support.files import CAT, FORMATS, NO_CHANGE, encoded, png_chunk, run

COFFEE = Image.fromarray(data.coffee())
JPEGS = [
    {"quality": 90},
    {"quality": 75, "optimize": True, "subsampling": 0},
    {"quality": 85, "progressive": True},
    {"quality": 95, "restart_marker_rows": 1},
    {"quality": 80, "progressive": True, "restart_marker_blocks": 50, "subsampling": 1},
]


def inside_gimp(test):
    return pytest.mark.in_gimp(pytest.mark.gimp_says("Files written|extraneous bytes")(test))


def patched(file, at, kind, *values):
    return file[:at] + struct.pack(kind, *values) + file[at + struct.calcsize(kind) :]


@inside_gimp
def test_no_format_is_taken_when_it_is_cut_short(folders, tmp_path):
    from support.gimp_images import batch

    source, whole = folders[0], tmp_path / "whole"
    CAT.save(source / "a.png")
    names = [*FORMATS, "pgm", "pbm"]
    for name in names:
        assert batch((source, whole), format=name, **NO_CHANGE) == (1, 0, 0), name
    CAT.save(whole / "plain.tga")
    CAT.save(whole / "first.tif")  # with its directory before its pixels
    (whole / "text.pgm").write_text("P2 40 30 255 " + "17 " * 1200)
    header = patched(encoded(Image.new("L", (4, 900)), "BMP"), 30, "<I", 1)
    runs = header[: struct.unpack_from("<I", header, 10)[0]] + b"\4\0\0\0" * 900 + b"\0\1"
    (whole / "runs.bmp").write_bytes(runs)
    (source / "a.png").unlink()
    assert batch((whole, tmp_path / "again"), format="png") == (len(names) + 4, 0, 0)
    for path in whole.iterdir():
        for share in (0.5, 0.9):
            file = path.read_bytes()
            (source / f"{share} {path.name}").write_bytes(file[: int(share * len(file))])
    batch(folders, format="png")
    assert not list(folders[1].iterdir())


@inside_gimp
def test_a_lost_disk_block_is_noticed(folders):
    from support.gimp_images import batch

    dice = random.Random(0)
    files = [encoded(COFFEE, "JPEG", **options) for options in JPEGS]
    files += [encoded(COFFEE, "PNG"), encoded(COFFEE, "TIFF", compression="tiff_adobe_deflate")]
    for i, file in enumerate(files):
        for j, block in enumerate(
            [bytes(512), bytes(4096), b"", b"\xff" * 512, dice.randbytes(512)]
        ):
            at = 512 * dice.randrange(4, len(file) // 512 - 12)
            damaged = file[:at] + block + file[at + (len(block) or 512) :]
            (folders[0] / f"{i} {j}.jpg").write_bytes(damaged)
    assert batch(folders) == (0, 5 * len(files), 0)


@inside_gimp
def test_odd_but_whole_files_are_filtered(folders):
    from support.gimp_images import batch

    source, target = folders
    # As Samsung's: a video, in which any marker may stand, and then a directory.
    trailer = b"\0\0\1\x0a" + random.Random(0).randbytes(9000) + b"\xff\xd9SEFH\0\0\0\0SEFT"
    for i, options in enumerate(JPEGS):
        jpeg = encoded(COFFEE.resize((301, 203)), "JPEG", **options)
        (source / f"panorama {i}.jpg").write_bytes(jpeg[:-2] + trailer)
        (source / f"open {i}.jpg").write_bytes(jpeg[:-2])
        (source / f"padded {i}.jpg").write_bytes(jpeg[:-2] + bytes(700) + jpeg[-2:])
    Image.new("RGB", (2000, 900), "grey").save(source / "flat.jpg", optimize=True)
    pixels = b"#a\n#" + np.array(CAT).tobytes()[4:]
    (source / "hash.ppm").write_bytes(b"P6 128 96 255\n" + pixels)
    (source / "remark.ppm").write_bytes(b"P6 128 # mine\n96 255\n" + pixels)
    assert batch(folders, **NO_CHANGE) == (3 * len(JPEGS) + 3, 0, 0)
    for path in target.glob("panorama*"):
        assert path.read_bytes().endswith(b"\xff\xd9" + trailer)
        assert np.abs(np.float32(Image.open(path)) - COFFEE.resize((301, 203))).mean() < 5
    assert (target / "hash.ppm").read_bytes() == b"P6\n128 96\n255\n" + pixels
    assert (target / "remark.ppm").read_bytes() == b"P6\n# mine\n128 96\n255\n" + pixels


@pytest.mark.parametrize("side", [14000, 65000])
def test_a_header_that_lies_is_refused_at_once(folders, tmp_path, side):
    source = folders[0]
    CAT.save(source / "whole.png")
    jpeg, png, tiff, gif = (encoded(CAT, kind) for kind in ("JPEG", "PNG", "TIFF", "GIF"))
    for tag in (256, 257):
        tiff = patched(tiff, tiff.index(struct.pack("<HH", tag, 4)) + 8, "<I", side)
    place = gif.index(b",\0\0\0\0")
    files = {
        "jpg": patched(jpeg, jpeg.index(b"\xff\xc0") + 5, ">HH", side, side),
        "png": png[:8] + png_chunk(b"IHDR", patched(png[16:29], 0, ">II", side, side)) + png[33:],
        "tif": tiff,
        "gif": patched(patched(gif, 6, "<HH", side, side), place + 5, "<HH", side, side),
        "bmp": patched(encoded(CAT, "BMP"), 18, "<ii", side, -side),
        "tga": patched(encoded(CAT, "TGA", compression="tga_rle"), 12, "<HH", side, side),
        "ppm": f"P6 {side} {side} 255 ".encode() + bytes(3000),
        "psd": b"8BPS" + struct.pack(">H6xHIIHH12xH", 1, 3, side, side, 8, 3, 0) + bytes(3000),
    }
    if side == 65000:  # these can hold the smaller picture in so few bytes
        run("heif-enc", "-A", "-p", "speed=9", source / "whole.png", "-o", tmp_path / "a.avif")
        avif = (tmp_path / "a.avif").read_bytes()
        files["avif"] = patched(avif, avif.index(b"ispe") + 8, ">II", side, side)
        files["jxl"] = b"\xff\x0a" + (0b100 | (side - 1) << 3 | 0b1001 << 21).to_bytes(
            900, "little"
        )
        files["xcf"] = b"gimp xcf v011\0" + struct.pack(">II", side, side) + bytes(900)
        files["webp"] = patched(encoded(CAT, "WEBP", exif=b"II*\0"), 24, "<HxHx", side, side)
    for extension, file in files.items():
        (source / f"a.{extension}").write_bytes(file)
    said = summaries(folders, limits=[(resource.RLIMIT_DATA, 2 << 30), (resource.RLIMIT_CPU, 60)])
    assert f"Counts: (1, {len(files)}, 0)" in said, said
    assert said.count("more pixels than" if side == 65000 else "cut short") == len(files), said
