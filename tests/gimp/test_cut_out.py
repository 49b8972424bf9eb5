# SPDX-License-Identifier: LGPL-3.0-or-later
"""Cut Out, and the network in the background effect and the main job."""

import cv2
import numpy as np
import pytest
from skimage import data

from bench.subjects import sheet_of
from bench.texture_score import brushed, crop
from support import gimp_images as gimp
from support.graph import filtered

ASTRONAUT = np.float32(data.astronaut() / 255)
# Boxes in percent: her hair, face and suit, and the flag, the wall and the shuttle.
HER = [(38, 7, 50, 11), (38, 20, 50, 32), (15, 55, 40, 80)]
AROUND = [(3, 5, 16, 30), (62, 3, 68, 30), (77, 25, 88, 48)]
ON_HER = [[44, 25, 35, 70]]
needs_network = pytest.mark.in_gimp(network=True)


def strokes_of(shape, white, black=(), width=0.02):
    strokes = np.float32(0.5 + 0.5 * brushed(shape, white, width))
    return np.where(brushed(shape, black, width), np.float32(0), strokes)


def cut_out(photo, sheet, **arguments):
    image, layer = gimp.new_image(photo)
    gimp.call("select-subject", image, layer, scribbles=gimp.add_layer(image, sheet), **arguments)
    return gimp.selection_of(image)


def assert_is_her(mask):
    assert min(crop(mask, box).mean() for box in HER) > 0.97
    assert max(crop(mask, box).mean() for box in AROUND) < 0.03


@needs_network
def test_one_stroke_takes_the_person_and_a_second_changes_only_its_place():
    first = cut_out(ASTRONAUT, sheet_of(strokes_of(ASTRONAUT.shape, ON_HER)), network="on")
    assert_is_her(first)
    sheet = sheet_of(strokes_of(ASTRONAUT.shape, [*ON_HER, [82, 30, 82, 42]]))
    second = cut_out(ASTRONAUT, sheet, network="on")
    assert crop(second, (80, 28, 85, 45)).mean() > 0.9
    assert np.abs(crop(second - first, (0, 0, 55, 100))).max() < 0.5
    assert crop(second, (0, 0, 100, 20)).mean() < crop(first, (0, 0, 100, 20)).mean() + 0.2


@needs_network
def test_a_stroke_across_a_cup_takes_the_coffee_too():
    photo = np.float32(data.coffee() / 255)
    lines = [[37, 14, 57, 14], [48, 15, 50, 82], [20, 57, 33, 82], [75, 45, 70, 75]]
    mask = cut_out(photo, sheet_of(strokes_of(photo.shape, lines, width=0.015)), network="on")
    assert crop(mask, (38, 30, 58, 45)).mean() > 0.99 > 50 * crop(mask, (85, 0, 100, 100)).mean()


@needs_network
def test_a_rough_selection_on_a_grey_layer_that_lies_aside_gives_a_layer_with_a_mask():
    image, _ = gimp.new_image(np.zeros((560, 600), np.float32))
    layer = gimp.add_layer(image, ASTRONAUT.mean(2), offset=(50, 30))
    lasso = np.zeros((560, 600), np.float32)
    outline = np.int32(
        [[140, 0], [310, 0], [315, 220], [385, 280], [385, 511], [0, 511], [10, 240], [140, 200]]
    )
    cv2.fillPoly(lasso, [outline + (50, 30)], 1)  # noqa: RUF005
    gimp.set_selection(image, lasso)
    gimp.call("select-subject", image, layer, output="layer", network="on")
    assert_is_her(gimp.mask_of(image.get_layers()[0]))


@pytest.mark.parametrize(
    "network",
    [pytest.param("on", marks=needs_network), pytest.param("off", marks=pytest.mark.in_gimp)],
)
@pytest.mark.parametrize("seed", [1, 2])
def test_the_result_obeys_any_strokes(network, seed):
    random = np.random.default_rng(seed)
    photo = np.float32([data.coffee, data.chelsea][seed % 2]() / 255)
    lines = (random.uniform(0, 100, (7, 1, 2)) + random.normal(0, 8, (7, 3, 2))).reshape(7, 6)
    strokes = strokes_of(photo.shape, lines[:3], lines[3:], random.uniform(0.004, 0.03))
    settings = {"contrast": random.random(), "shift_edge": random.uniform(-1, 1)}
    mask = cut_out(photo, sheet_of(strokes), network=network, **settings)
    assert np.array_equal(mask[strokes != 0.5], strokes[strokes != 0.5])
    assert 0 <= mask.min() <= mask.max() <= 1


@pytest.mark.in_gimp
def test_exact_paints_change_just_their_pixels_and_hair_is_found_under_its_paint():
    photo = np.full((300, 400, 3), (0.2, 0.4, 0.7), np.float32)
    photo[100:200, 40:140] = photo[150, 140:330] = 0.9, 0.6, 0.2
    sheet = sheet_of(strokes_of(photo.shape, [[15, 50, 30, 50]]))
    plain = cut_out(photo, sheet, network="off")
    exact, expected = sheet.copy(), plain.copy()
    exact[90:120, 60:70], expected[90:120, 60:70] = (0.45, 0, 0, 1), 0
    exact[20:30, 300:320], expected[20:30, 300:320] = (0, 1, 0, 1), 1
    assert np.array_equal(cut_out(photo, exact, network="off"), expected)
    sheet[140:160, 142:330] = 0, 0.6, 1, 1
    hair = cut_out(photo, sheet, network="off")
    assert plain[150, 250:320].max() == 0
    assert hair[150, 250:320].min() > 0.5 > 5 * hair[142:147, 250:320].max()


@pytest.mark.in_gimp
def test_it_says_what_to_mark():
    image, layer = gimp.new_image(ASTRONAUT)
    with pytest.raises(gimp.ProcedureError, match="Brush over the subject"):
        gimp.call("select-subject", image, layer)
    with pytest.raises(gimp.ProcedureError, match="Black strokes only take away"):
        cut_out(ASTRONAUT, sheet_of(strokes_of(ASTRONAUT.shape, [], ON_HER)), network="off")


@needs_network
def test_one_stroke_keeps_the_person_from_the_blur_and_the_filter_needs_no_network():
    image, layer = gimp.new_image(ASTRONAUT)
    strokes = gimp.add_layer(image, sheet_of(strokes_of(ASTRONAUT.shape, ON_HER)))
    model = gimp.call("background-effect", image, layer, scribbles=strokes, network="on")
    result = filtered(ASTRONAUT, operation="edgewise:background-effect", model=model)
    assert_is_her(np.abs(result - ASTRONAUT).max(2) < 1e-5)


@needs_network
def test_protect_keeps_a_person_out_of_the_region_and_travels_in_the_model():
    image, layer = gimp.new_image(ASTRONAUT)
    strokes = gimp.add_layer(
        image, sheet_of(strokes_of(ASTRONAUT.shape, [[64, 5, 64, 30], [26, 5, 24, 30]]))
    )
    shares = []
    for protect in (False, True):
        model = gimp.call(
            "smooth-texture", image, layer, scribbles=strokes, tolerance=1.0, protect=protect
        )
        mask = filtered(
            ASTRONAUT,
            operation="edgewise:smooth-texture",
            model=model,
            tolerance=1.0,
            output_mode="mask",
        )
        shares.append([crop(mask, box).mean() for box in ((36, 7, 52, 32), AROUND[1])])
        layer.get_filters()[0].delete()
    assert shares[0][0] > 0.2 > 10 * shares[1][0], shares
    assert shares[1][1] > 0.9


def brushes_in_the_dialog():
    from support.dialog import use_dialog

    def act(user):
        user.paint((225, 128), (180, 358))
        user.settle()
        assert "only a small place" not in user.text("status")
        user.keys("x")
        user.paint((165, 330), (166, 330))
        user.settle()
        assert "only a small place" in user.text("status")
        user.keys("ctrl+z", "x")
        user.settle()
        assert "only a small place" not in user.text("status")
        user.click(user.within("Exact −"))  # noqa: RUF001
        user.paint((100, 400), (110, 400))
        user.keys("x")
        user.paint((480, 30), (490, 30))
        user.settle()
        user.ok()

    image, layer = gimp.new_image(ASTRONAUT)
    use_dialog("select-subject", image, layer, act)
    mask = gimp.selection_of(image).copy()
    assert [mask[400, 105], mask[380, 105], mask[30, 485], mask[50, 485]] == [0, 1, 1, 0]
    mask[385:415, 85:125] = 1
    assert_is_her(mask)


def test_the_dialog(weights, tmp_path):
    from support.gui import run_job

    run_job(brushes_in_the_dialog, tmp_path, EDGEWISE_NETWORK=str(weights))
