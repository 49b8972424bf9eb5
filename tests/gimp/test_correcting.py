# SPDX-License-Identifier: LGPL-3.0-or-later
"""A live filter is corrected later, and follows what is done to its photo."""

import cv2
import numpy as np
import pytest
from skimage import data

from support.brushing import brush, strokes_layer
from support.gimp_images import (
    Gimp,
    ProcedureError,
    as_file,
    call,
    mask_of,
    new_filter,
    new_image,
    paint,
    select,
    selection_of,
    set_selection,
    shown,
    stored,
)
from support.graph import filtered, read
from support.network import NO_NETWORK
from support.operations import DATA
from support.scenes import grain

pytestmark = [pytest.mark.in_gimp, pytest.mark.gimp_says(NO_NETWORK)]

SHAPE = (600, 900)
MIDDLES = [(200, 180), (450, 400), (720, 200)]  # of three pieces of one texture
ON = [(x / 9 - 2, y / 6, x / 9 + 2, y / 6) for x, y in MIDDLES]
LOST = "no longer shows the photo"


def herd():
    """The pieces lie on a blurred photo, which has structure to be known by."""
    y, x = np.indices(SHAPE)
    pieces = [np.hypot(x - u, y - v) < 95 for u, v in MIDDLES]
    ground = cv2.GaussianBlur(cv2.resize(data.coffee() / 255, SHAPE[::-1]), (0, 0), 5)
    fur = (0.3, 0.45, 0.6) * (1 + 0.22 * grain(SHAPE, (1.5, 1.5), 1))[..., None]
    return np.float32(np.where(np.any(pieces, axis=0)[..., None], fur, ground))


PHOTO = herd()


def strokes(white=(), black=()):
    return strokes_layer(SHAPE, [ON[i] for i in white], [ON[i] for i in black])


def smoothed_pieces(image, before=PHOTO, middles=MIDDLES):
    change = np.abs(shown(image) - before).mean(axis=2)
    amounts = [change[y - 35 : y + 35, x - 35 : x + 35].mean() for x, y in np.int32(middles)]
    assert all(amount > 0.01 or amount < 1e-4 for amount in amounts), amounts
    return [i for i, amount in enumerate(amounts) if amount > 0.01]


def setting(live, name):
    return live.get_config().get_property(name)


def reopened(image, folder):
    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(folder / "a.xcf"), None)
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(folder / "a.xcf"))
    return image, image.get_layers()[0]


def size_in(model):
    return float(model.split("photo ")[1].split("size ")[1].split()[0])


@pytest.mark.parametrize("look", ["remove", "calm", "even"])
def test_an_update_changes_only_its_own_place_and_keeps_the_settings(look, tmp_path):
    image, layer = new_image(PHOTO)
    first = brush(image, layer, strokes([0]), look=look, amount=0.8, update=True)
    assert smoothed_pieces(image) == [0, 1, 2]
    before = shown(image)

    image, layer = reopened(image, tmp_path)
    second = brush(image, layer, strokes(black=[2]), update=True)
    assert smoothed_pieces(image) == [0, 1]
    assert size_in(second) == size_in(first)
    elsewhere = np.abs(shown(image) - before)[:, :330]
    assert np.quantile(elsewhere, 0.999) < 1 / 255
    assert elsewhere.max() < 4 / 255  # on the outline, whose rim is filled from afar

    brush(image, layer, strokes(black=[1]), update=True)
    assert smoothed_pieces(image) == [0]
    brush(image, layer, strokes([2]), update=True, amount=0.6)
    assert smoothed_pieces(image) == [0, 2]
    (live,) = layer.get_filters()
    assert (setting(live, "look"), setting(live, "amount")) == (look, 0.6)
    assert np.array_equal(stored(layer), PHOTO)

    brush(image, layer, strokes([1]))
    assert len(layer.get_filters()) == 2


@pytest.mark.parametrize("has_filter_above", [False, True])
def test_an_update_keeps_its_place_and_its_opacity_and_the_other_filters(has_filter_above):
    def stack(*corrections):
        image, layer = new_image(1 - PHOTO)
        layer.append_filter(new_filter(layer, "gegl:invert-gamma", {}))
        brush(image, layer, strokes([0]))
        live = layer.get_filters()[0]
        live.set_opacity(0.5)
        live.update()
        for marks in corrections:
            brush(image, layer, marks, update=True)
        if has_filter_above:  # it is confined to a selection
            select(image, 0, 0, 900, 200)
            layer.append_filter(new_filter(layer, "gegl:invert-gamma", {}))
            Gimp.Selection.none(image)
        return image, layer

    image, layer = stack()
    others = [live for live in layer.get_filters() if "invert" in live.get_operation_name()]
    image.clean_all()
    brush(image, layer, strokes(black=[2]), update=True)
    assert image.is_dirty()
    filters = layer.get_filters()
    assert filters.pop(int(has_filter_above)).get_opacity() == 0.5
    assert filters == others
    assert np.abs(shown(image) - shown(stack(strokes(black=[2]))[0])).max() < 1e-5
    assert np.abs(shown(image) - shown(stack()[0])).max() > 0.05


def test_a_filter_of_an_earlier_release_can_be_updated():
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(DATA / "version-2.xcf"))
    top, layer = image.get_layers()
    image.remove_layer(top)  # its filter has no model
    photo, before = stored(layer), shown(image)
    call("smooth-texture", image, layer, update=True)
    assert np.abs(shown(image) - before).max() < 1e-5
    marks = strokes_layer(photo.shape, black=[(20, 80, 30, 80)], width=0.1)
    brush(image, layer, marks, update=True)
    spared = cv2.erode(marks[..., 3], np.ones((5, 5))) > 0
    assert np.abs(shown(image) - photo)[spared].max() < 1e-5 < np.abs(before - photo)[spared].mean()
    assert np.abs(shown(image) - before)[: len(photo) // 3].mean() < 0.002
    assert len(layer.get_filters()) == 1


def test_update_and_merge_together_are_refused():
    image, layer = new_image(PHOTO)
    brush(image, layer, strokes([0]))
    with pytest.raises(ProcedureError, match="both updated and merged"):
        call("smooth-texture", image, layer, update=True, merge=True)


def test_the_region_goes_to_the_selection_or_a_mask():
    image, layer = new_image(PHOTO)
    brush(image, layer, strokes([0], [2]), output="mask")
    brush(image, layer, strokes([0], [2]), output="selection")
    assert np.array_equal(selection_of(image), mask_of(layer))
    assert [round(mask_of(layer)[y, x + 60]) for x, y in MIDDLES] == [1, 1, 0]
    assert abs(mask_of(layer).sum() / (2 * np.pi * 95**2) - 1) < 0.03
    assert layer.get_filters() == []


def edited(image, layer, edit):
    """Changes the pixels under the layer's filters. Gives the matrix that moves a place."""
    matrix = np.float32([[1, 0, 0], [0, 1, 0]])
    if edit == "crop and scale":
        image.crop(760, 480, 90, 50)
        image.scale(570, 360)
        matrix = np.float32([[0.75, 0, -67.625], [0, 0.75, -37.625]])
    elif edit == "stretch":
        image.scale(900, 450)
        matrix = np.float32([[1, 0, 0], [0, 0.75, -0.125]])
    elif edit == "grey":
        image.convert_grayscale()
    elif edit == "levels":
        paint(layer, np.clip((PHOTO - 0.1) / 0.8, 0, 1) ** 0.7)
    else:
        matrix = cv2.getRotationMatrix2D((450, 300), float(edit.split()[-1]), 1)
        paint(layer, cv2.warpAffine(PHOTO, matrix, SHAPE[::-1], borderValue=(1, 1, 1)))
    return matrix


EDITS = ["crop and scale", "stretch", "grey", "levels", "turn by 0.4", "turn by -5"]


@pytest.mark.parametrize("edit", EDITS)
def test_strokes_keep_their_place_and_can_still_be_corrected(edit):
    image, layer = new_image(PHOTO)
    brush(image, layer, strokes([0], [2]))
    matrix = edited(image, layer, edit)
    photo, middles = stored(layer), np.c_[MIDDLES, [1, 1, 1]] @ matrix.T
    assert smoothed_pieces(image, photo, middles) == [0, 1]
    marks = cv2.warpAffine(strokes(black=[1]), matrix, photo.shape[1::-1])
    brush(image, layer, marks, update=True)
    assert smoothed_pieces(image, photo, middles) == [0]


def test_strokes_keep_their_place_when_a_photo_that_was_mostly_grey_turns_grey():
    is_piece = PHOTO[..., 2:] > 1.5 * PHOTO[..., :1]
    image, layer = new_image(np.where(is_piece, PHOTO, PHOTO[..., 1:2]))
    brush(image, layer, strokes([0], [2]))
    image.convert_grayscale()
    assert smoothed_pieces(image, stored(layer)) == [0, 1]


def subject_of(image):
    top = Gimp.Layer.new_from_visible(image, image, "")
    return read(top.get_buffer(), 1, format="Y float")[..., 0]


@pytest.mark.parametrize("edit", EDITS)
def test_an_exact_subject_keeps_its_place(edit):
    subject = cv2.ellipse(np.zeros(SHAPE, np.float32), (450, 300), (300, 150), 25, 0, 360, 1, -1)
    image, layer = new_image(PHOTO)
    set_selection(image, subject)
    call("background-effect", image, layer, subject="selection", effect="weights")
    Gimp.Selection.none(image)
    matrix = edited(image, layer, edit)
    found = subject_of(image)
    error = np.abs(found - cv2.warpAffine(subject, matrix, found.shape[::-1]))
    assert error.max() < 0.5  # of a pixel


@pytest.mark.gimp_says(LOST)
def test_a_filter_that_has_lost_its_photo_says_so_and_does_nothing(take_messages):
    other = np.float32(
        np.roll(PHOTO, 300, axis=1)[::-1] * (1 + 0.1 * grain(SHAPE, (9, 9), 5))[..., None]
    )
    other[:, ::2] = other[::-1, ::2]
    for procedure in ("smooth-texture", "background-effect"):
        image, layer = new_image(PHOTO)
        brush(image, layer, strokes([0], [2]), procedure)
        paint(layer, other)
        assert np.abs(shown(image) - other).max() < 1e-6
        (live,) = layer.get_filters()
        texts = {name: setting(live, name) for name in ("model", "strokes")}
        filtered(other, operation=live.get_operation_name(), **texts)
        (message,) = take_messages()
        assert LOST in message
        with pytest.raises(ProcedureError, match=LOST):
            call(procedure, image, layer, update=True)


def test_strokes_make_and_correct_a_subject(tmp_path):
    def pieces():
        mask = subject_of(image)
        return [i for i, (x, y) in enumerate(MIDDLES) if mask[y + 70, x] > 0.5]

    image, layer = new_image(PHOTO)
    set_selection(image, cv2.circle(np.zeros(SHAPE, np.float32), MIDDLES[0], 90, 1, -1))
    call("background-effect", image, layer, subject="selection", effect="weights", radius=30)
    Gimp.Selection.none(image)
    before = subject_of(image)
    image, layer = reopened(image, tmp_path)
    wide = strokes_layer(SHAPE, [ON[2]], width=0.08)
    brush(image, layer, wide, "background-effect", update=True)
    assert pieces() == [0, 2]
    assert np.array_equal(subject_of(image)[:, :550], before[:, :550])
    assert abs(subject_of(image)[:, 550:].sum() / (np.pi * 95**2) - 1) < 0.05

    # Another selection takes the place of the first, and the stroke still holds.
    set_selection(image, cv2.circle(np.zeros(SHAPE, np.float32), MIDDLES[1], 90, 1, -1))
    call("background-effect", image, layer, update=True)
    Gimp.Selection.none(image)
    assert pieces() == [1, 2]
    (live,) = layer.get_filters()
    assert setting(live, "radius") == 30

    image, layer = new_image(PHOTO)
    brush(image, layer, strokes([1], [0]), "background-effect", effect="weights")
    assert pieces() == [1]


def test_a_rough_selection_stays_rough_through_updates():
    image, layer = new_image(PHOTO)
    select(image, 160, 140, 80, 80)
    call("background-effect", image, layer, effect="weights")
    brush(image, layer, strokes([2]), "background-effect", update=True)
    before = subject_of(image)
    assert before[180, 270] > 0.5  # beyond the selection
    call("background-effect", image, layer, update=True, radius=30)
    assert np.abs(subject_of(image) - before).mean() < 0.001


def test_a_hidden_filter_is_passed_over_for_the_one_beneath():
    image, layer = new_image(PHOTO)
    brush(image, layer, strokes([0]))
    brush(image, layer, strokes([1]), amount=0.5)
    layer.get_filters()[0].set_visible(False)
    call("smooth-texture", image, layer, update=True, amount=0.8)
    filters = layer.get_filters()
    assert [(setting(f, "amount"), f.get_visible()) for f in filters] == [(0.5, False), (0.8, True)]
