# SPDX-License-Identifier: LGPL-3.0-or-later
"""A batch keeps colours beyond sRGB, or refuses the file."""

import io
import os
import struct

import numpy as np
import pytest
from PIL import Image, ImageCms
from skimage import data

from support.files import NO_CHANGE, png_with, run
from support.gimp_images import batch

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"
import cv2

pytestmark = [pytest.mark.in_gimp, pytest.mark.gimp_says("Files written")]

BARS = Image.fromarray(np.uint8([[(240, 30, 20), (30, 230, 40), (150, 120, 100)]])).resize(
    (96, 32), 0
)
P3 = "RGB_D65_DCI_Rel_SRG"


def bars_in_p3(path, tmp_path):
    run("cjxl", "-d", 0, "-e", 1, path, tmp_path / "x.jxl")
    run("djxl", tmp_path / "x.jxl", tmp_path / "x.png")
    result = Image.open(tmp_path / "x.png")
    own, p3 = (
        io.BytesIO(each.info["icc_profile"]) for each in (result, Image.open(tmp_path / "p3.png"))
    )
    return np.float32(ImageCms.profileToProfile(result.convert("RGB"), own, p3))[16, 16::32]


def test_p3_stays_in_any_format_that_can_hold_it(folders, tmp_path):
    source, target = folders
    BARS.save(tmp_path / "a.ppm")
    for name, distance in [("lossy", 1), ("lossless", 0)]:
        run(
            "cjxl",
            "-d",
            distance,
            "-x",
            f"color_space={P3}",
            tmp_path / "a.ppm",
            source / f"{name}.jxl",
        )
    run("djxl", source / "lossless.jxl", tmp_path / "p3.png")
    (source / "coded.png").write_bytes(png_with(BARS, (b"cICP", bytes([12, 13, 0, 1]))))
    BARS.save(
        source / "phone.jpg",
        quality=98,
        icc_profile=Image.open(tmp_path / "p3.png").info["icc_profile"],
    )
    for name in ("jxl", "jpg"):
        assert batch(folders, format=name, **NO_CHANGE) == (4, 0, 0)
    for path in target.iterdir():
        assert np.abs(bars_in_p3(path, tmp_path) - np.array(BARS)[16, 16::32]).max() <= 6, path.name


def test_hdr_is_refused_where_it_would_be_lost(folders, tmp_path):
    source, target = folders
    BARS.save(tmp_path / "a.ppm")
    run("cjxl", "-x", "color_space=RGB_D65_202_Rel_PeQ", tmp_path / "a.ppm", source / "a.jxl")
    (source / "b.png").write_bytes(png_with(BARS, (b"cICP", bytes([9, 16, 0, 1]))))
    assert batch(folders, format="tif") == (0, 2, 0)
    assert batch(folders) == (1, 1, 0)
    assert b"cICP\x09\x10" in (target / "b.png").read_bytes()


@pytest.mark.parametrize("can_go_back", [0, 1])
def test_a_repacked_jpeg_stays_lossy(folders, tmp_path, can_go_back):
    Image.fromarray(data.coffee()).save(tmp_path / "a.jpg", quality=90)
    run(
        "cjxl",
        f"--allow_jpeg_reconstruction={can_go_back}",
        tmp_path / "a.jpg",
        folders[0] / "a.jxl",
    )
    assert batch(folders, **NO_CHANGE) == (1, 0, 0)
    before, after = ((folder / "a.jxl").stat().st_size for folder in folders)
    assert after < 1.4 * before


def test_an_exr_with_wide_primaries_keeps_its_values(folders):
    light = np.float32(BARS) / 128
    plain = cv2.imencode(".exr", light, [cv2.IMWRITE_EXR_TYPE, cv2.IMWRITE_EXR_TYPE_HALF])[
        1
    ].tobytes()
    rec_2020 = struct.pack("<I8f", 32, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
    attribute = b"chromaticities\0chromaticities\0" + rec_2020
    table = plain.index(b"screenWindowWidth") + 33  # that attribute is the last
    offsets = np.frombuffer(plain, "<u8", 2, table) + np.uint64(len(attribute))
    (folders[0] / "a.exr").write_bytes(
        plain[:8] + attribute + plain[8:table] + offsets.tobytes() + plain[table + 16 :]
    )
    assert batch(folders, **NO_CHANGE) == (1, 0, 0)
    assert attribute in (folders[1] / "a.exr").read_bytes()
    assert np.abs(cv2.imread(str(folders[1] / "a.exr"), cv2.IMREAD_UNCHANGED) - light).max() < 0.005
