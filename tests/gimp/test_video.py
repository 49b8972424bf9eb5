# SPDX-License-Identifier: LGPL-3.0-or-later
"""The video procedures, on a card that moves before a wall."""

import numpy as np
import pytest
from PIL import Image, ImageSequence

from bench.score import flicker, overlap, psnr
from support.gimp_images import (
    Gimp,
    ProcedureError,
    add_layer,
    as_file,
    call,
    mask_of,
    new_clip,
    select,
    selection_of,
    set_selection,
    stored,
)
from support.graph import filtered
from support.pictures import contrast, noise
from support.scenes import moving_card, partial_gif, strokes

pytestmark = pytest.mark.in_gimp

FRAME = moving_card((1.5, 0), (-6, 2.5))
FRAMES, CARDS = map(np.array, zip(*map(FRAME, range(8)), strict=True))


def test_smoothing_beats_frame_by_frame():
    noisy = FRAMES + noise(FRAMES.shape, 0.03)
    image, layers = new_clip(noisy)
    call("video-smooth", image, layers)
    result = np.array([stored(layer) for layer in layers])
    for smoothing in (0.02, 0.04, 0.06):
        settings = {"operation": "edgewise:guided-filter", "radius": 1, "smoothing": smoothing}
        alone = np.array([filtered(frame, **settings) for frame in noisy])
        assert psnr(result, FRAMES) > psnr(alone, FRAMES) + 0.5
        assert flicker(result, FRAMES) < 0.9 * flicker(alone, FRAMES)


def test_a_still_clip_is_the_guided_filter_of_its_frame():
    image, layers = new_clip([FRAMES[0]] * 3)
    call("video-smooth", image, layers, radius=3, smoothing=0.1)
    expected = filtered(
        FRAMES[0], operation="edgewise:guided-filter", radius=3, smoothing=0.003**0.5
    )
    assert np.abs(stored(layers[1]) - expected).max() < 1e-3


def test_one_texture_model_serves_all_frames_and_the_selection_stays():
    image, layers = new_clip(FRAMES)
    select(image, 140, 70, 100, 100)
    selection = selection_of(image)
    call("video-smooth", image, layers[0], method="co-occurrence")
    card = np.s_[90:190, 95:200]
    assert contrast(stored(layers[7])[card]) < 0.6 * contrast(FRAMES[7][card])
    assert np.array_equal(selection_of(image), selection)


def test_an_object_is_followed_forwards_and_backwards():
    image, layers = new_clip(FRAMES)
    set_selection(image, CARDS[3])
    call("video-select", image, layers[3])
    assert min(map(overlap, map(mask_of, layers), CARDS)) > 0.95

    marks = add_layer(image, strokes(FRAMES[0].shape, ((1, 1, 1), (120, 110), (170, 160))))
    call("video-select", image, layers[7], scribbles=marks)
    assert min(map(overlap, map(mask_of, layers), CARDS)) > 0.95
    assert marks.get_mask() is None


def test_a_stroke_recolors_its_object_in_every_frame():
    image, layers = new_clip(FRAMES)
    marks = add_layer(image, strokes(FRAMES[0].shape, ((0, 0.8, 0), (160, 90), (220, 150))))
    call("video-recolor", image, layers[0], scribbles=marks)
    for layer, frame, card in zip(layers, FRAMES, CARDS, strict=True):
        assert overlap(np.abs(stored(layer) - frame).max(axis=2) > 0.15, card) > 0.93


def test_what_is_no_clip_is_refused():
    for frames, cause in [
        (FRAMES[:1], "two frames"),
        ([FRAMES[0], FRAMES[1][1:]], "differs in size"),
    ]:
        image, layers = new_clip(frames)
        for name in ("video-smooth", "video-select"):
            with pytest.raises(ProcedureError, match=cause):
                call(name, image, layers[0])
    image, layers = new_clip(FRAMES[:2])
    with pytest.raises(ProcedureError, match="Select the object"):
        call("video-select", image, layers[0])
    layers[1].set_lock_content(True)
    with pytest.raises(ProcedureError, match="locked"):
        call("video-smooth", image, layers[0])
    assert np.array_equal(stored(layers[0]), FRAMES[0])


@pytest.mark.parametrize("disposal", [0, 1, 3])
def test_a_gif_of_partial_frames_is_treated_as_it_is_seen(tmp_path, disposal):
    partial_gif(tmp_path / "a.gif", disposal)
    frames = ImageSequence.Iterator(Image.open(tmp_path / "a.gif"))
    seen = [np.array(frame.convert("RGB")) / 255 for frame in frames]
    whole, expected = new_clip(seen, Gimp.Precision.U8_NON_LINEAR)
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(tmp_path / "a.gif"))
    image.convert_rgb()
    layers = image.get_layers()[::-1]
    with pytest.raises(ProcedureError, match="Select the object"):
        call("video-select", image, layers[1])
    assert layers[1].get_width() == 24

    for clip, key in ((whole, expected[1]), (image, layers[1])):
        select(clip, 9, 5, 24, 20)
        call("video-select" if disposal == 3 else "video-smooth", clip, key)
    for layer, wanted in zip(layers, expected, strict=True):
        assert np.abs(stored(layer) - stored(wanted)).max() < 1.01 / 255
        assert layer.get_name().endswith("ms) (replace)")
        assert disposal != 3 or np.abs(mask_of(layer) - mask_of(wanted)).max() < 0.01
