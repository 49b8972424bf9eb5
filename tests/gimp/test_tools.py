# SPDX-License-Identifier: LGPL-3.0-or-later
"""The photo, scribble and depth tools as procedures in real GIMP."""

import numpy as np
import pytest
from skimage import data, io

from bench.score import matte_error, overlap, psnr, rough_mask
from support.gimp_images import (
    Gimp,
    ProcedureError,
    add_layer,
    as_file,
    call,
    mask_of,
    new_image,
    select,
    selection_of,
    set_selection,
    shown,
    stored,
)
from support.graph import filtered, read
from support.pictures import contrast
from support.scenes import flash_pair, furry_ball, mosaic, moving_card, strokes

pytestmark = pytest.mark.in_gimp

FRAME = moving_card((-4, 0), (-12, 0))
PHOTO, CARD = FRAME(0)
EIGHT_BITS = Gimp.Precision.U8_NON_LINEAR


def test_refine_goes_from_the_selection_or_the_mask_to_either():
    photo, alpha = furry_ball()
    rough = rough_mask(alpha)
    image, _ = new_image(np.zeros((340, 400, 3)))
    layer = add_layer(image, photo, offset=(70, 25))
    on_layer = np.s_[25:325, 70:370]
    with pytest.raises(ProcedureError, match="Nothing is selected"):
        call("refine-selection", image, layer)

    set_selection(image, np.pad(rough, ((25, 15), (70, 30))))
    call("refine-selection", image, layer, output="mask")
    assert np.array_equal(selection_of(image)[on_layer], rough)
    call("refine-selection", image, layer)
    assert matte_error(mask_of(layer), alpha) < 0.4 * matte_error(rough, alpha)
    assert np.array_equal(selection_of(image)[on_layer], mask_of(layer))

    Gimp.Selection.none(image)
    call("refine-selection", image, layer.get_mask(), output="selection", contrast=1.0)
    assert overlap(selection_of(image)[on_layer], alpha) > 0.99
    assert Gimp.Selection.bounds(image).non_empty


def test_flash_denoise_aligns_the_layers_on_the_canvas():
    clean, noisy, flash = flash_pair(data.chelsea() / 255)
    image, guide = new_image(flash)
    part = np.s_[40:240, 100:400]
    layer = add_layer(image, noisy[part], offset=(100, 40))
    with pytest.raises(ProcedureError, match="flash photo"):
        call("flash-denoise", image, layer)
    call("flash-denoise", image, layer, flash=guide)
    assert psnr(stored(layer), clean[part]) > psnr(noisy[part], clean[part]) + 10


def test_upsampling_makes_a_layer_like_the_guide():
    image, small = new_image(np.where(CARD[4::8, 4::8, None], 0.8, [0.3] * 3), EIGHT_BITS)
    guide = add_layer(image, PHOTO, offset=(5, 7))
    layer = call("joint-upsample", image, small, guide=guide)
    assert layer.get_offsets()[1:] == (5, 7)
    assert np.abs(stored(layer)[..., 0] - np.where(CARD, 0.8, 0.3)).mean() < 0.005


def test_strokes_select_or_mask_or_recolor():
    image, layer = new_image(PHOTO, EIGHT_BITS)
    with pytest.raises(ProcedureError, match="layer with strokes"):
        call("scribble-select", image, layer)
    empty = add_layer(image, np.zeros((10, 10, 4)))
    with pytest.raises(ProcedureError, match="Paint white"):
        call("scribble-select", image, layer, scribbles=empty)
    marks = add_layer(image, strokes((60, 60), ((1, 1, 1), (5, 5), (50, 50))), offset=(160, 90))
    call("scribble-select", image, layer, scribbles=marks)
    assert overlap(selection_of(image), CARD) > 0.98
    call("scribble-select", image, layer, scribbles=marks, output="mask")
    assert overlap(mask_of(layer), CARD) > 0.98

    result = stored(call("recolor", image, layer, scribbles=marks))
    assert np.ptp(result[80:160, 140:240], axis=2).max() < 0.02
    assert np.array_equal(result[:50], stored(layer)[:50])


def test_a_patch_grows_to_its_texture():
    photo, kinds = mosaic()
    image, layer = new_image(photo)
    with pytest.raises(ProcedureError, match="Select a patch"):
        call("select-texture", image, layer)
    select(image, 50, 50, 28, 28)
    call("select-texture", image, layer)
    assert overlap(selection_of(image), kinds == 0) >= 0.95


def test_the_background_is_blurred_live_and_the_model_fits_a_later_frame(tmp_path):
    image, layer = new_image(PHOTO)
    select(image, 120, 50, 150, 125)
    file = as_file(tmp_path / "card.model")
    model = call("background-effect", image, layer, save_model=file)
    assert len(layer.get_filters()) == 1
    result = shown(image)
    assert np.abs(result - PHOTO)[65:175, 133:251].max() < 1e-5
    assert contrast(np.diff(result[:, :120], axis=0)) < 0.1 * contrast(
        np.diff(PHOTO[:, :120], axis=0)
    )

    later, card = FRAME(5)
    weights = filtered(later, operation="edgewise:background-effect", model=model, effect="weights")
    assert overlap(weights[..., 0], card) > 0.98
    image, layer = new_image(later)
    call("background-effect", image, layer, model_file=file, effect="desaturate", merge=True)
    assert np.ptp(stored(layer)[:50], axis=2).max() < 1e-4
    assert np.abs(stored(layer) - later)[65:175, 73:191].max() < 1e-5


def test_an_exported_depth_layer_is_proportional_to_disparity(tmp_path):
    image, right = new_image(FRAME(1)[0], EIGHT_BITS)
    left = add_layer(image, PHOTO)
    with pytest.raises(ProcedureError, match="differ in size"):
        call("stereo-depth", image, left, right=add_layer(image, np.zeros((5, 5, 4))))
    call("stereo-depth", image, left, right=right, max_disparity=16)
    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(tmp_path / "depth.png"), None)
    depth = io.imread(tmp_path / "depth.png")[..., 0] / 255 * 16
    assert np.abs(depth - np.where(CARD, 12, 4)).mean() < 0.3


def test_flow_vectors_need_floats_and_are_in_pixels():
    image, first = new_image(PHOTO, EIGHT_BITS)
    second = add_layer(image, FRAME(1)[0])
    assert stored(call("optical-flow", image, first, next_frame=second))[120, 190, 0] < 0.2
    with pytest.raises(ProcedureError, match="floating point"):
        call("optical-flow", image, first, next_frame=second, output_mode="vectors")
    image.convert_precision(Gimp.Precision.FLOAT_LINEAR)
    layer = call("optical-flow", image, first, next_frame=second, output_mode="vectors")
    vectors = read(layer.get_buffer(), 3, "RGB float")
    assert np.abs(vectors[120, 190] - (-12, 0, 0)).max() < 0.2
