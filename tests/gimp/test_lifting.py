# SPDX-License-Identifier: LGPL-3.0-or-later
"""Smooth Selected Texture on a texture that lies over the picture."""

import numpy as np
import pytest
from PIL import Image
from skimage import data, io

from bench.overlays import gain
from support.brushing import brush, strokes_layer
from support.gimp_images import Gimp, ProcedureError, as_file, batch, call, new_image, select, shown
from support.graph import filtered
from support.operations import DATA
from support.pictures import two_textures
from support.scans import clean_print, honeycomb, scan_of

pytestmark = pytest.mark.in_gimp

NAME = "edgewise:lift-texture"


def operations_of(layer):
    return [each.get_operation_name() for each in layer.get_filters()]


@pytest.mark.parametrize("kind", ["silk", "halftone", "paper", "film"])
def test_a_patch_is_seen_to_lie_over_everything_and_makes_it_no_worse(kind):
    scan, right, patch = scan_of(kind)
    image, layer = new_image(scan)
    select(image, *patch)
    call("smooth-texture", image, layer, method="auto")
    assert operations_of(layer) == [NAME]
    assert gain(shown(image), scan, right) > gain(filtered(scan, operation=NAME), scan, right) - 0.2


def test_a_strong_texture_with_no_picture_under_it_is_a_region():
    image, layer = new_image(two_textures())
    select(image, 10, 10, 100, 100)
    call("smooth-texture", image, layer, method="auto")
    assert operations_of(layer) == ["edgewise:smooth-texture"]


def test_a_lawn_that_fills_a_sharp_photo_and_fades_with_distance_is_a_region():
    grass = np.tile(data.grass()[::2, ::2] / 255, (2, 2))
    deviation = np.geomspace(0.06, 0.19, len(grass))[:, None]
    lawn = 0.45 + deviation * (grass - grass.mean()) / grass.std()
    image, layer = new_image(np.dstack([0.8 * lawn, lawn, 0.6 * lawn]))
    select(image, 200, 60, 100, 100)
    call("smooth-texture", image, layer, method="auto")
    assert operations_of(layer) == ["edgewise:smooth-texture"]


@pytest.mark.parametrize(
    ("photo", "stroke"),
    [
        (data.coffee, (85, 10, 95, 30, 90, 80)),
        (data.chelsea, (45, 5, 50, 25)),
        (data.rocket, (20, 10, 35, 30)),
    ],
)
def test_a_table_fur_or_sky_is_not_taken_for_a_paper(photo, stroke):
    image, layer = new_image(photo() / 255)
    brush(image, layer, strokes_layer(photo().shape, [stroke]), method="auto")
    assert operations_of(layer) == ["edgewise:smooth-texture"]


@pytest.mark.gimp_says("Files written")
def test_one_model_serves_an_album_whose_sheets_lie_at_any_angle(folders, tmp_path):
    image, layer = new_image(clean_print() + honeycomb((448, 448), 9))
    select(image, 330, 20, 80, 80)
    call(
        "smooth-texture",
        image,
        layer,
        method="lift",
        grain=0.75,
        save_model=as_file(tmp_path / "model"),
    )
    assert "grain 0.75" in (tmp_path / "model").read_text()
    right = clean_print("coffee")
    scans = {degrees: right + honeycomb(right.shape, 9, degrees) for degrees in (-11, 25, 90)}
    for degrees, scan in scans.items():
        Image.fromarray(np.uint8(np.rint(scan.clip(0, 1) * 255))).save(
            folders[0] / f"{degrees}.png"
        )
    Image.new("RGB", (200, 200), (90, 120, 30)).save(folders[0] / "plain.png")
    assert batch(folders, operation=NAME, model_file=as_file(tmp_path / "model")) == (4, 0, 1)
    for degrees, scan in scans.items():
        assert gain(io.imread(folders[1] / f"{degrees}.png") / 255, scan, right) > 10


def test_a_patch_that_cannot_teach_says_what_to_mark():
    scan = clean_print() + np.random.default_rng(0).normal(0, 0.006, (448, 448, 1))
    scan[:130, :130] = 0.5
    for patch, arguments, cause in [
        ((340, 30, 9, 9), {}, "too small"),
        ((30, 30, 50, 50), {}, "flat"),
        ((30, 300, 90, 90), {}, "full of picture"),
        ((330, 20, 80, 80), {"output": "mask"}, "no region"),
    ]:
        image, layer = new_image(scan)
        select(image, *patch)
        with pytest.raises(ProcedureError, match=cause):
            call("smooth-texture", image, layer, method="lift", **arguments)
        assert operations_of(layer) == []


def test_an_xcf_with_a_model_of_version_5_and_with_dust_keeps_its_look():
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(DATA / "version-5.xcf"))
    assert operations_of(image.get_layers()[0]) == ["edgewise:remove-dust", NAME]
    assert np.abs(shown(image) - io.imread(DATA / "version-5.png")[..., :3] / 255).mean() < 0.0015
