# SPDX-License-Identifier: LGPL-3.0-or-later
"""plug-in-edgewise-smooth-texture, from Python in real GIMP."""

import cv2
import numpy as np
import pytest
from skimage import io

from support.gimp_images import (
    Gimp,
    ProcedureError,
    add_layer,
    as_file,
    call,
    new_image,
    paint,
    select,
    selection_of,
    shown,
    stored,
)
from support.operations import DATA
from support.pictures import GRASS, SAND, contrast, noise, two_textures
from support.scenes import grain, lawn, strokes

pytestmark = pytest.mark.in_gimp

TEXTURES = two_textures().astype(np.float32)
PATCH = (10, 10, 40, 40)
LEFT, RIGHT = np.s_[:, :196], np.s_[:, 204:]
WHITE, BLACK = (1, 1, 1), (0, 0, 0)


def smoothed_image(photo, patch=PATCH, marks=None, **arguments):
    image, layer = new_image(photo)
    if patch:
        select(image, *patch)
    if marks is not None:
        arguments["scribbles"] = add_layer(image, marks)
        arguments["scribbles"].set_visible(False)
    call("smooth-texture", image, layer, **arguments)
    return image


def is_gone(result, before, where):
    return contrast(result[where]) < 0.2 * contrast(before[where])


def is_kept(result, before, where):
    return np.abs(result - before)[where].max() < 1e-4


def assert_only_the_left_is_smoothed(result, before=TEXTURES):
    assert is_gone(result, before, LEFT)
    assert is_kept(result, before, RIGHT)


@pytest.mark.parametrize("colors", [(GRASS, SAND), ([0.3], [0.6])], ids=["color", "grey"])
def test_the_live_filter_survives_saving_and_the_selection_stays(colors, tmp_path):
    before = two_textures(400, 300, *colors)
    channels = before.shape[2]
    image = smoothed_image(before)
    result = shown(image, channels)
    assert_only_the_left_is_smoothed(result, before)
    assert selection_of(image).sum() == 40 * 40

    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(tmp_path / "a.xcf"), None)
    reopened = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(tmp_path / "a.xcf"))
    assert np.array_equal(stored(reopened.get_layers()[0], channels), before.astype(np.float32))
    assert np.array_equal(shown(reopened, channels), result)


@pytest.mark.parametrize("zoom", [1, 6])
def test_the_defaults_are_right_at_any_size(zoom):
    scene = lawn(zoom)
    image = smoothed_image(scene.photo, scene.patch)
    result = shown(image)
    error = np.abs(result - scene.clean).max(axis=2)
    margin = np.ones((8 * zoom + 1,) * 2)
    well_inside = cv2.erode(np.uint8(scene.grass), margin) > 0
    well_outside = cv2.dilate(np.uint8(scene.grass | scene.whiskers), margin) == 0
    # The shading is part of the clean picture, and the straw is not.
    assert (
        error[well_inside].mean()
        < 0.25 * np.abs(scene.photo - scene.clean).max(2)[well_inside].mean()
    )
    assert error[well_inside].max() < 0.1
    assert is_kept(result, scene.photo, well_outside)
    change = np.abs(result - scene.photo).max(axis=2)
    assert (change[scene.whiskers] < 0.05).mean() > 0.9
    assert (change[~scene.grass] < 0.05).mean() > 0.995
    assert (error[scene.grass & ~well_inside] < 0.1).mean() > 0.9, "a halo, or a rough seam"


@pytest.mark.parametrize("patch", [(50, 50, 250, 250), None], ids=["one", "all"])
def test_bold_writing_stays_on_a_coarse_paper(patch):
    ink = cv2.putText(np.zeros((900, 1200), np.uint8), "a b c", (500, 500), 0, 1.5, 1, 3) > 0
    page = np.where(ink, 0.15, 0.8 + 0.04 * grain(ink.shape, (5, 1.5), 1))[..., None]
    result = shown(smoothed_image(page, patch), 1)
    assert is_gone(np.diff(result, axis=0), np.diff(page, axis=0), np.s_[600:])
    assert np.abs(result - page)[ink].max() < 0.02
    assert np.abs(result - 0.8)[~ink].max() < 0.2


def test_the_region_follows_a_flip_a_turn_and_a_crop():
    """A black stroke took away one of two pieces that look alike."""
    before = np.hstack([TEXTURES, two_textures(seed=2)[:, :200]]).astype(np.float32)
    marks = strokes(before.shape, (BLACK, (500, 50), (500, 250)))
    image = smoothed_image(before, marks=marks)
    Gimp.Selection.none(image)
    first = shown(image)
    assert_only_the_left_is_smoothed(first, before)
    for change, follow in [
        (lambda: image.flip(Gimp.OrientationType.HORIZONTAL), np.fliplr),
        (lambda: image.rotate(Gimp.RotationType.DEGREES270), np.rot90),
        (lambda: image.crop(200, 470, 33, 71), lambda a: a[71:541, 33:233]),
    ]:
        change()
        before, first = follow(before), follow(first)
        layer = image.get_layers()[-1]
        assert np.array_equal(stored(layer), before)
        assert np.abs(shown(image) - first).mean() < 0.002


def test_white_strokes_add_and_need_no_selection():
    three = np.hstack([TEXTURES, two_textures(left=(0.3, 0.4, 0.8), seed=2)[:, :200]])
    on_blue = strokes(three.shape, (WHITE, (500, 50), (500, 250)))
    blue, sand = np.s_[:, 404:], np.s_[:, 204:396]
    for patch in (PATCH, None):
        result = shown(smoothed_image(three, patch, on_blue))
        assert is_gone(result, three, blue)
        assert is_kept(result, three, sand)
        assert (is_gone if patch else is_kept)(result, three, LEFT)


def test_a_black_stroke_spares_a_spot_within_the_texture():
    marks = strokes(TEXTURES.shape, (BLACK, (100, 200), (130, 200)), width=21)
    result = shown(smoothed_image(TEXTURES, marks=marks))
    assert is_kept(result, TEXTURES, np.s_[195:205, 100:130])
    assert is_gone(result, TEXTURES, np.s_[:150, :196])


def test_a_model_serves_other_shots_in_any_encoding_and_in_batch(tmp_path):
    image, layer = new_image(TEXTURES)
    select(image, *PATCH)
    path = tmp_path / "gräs 'n' \"sand\".model"
    model = call("smooth-texture", image, layer, save_model=as_file(path))
    assert path.read_text() == model

    other = 0.95 * two_textures(seed=2)
    for encoding in ("ascii", "utf-8-sig", "utf-16"):
        path.write_text(model, encoding, newline="\r\n")
        # The selection lies on the other texture, and has no say.
        image = smoothed_image(other, (300, 10, 40, 40), model_file=as_file(path))
        assert_only_the_left_is_smoothed(shown(image), other)

    (tmp_path / "in").mkdir()
    io.imsave(tmp_path / "in" / "a.png", np.uint8(np.rint(other * 255)))
    folders = {"input_folder": as_file(tmp_path / "in"), "output_folder": as_file(tmp_path / "out")}
    counts = call("batch", operation="edgewise:smooth-texture", model_file=as_file(path), **folders)
    assert counts == (1, 0, 0)
    assert_only_the_left_is_smoothed(
        *(io.imread(tmp_path / folder / "a.png")[..., :3] / 255 for folder in ("out", "in"))
    )


def test_it_takes_a_model_of_version_1(tmp_path):
    image, layer = new_image(two_textures(seed=2))
    select(image, *PATCH)
    call("learn", image, layer, model_file=as_file(tmp_path / "old"))
    image = smoothed_image(TEXTURES, None, model_file=as_file(tmp_path / "old"))
    assert_only_the_left_is_smoothed(shown(image))


@pytest.mark.parametrize("selected", [True, False], ids=["selection", "swatch"])
def test_it_learns_from_another_image(selected):
    other, source = new_image(two_textures(200, 100, SAND if selected else GRASS, GRASS, seed=2))
    if selected:
        select(other, 130, 30, 40, 40)
    assert_only_the_left_is_smoothed(shown(smoothed_image(TEXTURES, None, source=source)))


def test_the_filter_follows_painting_on_its_layer():
    image = smoothed_image(TEXTURES)
    painted = TEXTURES.copy()
    painted[150:230, 60:140] = np.add((0.3, 0.4, 0.8), noise((80, 80, 3), 0.06))
    paint(image.get_layers()[0], painted)
    result = shown(image)
    assert is_kept(result, painted, np.s_[154:226, 64:136])
    assert is_gone(result, painted, np.s_[:140, :196])


def test_a_layer_with_holes_and_an_offset_is_merged():
    alpha = np.ones((300, 400, 1))
    alpha[100:200, 50:300] = 0
    image, _ = new_image(np.zeros((400, 700, 3)), Gimp.Precision.U16_NON_LINEAR)
    layer = add_layer(image, np.dstack([TEXTURES, alpha]), offset=(250, 60))
    select(image, 230, 50, 60, 50)
    call("smooth-texture", image, layer, merge=True)
    result = stored(layer, 4)
    assert layer.get_filters() == []
    assert np.array_equal(result[..., 3:], alpha)
    assert_only_the_left_is_smoothed(result[200:, :, :3], TEXTURES[200:])


def test_odd_patches_give_what_they_suggest():
    assert_only_the_left_is_smoothed(shown(smoothed_image(TEXTURES, (90, 90, 1, 1))))
    for patch in [(170, 100, 60, 60), (0, 0, 400, 300), None]:
        result = shown(smoothed_image(TEXTURES, patch))
        assert is_gone(result, TEXTURES, LEFT), patch
        assert is_gone(result, TEXTURES, RIGHT), patch
        assert (result[:, 202] - result[:, 197])[:, 0].mean() > 0.9 * (SAND[0] - GRASS[0]), patch


def test_a_job_that_cannot_be_done_says_why_and_touches_nothing(tmp_path):
    image, layer = new_image(TEXTURES)
    clear = add_layer(image, np.zeros((80, 80, 4)))
    flat = add_layer(image, np.where(np.arange(400)[:, None] < 200, 0.5, TEXTURES))
    aside = add_layer(image, TEXTURES[:20, :20], offset=(100, 100))
    (tmp_path / "damaged").write_text((DATA / "version-2.model").read_text()[:-30])
    select(image, *PATCH)
    image.clean_all()
    for drawable, arguments, cause in [
        (clear, {}, "Only transparent pixels"),
        (flat, {}, "one flat color"),
        (aside, {}, "selection lies outside"),
        (layer, {"model_file": as_file(tmp_path / "damaged")}, "damaged”.*cut off"),
        (layer, {"save_model": as_file(tmp_path / "nowhere" / "a")}, "Could not save"),
    ]:
        with pytest.raises(ProcedureError, match=cause):
            call("smooth-texture", image, drawable, **arguments)
        assert not image.is_dirty()
    with pytest.raises(ProcedureError, match="Black strokes only take away"):
        smoothed_image(TEXTURES, None, strokes(TEXTURES.shape, (BLACK, (9, 9), (90, 90))))


def test_an_xcf_with_a_model_of_version_2_keeps_its_look():
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(DATA / "version-2.xcf"))
    assert np.abs(shown(image) - io.imread(DATA / "version-2.png")[..., :3] / 255).max() < 2 / 255
