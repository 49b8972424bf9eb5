# SPDX-License-Identifier: LGPL-3.0-or-later
"""What GIMP 3.2 adds: vector and link layers, rasterised text, and live filters on channels."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support.gimp_images import (
    Gimp,
    ProcedureError,
    add_layer,
    as_file,
    batch,
    call,
    new_image,
    paint,
    select,
    selection_of,
    shown,
    stored,
)
from support.pictures import contrast, two_textures

pytestmark = pytest.mark.in_gimp

IS_NEW = hasattr(Gimp, "LinkLayer")
BATCH = Gimp.RunMode.NONINTERACTIVE
PHOTO = two_textures()


def with_drawn_layers(folder):
    """From the top. GIMP 3.0 has only the text."""
    image, _ = new_image(PHOTO, Gimp.Precision.U8_NON_LINEAR)
    layers = [Gimp.TextLayer.new(image, "Edge", Gimp.context_get_font(), 60, Gimp.Unit.pixel())]
    if IS_NEW:
        Image.fromarray(np.uint8(np.rint(PHOTO * 255))).save(folder / "linked.png")
        path = Gimp.Path.new(image, "path")
        path.bezier_stroke_new_ellipse(300, 200, 40, 30, 0)
        image.insert_path(path, None, 0)
        layers += [
            Gimp.VectorLayer.new(image, path),
            Gimp.LinkLayer.new(image, as_file(folder / "linked.png")),
        ]
    for position, layer in enumerate(layers):
        image.insert_layer(layer, None, position)
    return image, layers


def test_they_take_a_live_filter_and_merging_does_what_gimps_own_filters_do(tmp_path):
    image, layers = with_drawn_layers(tmp_path)
    if not IS_NEW:
        call("smooth-texture", image, layers[0], merge=True)
        return
    for layer in layers:
        with pytest.raises(ProcedureError, match="Rasterize it first"):
            call("smooth-texture", image, layer, merge=True)
        call("smooth-texture", image, layer)
        assert (len(layer.get_filters()), layer.is_rasterized()) == (1, False)
    assert contrast(shown(image)[100:, :190]) < 0.3 * contrast(PHOTO[100:, :190])
    select(image, 10, 100, 40, 40)
    call("select-texture", image, layers[-1])  # which reads it through its filter
    assert not layers[-1].is_rasterized()
    layers[-1].rasterize()
    call("smooth-texture", image, layers[-1], merge=True)


@pytest.mark.gimp_says("Files written")
def test_a_batch_leaves_them_editable_and_filters_text_that_was_rasterised(folders, tmp_path):
    image, layers = with_drawn_layers(tmp_path)
    if IS_NEW:
        text = layers[0].copy()
        image.insert_layer(text, None, len(layers))
        text.rasterize()
        paint(
            text,
            np.dstack([PHOTO, np.ones(PHOTO.shape[:2])])[: text.get_height(), : text.get_width()],
        )
    Gimp.file_save(BATCH, image, as_file(folders[0] / "a.xcf"), None)
    assert batch(folders, operation="edgewise:smooth-texture", settings="size=6") == (1, 0, 0)
    results = Gimp.file_load(BATCH, as_file(folders[1] / "a.xcf")).get_layers()
    for layer, result in zip(layers, results, strict=False):
        assert type(result) is type(layer)
        assert not (IS_NEW and result.is_rasterized())
        assert np.array_equal(stored(result, 4), stored(layer, 4))
    if IS_NEW:
        assert results[2].get_file().get_path() == str(tmp_path / "linked.png")
    assert [path.name for path in folders[1].iterdir()] == ["a.xcf"]
    for result in results[len(layers) :]:
        assert contrast(stored(result)[:, :100]) < 0.3 * contrast(PHOTO[:, :100])


def test_a_plain_channel_serves_as_strokes():
    image, layer = new_image(PHOTO)
    half = np.float32(np.indices(PHOTO.shape[:2])[1] < 200)
    channel = Gimp.Selection.save(image)
    paint(channel, np.where(np.indices(half.shape)[1] % 200 == 100, half, np.float32(0.5)))
    call("scribble-select", image, layer, scribbles=channel)
    assert np.abs(selection_of(image) - half).mean() < 0.03


def test_a_live_filter_on_a_channel_counts():
    """Only GIMP 3.2 lets a channel hold one, and only from its menus. So a file brings it."""
    if IS_NEW:
        image = Gimp.file_load(
            BATCH, as_file(Path(__file__).parents[1] / "data/blurred-channel.xcf")
        )
        (channel,) = image.get_channels()
        assert len(channel.get_filters()) == 1
    else:
        image, _ = new_image(PHOTO[:60, :80])
        channel = Gimp.Selection.save(image)
        paint(channel, np.tile(np.float32([1, 0, 0, 0]), (60, 20)))
    photo = add_layer(image, PHOTO[:60, :80])

    def guided_by(flash):
        layer = photo.copy()
        image.insert_layer(layer, None, 0)
        call("flash-denoise", image, layer, flash=flash)
        return shown(image)

    merged, bare = channel.copy(), channel.copy()
    for copy in (merged, bare):
        image.insert_channel(copy, None, 0)
        copy.set_visible(False)
    channel.set_visible(False)
    merged.merge_filters()
    for live in bare.get_filters():
        live.delete()
    assert np.array_equal(guided_by(channel), guided_by(merged))
    assert np.array_equal(guided_by(channel), guided_by(bare)) != IS_NEW
