# SPDX-License-Identifier: LGPL-3.0-or-later
"""Strokes that are faint, soft, on a ground or compressed give what clean ones give."""

import cv2
import numpy as np
import pytest
from skimage import data

from bench.score import overlap
from support.graph import Graph, to_buffer
from support.scenes import compressed, strokes

PHOTO = data.coffee() / 255
ON_CUP = [
    ((220, 55), (345, 55)),
    ((290, 40), (300, 330)),
    ((120, 230), (200, 330)),
    ((450, 180), (420, 300)),
]
ON_TABLE = [((30, 30), (30, 370)), ((560, 30), (560, 370))]


def painted(on_cup, on_table):
    lines = [(on_cup, *line) for line in ON_CUP] + [(on_table, *line) for line in ON_TABLE]
    return strokes(PHOTO.shape, *lines, width=11)


def with_alpha(marks, change):
    """The colour goes on under the brush's soft rim, as in GIMP."""
    alpha = np.float32(marks[..., 3])
    wide = cv2.blur(marks[..., :3] * alpha[..., None], (21, 21)) / (
        cv2.blur(alpha, (21, 21))[..., None] + 1e-9
    )
    return np.dstack([wide, change(alpha)])


def faint(marks):
    return with_alpha(marks, lambda alpha: 0.4 * alpha)


def airbrushed(marks):
    return with_alpha(
        marks, lambda alpha: cv2.GaussianBlur(alpha, (0, 0), 2.5) * np.linspace(0.15, 0.7, 600)
    )


def resized(marks):
    return with_alpha(
        marks,
        lambda alpha: cv2.resize(
            cv2.resize(alpha, (150, 100), interpolation=cv2.INTER_AREA), (600, 400)
        ),
    )


def on(ground, marks):
    return ground + marks[..., 3:] * (marks[..., :3] - ground)


KINDS = {
    "faint": faint,
    "airbrushed": airbrushed,
    "resized": resized,
    "on the photo": lambda marks: on(PHOTO, marks),
    "on the photo, as a JPEG": lambda marks: compressed(on(PHOTO, marks), 90),
    "on yellow": lambda marks: on(np.array([0.9, 0.85, 0.3]), marks),
    "on light grey, as a JPEG": lambda marks: compressed(on(np.full(3, 0.7), marks), 75),
}
MARK_KINDS = KINDS | {
    "faint on the photo": lambda marks: on(PHOTO, faint(marks)),
    "airbrushed on grey": lambda marks: on(np.full(3, 0.5), airbrushed(marks)),
}


def selected(marks):
    return Graph(to_buffer(PHOTO), "edgewise:scribble-select", to_buffer(marks)).render_data()


def recolored(marks):
    return Graph(to_buffer(PHOTO), "edgewise:recolor", to_buffer(marks)).render()[..., :3]


@pytest.mark.parametrize("kind", MARK_KINDS)
def test_white_and_black(kind):
    marks = painted((1, 1, 1), (0, 0, 0))
    assert overlap(selected(MARK_KINDS[kind](marks)), selected(marks) > 0.5) > 0.95


@pytest.mark.parametrize("kind", KINDS)
def test_colours(kind):
    marks = painted((0.2, 0.4, 0.8), (0.2, 0.6, 0.3))
    is_off = np.abs(recolored(KINDS[kind](marks)) - recolored(marks)).max(axis=2) > 0.08
    assert is_off.mean() < 0.04


def test_the_crossing_of_two_faint_colours_is_no_third_one():
    blue = faint(strokes(PHOTO.shape, ((0, 0, 1), (100, 200), (500, 200)), width=15))
    red = faint(strokes(PHOTO.shape, ((1, 0, 0), (300, 50), (300, 350)), width=15))
    alpha = red[..., 3:] + blue[..., 3:] * (1 - red[..., 3:])
    color = (red[..., :3] * red[..., 3:] + blue[..., :3] * (alpha - red[..., 3:])) / (alpha + 1e-9)
    graph = Graph(
        to_buffer(PHOTO), "edgewise:recolor", to_buffer(np.dstack([color, alpha])), mode=1
    )
    is_mixed = graph.render()[..., [0, 2]].min(axis=2) > 0.25
    assert is_mixed[193:208, 293:308].mean() < 0.3


def test_white_strokes_on_black_are_strokes_but_a_mask_is_a_mask():
    marks = strokes(PHOTO.shape, *[((1, 1, 1), *line) for line in ON_CUP], width=11)
    assert overlap(selected(on(np.zeros(3), marks)), selected(marks) > 0.5) > 0.95
    mask = cv2.circle(np.zeros(PHOTO.shape), (300, 200), 90, (1, 1, 1), -1)
    assert np.array_equal(selected(mask), mask[..., 0])


def test_strokes_on_another_picture_are_refused(take_messages):
    selected(on(PHOTO[::-1, ::-1, ::-1], painted((1, 1, 1), (0, 0, 0))))
    (message,) = take_messages()
    assert "not this photo" in message
