# SPDX-License-Identifier: LGPL-3.0-or-later
"""A cut-out as a layer, and a background effect whose subject is the selection."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from skimage import data

from bench.score import rough_mask
from support.graph import data_buffer, filtered
from support.scenes import furry_ball

pytestmark = pytest.mark.in_gimp
DATA = Path(__file__).parents[1] / "data"


@pytest.fixture
def gimp():
    from support import gimp_images

    return gimp_images


@pytest.mark.parametrize("name", ["refine-selection", "select-texture", "scribble-select"])
def test_a_cut_out_is_a_new_layer_with_a_mask_and_clean_colours(gimp, name):
    alpha = np.float32(furry_ball()[1])
    grain = np.random.default_rng(0).normal(0, 0.02, (*alpha.shape, 1))
    photo = (0.1, 0.7, 0.2) + alpha[..., None] * (grain + np.array([0.7, -0.4, 0]))
    height, width = alpha.shape
    image, _ = gimp.new_image(np.zeros((height + 20, width + 30, 3)))
    layer = gimp.add_layer(image, photo, offset=(30, 20))
    patch = cv2.circle(np.zeros_like(alpha), (width // 2, height // 2), 25, 1, -1)
    gimp.set_selection(
        image,
        np.pad(rough_mask(alpha) if name == "refine-selection" else patch, ((20, 0), (30, 0))),
    )
    arguments = {"radius": 0}
    if name == "scribble-select":
        arguments = {"scribbles": gimp.add_layer(image, np.dstack([patch] * 4), offset=(30, 20))}
    before = gimp.stored(layer), gimp.selection_of(image)
    gimp.call(name, image, layer, output="layer", **arguments)
    assert layer.get_mask() is None

    cutout = image.get_layers()[image.get_layers().index(layer) - 1]
    assert cutout.get_offsets()[1:] == (30, 20)
    assert cutout.get_composite_space() == gimp.Gimp.LayerColorSpace.RGB_NON_LINEAR
    matte, colors = gimp.mask_of(cutout), gimp.stored(cutout)
    gimp.call(name, image, layer, output="mask", **arguments)
    np.testing.assert_array_equal(gimp.mask_of(layer), matte, strict=True)
    assert not np.isnan(matte).any()
    layer.remove_mask(gimp.Gimp.MaskApplyMode.DISCARD)
    clean = filtered(before[0], operation="edgewise:decontaminate", aux=data_buffer(matte))
    assert np.abs(colors - clean).max() < 1e-4 < np.abs(colors - photo).max() - 0.1
    assert np.array_equal(colors[matte == 1], before[0][matte == 1])
    assert np.array_equal(gimp.stored(layer), before[0])
    assert np.array_equal(gimp.selection_of(image), before[1])


def subject_in(photo):
    """It follows no edge of the photo, has a hole, and is soft on the right."""
    height, width = photo.shape[:2]
    mask = cv2.ellipse(
        np.zeros((height, width), np.float32),
        (width // 3, height // 3),
        (width // 4, height // 5),
        20,
        0,
        360,
        1,
        -1,
    )
    cv2.circle(mask, (width // 4, height // 3), height // 15, 0, -1)
    mask[:, width // 2 :] = cv2.GaussianBlur(mask, (0, 0), width / 100)[:, width // 2 :]
    return mask


def weights_of(gimp, image):
    return gimp.read(
        gimp.Gimp.Layer.new_from_visible(image, image, "").get_buffer(), 1, format="Y float"
    )[..., 0]


def test_an_exact_subject_follows_a_flip_a_turn_and_a_crop_to_the_pixel(gimp):
    photo = cv2.resize(data.coffee() / 255, (2400, 1600), interpolation=cv2.INTER_CUBIC)
    photo = np.clip(photo + np.random.default_rng(0).normal(0, 0.01, photo.shape), 0, 1)
    mask = subject_in(photo)
    image, layer = gimp.new_image(photo, gimp.Gimp.Precision.U16_NON_LINEAR)
    gimp.set_selection(image, mask)
    model = gimp.call("background-effect", image, layer, subject="selection", effect="weights")
    assert len(model) < 300_000
    gimp.Gimp.Selection.none(image)
    for change, same in [
        (lambda: None, lambda m: m),
        (lambda: image.flip(gimp.Gimp.OrientationType.HORIZONTAL), np.fliplr),
        (lambda: image.rotate(gimp.Gimp.RotationType.DEGREES90), lambda m: np.rot90(m, -1)),
        (lambda: image.crop(1100, 1700, 437, 591), lambda m: m[591:2291, 437:1537]),
    ]:
        change()
        mask = same(mask)
        assert np.abs(weights_of(gimp, image) - mask).max() < 0.011  # half a level


def test_a_guessed_subject_follows_a_flip(gimp):
    photo = np.hstack([data.coffee(), data.coffee()[:, ::-1] * 0.97]) / 255  # twins
    image, layer = gimp.new_image(np.vstack([photo, cv2.resize(data.chelsea() / 255, (1200, 200))]))
    gimp.set_selection(image, cv2.circle(np.zeros((600, 1200)), (290, 200), 200, 1, -1))
    gimp.call("background-effect", image, layer, effect="weights")
    gimp.Gimp.Selection.none(image)
    before = weights_of(gimp, image)
    assert before[:, :600].mean() > 3 * before[:, 600:].mean()
    image.flip(gimp.Gimp.OrientationType.HORIZONTAL)
    assert np.abs(weights_of(gimp, image) - np.fliplr(before)).mean() < 0.03


@pytest.mark.parametrize("radius", [12, 45])
def test_a_lens_makes_discs_in_linear_light_and_the_subject_casts_no_glow(gimp, radius):
    photo = np.full((300, 600, 3), 0.1)
    photo[148:153, 98:103] = 1  # a lamp
    photo[:, 500::2] = 0.7  # fine stripes
    photo[100:200, 250:350] = 1, 0, 0
    image, layer = gimp.new_image(photo)
    gimp.select(image, 250, 100, 100, 100)
    gimp.call("background-effect", image, layer, subject="selection", effect="lens", radius=radius)
    result = gimp.shown(image)
    assert np.abs(result - photo)[100:200, 250:350].max() < 1e-5
    assert np.ptp(result[:, :440], axis=2)[photo[:, :440, 1] > 0].max() < 2e-3
    distance = np.hypot(*(np.indices((300, 200)) - np.reshape((150, 100), (2, 1, 1))))
    disc, outside = (
        result[:, :200, 1][distance < 0.65 * radius],
        result[:, :200, 1][distance > 1.35 * radius],
    )
    assert disc.min() > 0.2
    assert np.ptp(disc) < 0.02
    assert np.abs(outside - 0.1).max() < 2e-3
    in_linear_light = (
        1.055 * ((((0.155 / 1.055) ** 2.4) + (0.755 / 1.055) ** 2.4) / 2) ** (1 / 2.4) - 0.055
    )
    assert abs(result[150, 550].mean() - in_linear_light) < 0.02


def test_a_full_selection_is_refused(gimp):
    image, layer = gimp.new_image(data.coffee() / 255)
    gimp.Gimp.Selection.all(image)
    with pytest.raises(gimp.ProcedureError, match="leaves no background"):
        gimp.call("background-effect", image, layer, subject="selection")


@pytest.mark.parametrize("name", ["version-3", "version-3-guessed"])
def test_a_stored_subject_keeps_its_look(gimp, name):
    image = gimp.Gimp.file_load(
        gimp.Gimp.RunMode.NONINTERACTIVE, gimp.as_file(DATA / f"{name}.xcf")
    )
    expected = cv2.imread(str(DATA / f"{name}.png"))[..., ::-1] / 255
    assert np.abs(gimp.shown(image) - expected).mean() < 0.002
    layer = image.get_layers()[0]
    layer.get_filters()[0].delete()
    gimp.call(
        "background-effect",
        image,
        layer,
        effect="lens",
        radius=6,
        model_file=gimp.as_file(DATA / f"{name}.model"),
    )
    assert np.abs(gimp.shown(image) - expected).mean() < 0.002
