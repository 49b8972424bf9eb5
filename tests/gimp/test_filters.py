# SPDX-License-Identifier: LGPL-3.0-or-later
"""The filters as GIMP's own drawable filters."""

from pathlib import Path

import numpy as np
import pytest
from skimage import data, io

from support.gimp_images import Gimp, add_layer, as_file, new_filter, new_image, shown, stored
from support.graph import Graph, filtered, to_buffer
from support.operations import REQUIRED

pytestmark = pytest.mark.in_gimp

PHOTO = data.chelsea() / 255
SETTINGS = {
    "edgewise:guided-filter": {
        "radius": 20,
        "smoothing": 0.07,
        "guide": "luminance",
        "subsample": 2,
        "device": "cpu",
    },
    "edgewise:texture-filter": {
        "threshold": 25.3,
        "window-long": 6,
        "window-short": 3,
        "pre-blur": 0.7,
        "device": "opencl",
    },
}
MORE_SETTINGS = {
    "edgewise:bilateral": {"spatial-sigma": 6.5, "range-sigma": 9.1, "iterations": 2},
    "edgewise:cartoon": {"scale": 1.5, "levels": 6, "edge-sensitivity": 0.97},
    "edgewise:weighted-median": {"radius": 3, "models": "uniform", "model-count": 8},
    "edgewise:weighted-mode": {"smoothing": 0.07, "weights": "domain-transform"},
    "edgewise:jpeg-cleanup": {"strength": 0.7},
    "edgewise:detail": {"amount": -0.3, "radius": 5, "base": "bilateral"},
    "edgewise:dehaze": {"strength": 1.7, "radius": 9, "output-mode": "image"},
    "edgewise:background-effect": {"effect": "desaturate", "strength": 0.6}
    | REQUIRED["edgewise:background-effect"],
}


@pytest.mark.parametrize("settings", [SETTINGS, MORE_SETTINGS], ids=["guided", "others"])
def test_a_live_filter_shows_the_operation_and_survives_saving(settings, tmp_path):
    for operation, chosen in settings.items():
        image, layer = new_image(PHOTO)
        layer.append_filter(new_filter(layer, operation, chosen))
        result = shown(image)
        assert np.abs(result - filtered(PHOTO, operation=operation, **chosen)).max() < 1e-4, (
            operation
        )
        Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(tmp_path / "a.xcf"), None)
        reopened = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(tmp_path / "a.xcf"))
        assert len(reopened.get_layers()[0].get_filters()) == 1
        assert np.abs(shown(reopened) - result).max() < 1e-6, operation


@pytest.mark.parametrize(
    ("file", "settings"),
    [("filters", SETTINGS), ("more-filters", MORE_SETTINGS)],
    ids=["guided", "others"],
)
def test_the_filters_in_an_xcf_of_the_first_release_keep_their_settings(file, settings):
    path = Path(__file__).parents[1] / "data" / f"version-1-{file}.xcf"
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(path))
    configs = {f.get_operation_name(): f.get_config() for f in image.get_layers()[0].get_filters()}
    for operation, saved in settings.items():
        assert {name: configs[operation].get_property(name) for name in saved} == pytest.approx(
            saved
        )


def test_the_joint_filter_takes_another_layer_as_its_guide():
    other = data.coffee()[:300, :451] / 255
    image, guide = new_image(PHOTO)
    layer = add_layer(image, other)
    joint = new_filter(layer, "edgewise:joint-guided-filter", {})
    joint.set_aux_input("aux", guide)
    layer.merge_filter(joint)
    expected = Graph(to_buffer(other), "edgewise:joint-guided-filter")
    expected.connect_aux(to_buffer(PHOTO))
    assert np.abs(stored(layer) - expected.render(channels=3)).max() < 1e-4


def test_the_filters_of_version_0_2_keep_their_look():
    """The result is of 800 x 600 pixels, as the cartoon then enlarges, and is kept at a quarter."""
    folder = Path(__file__).parents[1] / "data"
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(folder / "version-0.2-filters.xcf"))
    names = [live.get_operation_name() for live in image.get_layers()[0].get_filters()]
    assert names == [f"edgewise:{n}" for n in ("cartoon-drawing", "texture-filter", "jpeg-repair")]
    look = shown(image, 1).reshape(150, 4, 200, 4).mean(axis=(1, 3))
    assert np.abs(look - io.imread(folder / "version-0.2-filters.png") / 255).mean() < 0.002
