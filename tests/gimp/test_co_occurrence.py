# SPDX-License-Identifier: LGPL-3.0-or-later
"""plug-in-edgewise-co-occurrence, from Python in real GIMP."""

import numpy as np
import pytest
from skimage import data

from reference.cooccurrence import grey_filter
from support.gimp_images import (
    Gimp,
    ProcedureError,
    add_layer,
    as_file,
    call,
    new_image,
    select,
    selection_of,
    shown,
    stored,
)
from support.graph import filtered
from support.pictures import GRASS, SAND, contrast, noise, to_8_bits, two_textures

pytestmark = pytest.mark.in_gimp

TEXTURES = two_textures()
PATCH = (10, 10, 32, 32)
FAR_LEFT, RIGHT = np.s_[150:, 80:190], np.s_[:, 200:]


def assert_only_the_left_is_smoothed(result, before=TEXTURES):
    assert contrast(result[FAR_LEFT]) <= 0.15 * contrast(before[FAR_LEFT])
    assert np.abs(result - before)[RIGHT].mean() <= 0.005


@pytest.mark.parametrize(
    "colors",
    [(GRASS, SAND), ([0.3], [0.6]), ([0.35] * 3, [0.6] * 3)],
    ids=["color", "grey", "dull"],
)
def test_a_small_selection_smooths_its_texture_everywhere_and_survives_saving(colors, tmp_path):
    before = two_textures(400, 300, *colors)
    channels = before.shape[2]
    image, layer = new_image(before)
    select(image, *PATCH)
    call("co-occurrence", image, layer)
    result = shown(image, channels)
    assert_only_the_left_is_smoothed(result, before)

    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(tmp_path / "a.xcf"), None)
    reopened = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(tmp_path / "a.xcf"))
    (layer,) = reopened.get_layers()
    assert [live.get_operation_name() for live in layer.get_filters()] == ["edgewise:co-occurrence"]
    assert np.array_equal(stored(layer, channels), before.astype(np.float32))
    assert np.array_equal(shown(reopened, channels), result)


def test_figure_3_the_learning_region_decides_what_is_smoothed():
    steps = np.repeat([0.1, 0.3, 0.5, 0.7, 0.9], 100)
    before = to_8_bits(steps + noise((200, 500), 0.02))

    def after_learning_from(*region):
        image, layer = new_image(before)
        if region:
            select(image, *region)
        call("co-occurrence", image, layer)
        result = shown(image, 1)[..., 0]
        noise_left = [contrast(result[:, x + 30 : x + 70]) / 0.02 for x in range(0, 500, 100)]
        edges_left = np.diff(result.mean(0))[99::100] / 0.2
        return np.array(noise_left), edges_left

    noise_left, edges_left = after_learning_from()
    assert all(noise_left < 0.2)
    assert all(edges_left > 0.85)

    noise_left, edges_left = after_learning_from(120, 20, 60, 60)
    assert noise_left[1] < 0.2
    assert all(noise_left[[0, 2, 3, 4]] > 0.95)
    assert all(edges_left > 0.95)

    noise_left, edges_left = after_learning_from(298, 0, 4, 200)
    assert all(noise_left[[2, 3]] < 0.2)
    assert all(noise_left[[0, 1, 4]] > 0.95)
    assert edges_left[2] < 0.3
    assert all(edges_left[[0, 1, 3]] > 0.95)


def test_a_feathered_selection_counts_by_weight_and_stays_as_it_was():
    before = two_textures(120, 80, [0.4], [0.55])[..., 0]
    image, layer = new_image(before)
    select(image, 20, 15, 40, 50)
    Gimp.Selection.feather(image, 20)
    weights = selection_of(image)
    Gimp.context_set_feather(True)
    exact = {"clusters": 256, "softness": 0.0, "selectivity": 0.0, "iterations": 1}
    call("co-occurrence", image, layer, **exact)

    assert np.abs(shown(image, 1)[..., 0] - grey_filter(before, selection=weights)).max() < 2e-3
    assert np.array_equal(selection_of(image), weights)
    assert image.get_channels() == []
    assert image.get_selected_layers() == [layer]


def test_without_a_selection_it_is_the_plain_operation():
    photo = data.chelsea() / 255
    image, layer = new_image(photo)
    call("co-occurrence", image, layer, radius=4, rolling=True)
    assert layer.get_filters()[0].get_config().get_property("model") == ""
    assert np.abs(shown(image) - filtered(photo, radius=4, rolling=True)).max() < 1e-4


def test_the_live_filter_can_be_edited():
    image, layer = new_image(TEXTURES)
    select(image, *PATCH)
    call("co-occurrence", image, layer, radius=1, learn_radius=7, iterations=1)
    assert contrast(shown(image)[FAR_LEFT]) > 0.5 * contrast(TEXTURES[FAR_LEFT])
    (live,) = layer.get_filters()
    live.get_config().set_property("radius", 8)
    live.get_config().set_property("iterations", 4)
    live.update()
    assert_only_the_left_is_smoothed(shown(image))


@pytest.mark.parametrize("precision", ["U8_NON_LINEAR", "U16_LINEAR", "FLOAT_LINEAR"])
def test_merge_changes_the_pixels(precision):
    image, layer = new_image(TEXTURES, getattr(Gimp.Precision, precision))
    select(image, *PATCH)
    call("co-occurrence", image, layer, merge=True)
    assert layer.get_filters() == []
    assert_only_the_left_is_smoothed(stored(layer))
    assert selection_of(image).sum() == 32 * 32


def test_a_model_means_the_same_colors_under_another_profile():
    image, layer = new_image(TEXTURES)
    select(image, *PATCH)
    wide = image.duplicate()
    adobe_rgb = Gimp.ColorProfile.new_rgb_adobe()
    wide.convert_color_profile(adobe_rgb, Gimp.ColorRenderingIntent.RELATIVE_COLORIMETRIC, False)
    call("co-occurrence", wide, wide.get_layers()[0], source=layer)
    call("co-occurrence", image, layer)
    assert wide.get_color_profile().is_equal(adobe_rgb)
    assert np.abs(shown(wide) - shown(image)).mean() < 0.005
    assert contrast(shown(wide)[FAR_LEFT]) <= 0.15 * contrast(TEXTURES[FAR_LEFT])


def test_a_linear_profile_gives_the_same_picture():
    image, layer = new_image(data.chelsea() / 255)
    linear = image.duplicate()
    profile = Gimp.ColorProfile.new_rgb_srgb_linear()
    linear.convert_color_profile(profile, Gimp.ColorRenderingIntent.RELATIVE_COLORIMETRIC, False)
    call("co-occurrence", linear, linear.get_layers()[0])
    call("co-occurrence", image, layer)
    assert np.abs(shown(linear) - shown(image)).mean() < 1e-3


def test_an_offset_layer_in_a_group_learns_from_what_lies_under_the_selection():
    image, _ = new_image(np.zeros((400, 700, 3)))
    group = Gimp.GroupLayer.new(image, "group")
    image.insert_layer(group, None, 0)
    layer = add_layer(image, TEXTURES, offset=(250, 60), parent=group)
    select(image, 230, 50, 60, 50)
    for target in (layer, group):
        call("co-occurrence", image, target)
        assert_only_the_left_is_smoothed(shown(image)[60:360, 250:650])
        target.get_filters()[0].delete()


def test_it_learns_from_what_earlier_live_filters_show():
    image, layer = new_image(1 - TEXTURES)
    layer.append_filter(Gimp.DrawableFilter.new(layer, "gegl:invert-gamma", "invert"))
    select(image, *PATCH)
    call("co-occurrence", image, layer)
    assert_only_the_left_is_smoothed(shown(image))
    assert len(layer.get_filters()) == 2
    assert Gimp.get_images() == [image]


def test_a_layer_mask_is_filtered_in_place():
    before = two_textures(400, 300, [0.3], [0.6])
    image, layer = new_image(before)
    mask = layer.create_mask(Gimp.AddMaskType.COPY)
    layer.add_mask(mask)
    before = stored(mask, 1)
    select(image, *PATCH)
    call("co-occurrence", image, mask)
    assert_only_the_left_is_smoothed(stored(mask, 1), before)
    assert layer.get_edit_mask()


@pytest.mark.parametrize("selected", [True, False], ids=["selection", "swatch"])
def test_it_learns_from_another_image(selected):
    other, source = new_image(two_textures(200, 100, SAND if selected else GRASS, GRASS, seed=2))
    if selected:
        select(other, 130, 30, 40, 40)
    # Of a swatch, only its colours are known. What is to stay must lie far from all of them.
    before = TEXTURES if selected else two_textures(right=(0.5, 0.6, 0.85))
    image, layer = new_image(before)
    select(image, 300, 10, 32, 32)
    call("co-occurrence", image, layer, source=source)
    assert_only_the_left_is_smoothed(shown(image), before)


def test_a_job_that_cannot_be_done_says_why_and_touches_nothing(tmp_path):
    image, layer = new_image(TEXTURES)
    clear = add_layer(image, np.zeros((50, 50, 4)))
    aside = add_layer(image, TEXTURES[:20, :20], offset=(100, 100))
    locked = add_layer(image, TEXTURES[:20, :20])
    locked.set_name("50% <b>%s</b>")
    locked.set_lock_content(True)
    group = Gimp.GroupLayer.new(image, "group")
    image.insert_layer(group, None, 0)
    select(image, *PATCH)
    image.clean_all()
    for drawables, arguments, cause in [
        (clear, {}, "only transparent pixels"),
        (aside, {}, "selection lies outside"),
        (locked, {}, "“50% <b>%s</b>” are locked"),
        (group, {"merge": True}, "layer group"),
        ([layer, aside], {}, "exactly one layer"),
        (new_image(TEXTURES)[1], {}, "another image"),
        (layer, {"source": aside, "model_file": as_file(tmp_path)}, "not both"),
    ]:
        with pytest.raises(ProcedureError, match=cause):
            call("co-occurrence", image, drawables, **arguments)
        assert not image.is_dirty()
    assert selection_of(image).sum() == 32 * 32
