# SPDX-License-Identifier: LGPL-3.0-or-later
"""Cutting out, selecting a texture and recolouring."""

import cv2
import numpy as np
import pytest
from skimage.color import rgb2lab

from bench.score import overlap
from support.graph import Graph, data_buffer, filtered, to_buffer
from support.scenes import mosaic, moving_card, strokes, texture_patch

PHOTO, CARD = moving_card((0, 0), (0, 0))(0)
WHITE, BLACK, RED, BLUE = (1, 1, 1), (0, 0, 0), (0.8, 0.2, 0.2), (0.2, 0.3, 0.8)
ON_CARD, ON_WALL = ((170, 90), (210, 150)), ((30, 40), (60, 200))


def cut_out(marks, photo=PHOTO, **settings):
    graph = Graph(to_buffer(photo), "edgewise:scribble-select", to_buffer(marks), **settings)
    return graph.render_data()


def recolored(marks, photo=PHOTO, **settings):
    return Graph(to_buffer(photo), "edgewise:recolor", to_buffer(marks), **settings).render(
        channels=3
    )


def test_two_strokes_cut_out_the_card(every_target):
    marks = strokes(PHOTO.shape, (WHITE, *ON_CARD), (BLACK, *ON_WALL))
    assert overlap(cut_out(marks), CARD) > 0.99
    assert set(np.unique(cut_out(marks, soft=False))) == {0, 1}


def test_marked_pixels_keep_their_label_against_all_evidence():
    marks = strokes(PHOTO.shape, (WHITE, *ON_CARD), (BLACK, *ON_WALL))
    marks[70, 240], marks[10, 300] = (0, 0, 0, 1), (1, 1, 1, 1)
    marked = marks[..., 3] > 0.9
    assert np.array_equal(cut_out(marks)[marked], np.rint(marks[marked, 0]))


def test_a_twin_is_taken_only_without_connected_or_with_its_own_stroke():
    photo = PHOTO.copy()
    photo[70:130, 70:115] = PHOTO[70:130, 150:195]
    twin = np.s_[75:125, 75:110]
    lines = [(WHITE, *ON_CARD), (BLACK, (300, 10), (300, 230))]
    assert cut_out(strokes(photo.shape, *lines), photo)[twin].max() == 0
    assert cut_out(strokes(photo.shape, *lines), photo, connected=False)[twin].mean() > 0.9
    lines.append((WHITE, (90, 90), (95, 100)))
    assert cut_out(strokes(photo.shape, *lines), photo)[twin].min() == 1


def test_white_strokes_alone_and_a_layer_without_alpha_work():
    marks = strokes(PHOTO.shape, (WHITE, *ON_CARD))
    assert overlap(cut_out(marks), CARD) > 0.98
    assert overlap(cut_out(0.5 + marks[..., 3] / 2), CARD) > 0.98


@pytest.mark.parametrize("lines", [[], [(BLACK, *ON_WALL)]])
def test_without_a_white_stroke_it_says_what_to_paint(lines, take_messages):
    cut_out(strokes(PHOTO.shape, *lines))
    (message,) = take_messages()
    assert "Paint white on the object" in message


def test_a_large_photo_gets_its_edge_at_full_resolution():
    y, x = np.indices((2000, 3300))
    disc = np.hypot(x - 1600, y - 1000) < 700
    photo = np.where(disc[..., None], RED, BLUE).astype(np.float32)
    marks = strokes(photo.shape, (WHITE, (1500, 900), (1700, 1000)), (BLACK, (99, 99), (99, 1500)))
    assert np.count_nonzero((cut_out(marks, photo) > 0.5) != disc) < 200


@pytest.mark.parametrize("kind", range(6))
def test_a_patch_selects_its_texture_among_others_of_the_same_mean_color(kind):
    photo, kinds = mosaic(seed=2)
    graph = Graph(to_buffer(photo), "edgewise:select-texture", data_buffer(texture_patch(kind)))
    assert overlap(graph.render_data(), kinds == kind) >= 0.95


def test_colors_spread_and_the_shading_stays(every_target):
    result = rgb2lab(recolored(strokes(PHOTO.shape, (BLUE, *ON_CARD), (RED, *ON_WALL))))
    assert np.abs(result[..., 0] - rgb2lab(PHOTO)[..., 0]).mean() < 1.5
    assert (result[CARD, 2] < -10).mean() > 0.98
    assert (result[~CARD, 1] > 20).mean() > 0.98


def test_one_color_changes_only_its_object():
    change = np.abs(recolored(strokes(PHOTO.shape, (BLUE, *ON_CARD))) - PHOTO).max(axis=2)
    assert change[CARD].min() > 0.05
    # Five pixels: the edge may be off by two, and the paint is blurred over three more.
    assert change[cv2.dilate(np.uint8(CARD), np.ones((11, 11))) == 0].max() < 1e-6


@pytest.mark.parametrize("on_paper", [False, True])
def test_soft_edges_of_crossing_strokes_make_no_values_of_their_own(on_paper):
    near, far = (0.8,) * 3, (0.2,) * 3
    marks = strokes(PHOTO.shape, (far, (170, 90), (120, 30)), (far, *ON_WALL), (near, *ON_CARD))
    if on_paper:
        marks = 1 + marks[..., 3:] * (marks[..., :3] - 1)
    depth = recolored(marks, mode="value")[..., 0]
    assert np.all((np.abs(depth - 0.8) < 0.01) | (np.abs(depth - 0.2) < 0.01))
    # The far stroke lies on the card's top too, and rightly takes a piece of it.
    assert overlap(depth[120:], CARD[120:]) > 0.999
    assert overlap(depth[:, 120:], CARD[:, 120:]) > 0.98


def test_a_grey_photo_takes_colors():
    result = recolored(strokes(PHOTO.shape, (RED, *ON_CARD), (BLUE, *ON_WALL)), PHOTO[..., 0])
    assert (result[CARD, 0] > result[CARD, 2]).mean() > 0.95


def test_the_background_effect_says_that_it_needs_a_model(take_messages):
    assert np.array_equal(filtered(PHOTO, operation="edgewise:background-effect"), PHOTO)
    (message,) = take_messages()
    assert "needs a model" in message
