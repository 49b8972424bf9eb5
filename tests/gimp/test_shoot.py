# SPDX-License-Identifier: LGPL-3.0-or-later
"""One model over many photos."""

import cv2
import numpy as np
import pytest
from PIL import Image
from skimage import data, io

from support.gimp_images import Gimp, as_file, batch, call, new_image, select, shown
from support.graph import filtered
from support.operations import DATA

pytestmark = pytest.mark.in_gimp

NAME = "edgewise:smooth-texture"
COFFEE = np.float32(data.coffee() / 255)
# Another shot: nearer, darker, and from a little aside.
CORNERS = np.float32([[0, 0], [600, 0], [600, 400], [0, 400]])
SEEN = np.float32([[60, 0], [600, 30], [570, 400], [10, 350]])
SHOT = 0.93 * cv2.warpPerspective(COFFEE, cv2.getPerspectiveTransform(SEEN, CORNERS), (600, 400))


def table_model(**arguments):
    image, layer = new_image(COFFEE)
    select(image, 500, 40, 80, 100)
    return call("smooth-texture", image, layer, **arguments)


def changed_share(photo, **settings):
    return (np.abs(filtered(photo, operation=NAME, **settings) - photo).max(2) > 0.002).mean()


def test_a_model_finds_another_shot_and_leaves_other_scenes_alone():
    model = table_model()
    assert changed_share(SHOT, model=model) > 0.2
    for photo in (data.astronaut(), data.chelsea(), data.rocket(), data.stereo_motorcycle()[0]):
        assert changed_share(np.float32(photo / 255), model=model) <= 0.03


@pytest.mark.gimp_says("Files written|texture is not in the layer")
def test_a_batch_copies_and_counts_the_files_without_the_texture(folders, tmp_path):
    table_model(save_model=as_file(tmp_path / "model"))
    source, target = folders
    Image.fromarray(np.uint8(SHOT * 255)).save(source / "shot.jpg")
    Image.fromarray(data.astronaut()).save(source / "portrait.jpg")
    job = {"operation": NAME, "model_file": as_file(tmp_path / "model")}
    assert batch(folders, **job) == (2, 0, 1)
    assert (target / "portrait.jpg").read_bytes() == (source / "portrait.jpg").read_bytes()
    before, after = (np.array(Image.open(folder / "shot.jpg")) / 255 for folder in folders)
    expected = filtered(before, operation=NAME, model=(tmp_path / "model").read_text())
    assert np.abs(after - expected).mean() < 0.6 * np.abs(before - expected).mean()
    assert batch(folders, format="png", **job) == (2, 0, 1)
    assert Image.open(target / "portrait.png").format == "PNG"

    image, layer = new_image(data.astronaut() / 255)
    call("smooth-texture", image, layer, model_file=job["model_file"])
    assert np.abs(shown(image) - data.astronaut() / 255).max() < 1e-6


@pytest.mark.gimp_says("texture is not in the layer")
@pytest.mark.parametrize("order", [1, -1])
def test_a_file_is_filtered_if_any_of_its_layers_has_the_texture(order, folders, tmp_path):
    table_model(save_model=as_file(tmp_path / "model"))
    pages = [Image.fromarray(np.uint8(SHOT * 255)), Image.fromarray(data.astronaut())][::order]
    pages[0].save(folders[0] / "a.tif", save_all=True, append_images=pages[1:])
    assert batch(folders, operation=NAME, model_file=as_file(tmp_path / "model")) == (1, 0, 0)


def test_a_model_carries_its_settings_and_a_script_gets_its_own(tmp_path):
    model = table_model(look="calm", amount=0.7, save_model=as_file(tmp_path / "model"))
    assert model.startswith("edgewise-texture-model 4\nsettings 5\namount 0.7\n")
    assert "\nlook calm\n" in model
    image, layer = new_image(SHOT)
    call("smooth-texture", image, layer, model_file=as_file(tmp_path / "model"))
    assert np.abs(shown(image) - filtered(SHOT, operation=NAME, model=model)).max() < 1e-5
    assert layer.get_filters()[0].get_config().get_property("look") == "remove"


@pytest.mark.parametrize("name", ["calm", "even", "color", "subject"])
def test_an_xcf_with_a_model_of_version_4_keeps_its_look(name):
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(DATA / "version-4.xcf"))
    for layer in image.get_layers():
        layer.set_visible(layer.get_name() == name)
    expected = io.imread(DATA / f"version-4-{name}.png")[..., :3] / 255
    assert np.abs(shown(image) - expected).mean() < 0.001
