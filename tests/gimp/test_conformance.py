# SPDX-License-Identifier: LGPL-3.0-or-later
"""Every filter and procedure, on every kind of image and layer that GIMP has."""

import itertools
import re

import numpy as np
import pytest

from support.gimp_images import (
    Gimp,
    ProcedureError,
    add_layer,
    as_file,
    call,
    image_procedures,
    new_filter,
    new_image,
    paint,
    select,
    shown,
    state_of,
    stored,
)
from support.graph import Gegl
from support.network import NO_NETWORK
from support.operations import (
    NOTHING_FOUND,
    ONE_INPUT,
    OPERATIONS,
    REQUIRED,
    graph_for,
    settings_of,
)
from support.pictures import to_8_bits
from support.scenes import moving_card

pytestmark = [
    pytest.mark.in_gimp,
    pytest.mark.gimp_says(NOTHING_FOUND),
    pytest.mark.gimp_says(NO_NETWORK),
]

PHOTO = to_8_bits(0.25 + 0.7 * moving_card((0, 0), (0, 0), size=(90, 120))(0)[0])
BATCH = Gimp.RunMode.NONINTERACTIVE


@pytest.fixture(autouse=True)
def photo_has_no_texture(take_messages):
    yield
    assert [message for message in take_messages() if not re.search(NOTHING_FOUND, message)] == []


def add_filter(drawable, operation, merge=False):
    live = new_filter(drawable, operation, REQUIRED.get(operation, {}))
    (drawable.merge_filter if merge else drawable.append_filter)(live)


def expected(operation, photo=PHOTO):
    return graph_for(operation, photo).render(channels=3)


def test_every_precision_gives_the_same_picture():
    depths = {"U8": 8e-3, "U16": 2e-3, "U32": 2e-3, "HALF": 5e-3, "FLOAT": 2e-3}
    curves = ("LINEAR", "NON_LINEAR", "PERCEPTUAL")
    layouts = itertools.cycle([[0], [0, 3], [0, 1, 2], [0, 1, 2, 3]])
    for (depth, tolerance), curve in itertools.product(depths.items(), curves):
        pixels = np.dstack([PHOTO, np.ones(PHOTO.shape[:2])])[..., next(layouts)]
        for operation in ONE_INPUT:
            image, layer = new_image(pixels, getattr(Gimp.Precision, f"{depth}_{curve}"))
            held = stored(layer, pixels.shape[2])
            add_filter(layer, operation, merge=True)
            error = np.abs(stored(layer) - np.clip(expected(operation, held), 0, 1)).mean()
            assert error < tolerance, (operation, depth, curve)
            image.delete()


def test_a_wide_gamut_profile_stays_and_gives_much_the_same_picture():
    profile = Gimp.ColorProfile.new_rgb_adobe()
    for operation in ONE_INPUT:
        image, layer = new_image(PHOTO)
        image.convert_color_profile(profile, Gimp.ColorRenderingIntent.RELATIVE_COLORIMETRIC, False)
        add_filter(layer, operation, merge=True)
        # The wider space can hold colours that a filter would have to stop short of in sRGB.
        difference = np.clip(stored(layer), 0, 1) - np.clip(expected(operation), 0, 1)
        assert np.abs(difference).mean() < 0.02, operation
        assert image.get_color_profile().is_equal(profile)


def test_groups_large_layers_masks_channels_text_and_stacks():
    for operation in ONE_INPUT:
        image, _ = new_image(np.zeros((60, 80, 3)))
        group = Gimp.GroupLayer.new(image, "group")
        image.insert_layer(group, None, 0)
        layer = add_layer(image, PHOTO, offset=(-20, -10), parent=group)
        add_filter(group, operation)
        assert np.abs(shown(image) - expected(operation)[10:70, 20:100]).max() < 1e-3, operation

        image, layer = new_image(PHOTO)
        for name in (operation, "edgewise:guided-filter"):
            add_filter(layer, name)
        twice = expected("edgewise:guided-filter", expected(operation))
        assert np.abs(shown(image) - twice).max() < 1e-3, operation

        layer.add_mask(layer.create_mask(Gimp.AddMaskType.WHITE))
        channel = Gimp.Channel.new(image, "channel", 120, 90, 50, Gegl.Color.new("red"))
        image.insert_channel(channel, None, 0)
        for drawable in (layer.get_mask(), channel):
            paint(drawable, PHOTO[..., 0])
            add_filter(drawable, operation, merge=True)
            result = stored(drawable, 1)[..., 0]
            assert np.abs(result - expected(operation, PHOTO[..., 0])[..., 0]).mean() < 2e-3, (
                operation
            )

        text = Gimp.TextLayer.new(image, "Edge", Gimp.context_get_font(), 40, Gimp.Unit.pixel())
        image.insert_layer(text, None, 0)
        layer.set_visible(False)
        outline = shown(image, 4)[..., 3]
        add_filter(text, operation)
        assert outline.max() == 1
        assert np.abs(shown(image, 4)[..., 3] - outline).max() < 1e-6, operation


def test_a_live_filter_never_goes_stale(tmp_path):
    for operation in ONE_INPUT:
        image, layer = new_image(PHOTO)
        add_filter(layer, operation)
        shown(image)
        paint(layer, PHOTO[::-1, ::-1])
        assert np.abs(shown(image) - expected(operation, PHOTO[::-1, ::-1])).max() < 1e-3, operation
        layer.set_offsets(7, 5)
        fresh = expected(operation, stored(layer))[:-5, :-7]
        assert np.abs(shown(image)[5:, 7:] - fresh).max() < 1e-3, operation
        layer.set_offsets(0, 0)
        image.scale(100, 70)
        fresh = expected(operation, stored(layer))
        assert np.abs(shown(image) - fresh).max() < 1e-3, operation
        Gimp.file_save(BATCH, image, as_file(tmp_path / "a.xcf"), None)
        reopened = Gimp.file_load(BATCH, as_file(tmp_path / "a.xcf"))
        assert np.abs(shown(reopened) - fresh).max() < 1e-3, operation


def awkward_scene(kind):
    """An image, what is selected in it, and a second layer."""
    shape = {"1 x 1": (1, 1), "1 x N": (90, 1), "N x 1": (1, 120)}.get(kind, (90, 120))
    pixels = np.dstack([PHOTO, np.ones((90, 120))])[: shape[0], : shape[1]]
    pixels = {"transparent": pixels * 0, "constant": pixels * 0 + 1, "grey": pixels[..., 0]}.get(
        kind, pixels
    )
    image, layer = new_image(pixels, Gimp.Precision.U8_NON_LINEAR)
    second = add_layer(image, pixels)
    if kind != "nothing selected":
        select(image, 0, 0, *((1, 1) if kind == "one pixel" else (60, 50)))
    if kind == "off the layer":
        layer.set_offsets(500, 500)
    if kind == "indexed":
        image.convert_indexed(
            Gimp.ConvertDitherType.NONE, Gimp.ConvertPaletteType.GENERATE, 9, False, False, ""
        )
    if kind == "group":
        group = Gimp.GroupLayer.new(image, "group")
        image.insert_layer(group, None, 0)
        image.reorder_item(layer, group, 0)
        layer = group
    if kind == "mask":
        layer.add_mask(layer.create_mask(Gimp.AddMaskType.COPY))
        layer = layer.get_mask()
    if kind == "channel":
        layer = Gimp.Selection.save(image)
    layer.set_lock_content(kind == "locked")
    return image, [layer, second] if kind == "two layers" else [layer], second


@pytest.mark.parametrize(
    "kinds",
    [
        ["1 x 1", "1 x N", "N x 1", "transparent", "constant", "grey", "indexed"],
        ["nothing selected", "one pixel", "off the layer"],
        ["group", "mask", "channel", "locked", "two layers"],
    ],
    ids=["pixels", "selections", "layers"],
)
def test_a_procedure_works_or_says_why_not_and_touches_nothing(kinds):
    for (name, layer_arguments), kind in itertools.product(image_procedures().items(), kinds):
        image, drawables, second = awkward_scene(kind)
        before = state_of(image)
        failure = None
        try:
            call(name, image, drawables, **dict.fromkeys(layer_arguments, second))
        except ProcedureError as error:
            failure = str(error)
        if failure:
            assert not any(word in failure for word in ("Internal", "return values")), (name, kind)
            assert state_of(image) == before, (name, kind)
        image.delete()


def test_a_procedures_settings_are_those_of_the_operation_that_it_fronts():
    fronted = {"refine-selection": "refine-mask", "learn": "co-occurrence"}
    compared = 0
    for name in image_procedures():
        operation = f"edgewise:{fronted.get(name, name)}"
        procedure = Gimp.get_pdb().lookup_procedure(f"plug-in-edgewise-{name}")
        for spec in settings_of(operation) if operation in OPERATIONS else []:
            if own := procedure.find_argument(spec.name):
                default = spec.get_default_value()
                assert own.blurb == spec.blurb
                assert own.get_default_value() == getattr(default, "value_nick", default)
                for limit in ("minimum", "maximum"):
                    assert getattr(own, limit, None) == getattr(spec, limit, None)
                compared += 1
    assert compared > 40
