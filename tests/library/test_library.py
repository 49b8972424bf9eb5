# SPDX-License-Identifier: LGPL-3.0-or-later
"""The library as it is installed: the manual's example, its results, and its errors."""

import ctypes
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from skimage import data

from support.graph import filtered, to_buffer
from support.scans import scan_of

STAGE = Path(os.environ["EDGEWISE_BUILD"]).parent / "stage"
MANUAL = (Path(__file__).parents[2] / "docs" / "library.md").read_text()
LIBRARY = next(STAGE.rglob("libedgewise.so"))
PHOTO = np.float32(data.astronaut()[:200, :300] / 255)


class Image(ctypes.Structure):
    _fields_ = (
        ("pixels", ctypes.c_void_p),
        *((name, ctypes.c_int) for name in ("width", "height", "channels")),
        ("stride", ctypes.c_size_t),
    )


def call(name, *arguments):
    def to_c(value):
        if isinstance(value, np.ndarray):
            height, width, channels = value.shape
            value = Image(value.ctypes.data, width, height, channels, value.strides[0] // 4)
        if isinstance(value, tuple):
            return (ctypes.c_int * 4)(*value)
        if isinstance(value, Image):
            return ctypes.pointer(value)
        return ctypes.c_double(value) if isinstance(value, float) else value

    function = ctypes.CDLL(LIBRARY)[f"edgewise_{name}"]
    function.restype = ctypes.c_char_p
    failure = function(*map(to_c, arguments), None)
    return failure and failure.decode()


def test_the_manuals_example_builds_with_pkg_config_and_prints_what_it_says(tmp_path):
    (tmp_path / "example.c").write_text(re.search(r"```c\n(.*?)```", MANUAL, re.DOTALL)[1])
    command = re.search(r"^cc .*", MANUAL, re.MULTILINE)[0] + " -Wall -Wextra -Wpedantic -Werror"
    places = {"PKG_CONFIG_LIBDIR": LIBRARY.parent / "pkgconfig", "LD_LIBRARY_PATH": LIBRARY.parent}
    printed = subprocess.check_output(
        f"{command} && ./example", shell=True, cwd=tmp_path, env=os.environ | places, text=True
    )
    assert f"It prints `{printed.strip()}`" in MANUAL


def test_it_exports_what_the_manual_lists_and_nothing_of_the_core():
    symbols = subprocess.check_output(["nm", "-DCj", "--defined-only", LIBRARY], text=True)
    ours = {symbol for symbol in symbols.splitlines() if "edgewise" in symbol}
    assert ours == set(re.findall(r"^\| `(edgewise_\w+)`", MANUAL, re.MULTILINE))


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("co_occurrence", {"radius": 5, "iterations": 2}),
        ("texture_filter", {"threshold": 20.5}),
        ("bilateral", {"spatial_sigma": 2.0, "range_sigma": 9.0}),
        ("bilateral", {"spatial_sigma": 100.0, "range_sigma": 9.0}),
        ("weighted_median", {"radius": 4, "smoothing": 0.125}),
        ("guided_filter", {"radius": 4, "smoothing": 0.125}),
        ("smooth_texture", {"size": 6.0, "amount": 0.75}),
    ],
)
def test_it_gives_the_operations_result_even_in_place(name, settings, channels):
    colors = PHOTO[..., : 3 if channels > 2 else 1]
    image = colors if channels % 2 else np.dstack([colors, PHOTO[::-1, :, 0]])
    expected = filtered(image, operation="edgewise:" + name.replace("_", "-"), **settings)
    padded = np.pad(image, [(0, 0), (0, 7), (0, 0)], constant_values=9)
    view = padded[:, :-7]
    images = {"guided_filter": (view, None, view), "smooth_texture": (view, view, None)}
    assert call(name, *images.get(name, (view, view)), *settings.values()) is None
    # The two round sRGB's matrix differently, which moves a few pixels to another learned colour.
    assert np.abs(view - expected).mean() < (1e-3 if name == "co_occurrence" else 1e-5)
    assert np.all(padded[:, -7:] == 9)


@pytest.mark.parametrize(
    ("name", "kind", "settings"),
    [
        ("lift_texture", "silk", {"pattern": 0.75, "grain": 0.5}),
        ("remove_dust", "dust", {"sensitivity": 0.75, "size": 20.0}),
    ],
)
def test_a_scan_is_restored_as_by_the_operation(name, kind, settings):
    scan = scan_of(kind)[0]
    result = np.empty_like(scan)
    assert call(name, scan, result, *[None] * (kind == "silk"), *settings.values()) is None
    expected = filtered(scan, operation="edgewise:" + name.replace("_", "-"), **settings)
    assert np.abs(result - expected).max() < 1e-4 < np.abs(result - scan).mean()


def test_lifting_refuses_a_patch_that_is_too_small():
    assert "too small" in call("lift_texture", PHOTO, np.empty_like(PHOTO), (9, 9, 4, 4), 1.0, 1.0)


def test_a_guide_lends_its_edges():
    guide, result = PHOTO[::-1].copy(), np.empty_like(PHOTO)
    assert call("guided_filter", PHOTO, guide, result, 4, 0.125) is None
    operation = {"operation": "edgewise:joint-guided-filter", "aux": to_buffer(guide)}
    assert np.abs(result - filtered(PHOTO, **operation, radius=4, smoothing=0.125)).max() < 1e-5


def test_a_patch_chooses_the_texture():
    image = np.full((300, 400, 3), (0.3, 0.4, 0.7), np.float32)
    image[:, 200:] = (0.7, 0.5, 0.2)
    image += np.random.default_rng(0).normal(0, 0.04, (300, 400, 1))
    result = np.empty_like(image)
    assert call("smooth_texture", image, result, (40, 100, 80, 80), 0.0, 1.0) is None
    assert result[:, :180, 0].std() < 0.01
    assert np.abs(result - image)[:, 220:].max() < 1e-4


@pytest.mark.parametrize(
    ("image", "patch", "size", "cause"),
    [
        (None, None, 0.0, "The input has no pixels."),
        (PHOTO[:100], None, 0.0, "size and the channels of the input"),
        (Image(PHOTO.ctypes.data, 300, -1, 3, 0), None, 0.0, "width and height of the input"),
        (Image(PHOTO.ctypes.data, 300, 200, 5, 0), None, 0.0, "1 to 4 channels"),
        (Image(PHOTO.ctypes.data, 300, 200, 3, 899), None, 0.0, "shorter than a row"),
        (PHOTO, None, np.nan, "The size must be from 0 to 1000, not nan."),
        (PHOTO, (290, 0, 2**31 - 1, 9), 0.0, "width must be from 1 to 10"),
        (np.ones_like(PHOTO), (0, 0, 50, 50), 0.0, "one flat color"),
    ],
)
def test_an_error_names_its_cause_and_leaves_the_output(image, patch, size, cause):
    output = np.full_like(PHOTO, 7)
    assert cause in call("smooth_texture", image, output, patch, size, 1.0)
    assert np.all(output == 7)
