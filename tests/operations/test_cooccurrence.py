# SPDX-License-Identifier: LGPL-3.0-or-later
"""The co-occurrence operation: its settings, its models, and when it learns."""

from pathlib import Path

import numpy as np
import pytest
from skimage import data

from support.graph import Gegl, Graph, filtered, read, to_buffer, write
from support.pictures import contrast, two_textures

MODEL = (Path(__file__).parents[1] / "data" / "version-1.model").read_text()
PHOTO = data.coffee()[50:350, 100:500] / 255


def test_a_changed_setting_is_followed():
    graph = Graph(to_buffer(PHOTO))
    settings = {}
    for change in [
        {"softness": 1.0},
        {"clusters": 8},
        {"radius": 20},
        {"selectivity": 0.0},
        {"rolling": True},
        {"iterations": 2},
        {"model": MODEL},
        {"rolling": False},
        {"model": ""},
        {"learn_radius": 2},
    ]:
        before = graph.render()
        settings |= change
        graph.set(**change)
        assert np.array_equal(graph.render(), Graph(to_buffer(PHOTO), **settings).render()), change
        assert not np.array_equal(graph.render(), before), change


def test_only_a_setting_for_learning_makes_it_learn_again():
    graph = Graph(to_buffer(PHOTO))
    graph.render()
    # Nobody is told of this change, so it can reach the far side only by new learning.
    graph.buffer.freeze_changed()
    write(graph.buffer, two_textures(200, 300))
    far = np.s_[:, 300:]

    settings = {"softness": 1.0, "selectivity": 0.2, "iterations": 2}
    graph.set(**settings)
    assert np.array_equal(graph.render(channels=3)[far], filtered(PHOTO, **settings)[far])
    graph.set(clusters=20)
    assert not np.array_equal(
        graph.render(channels=3)[far], filtered(PHOTO, clusters=20, **settings)[far]
    )
    graph.buffer.thaw_changed()


def test_values_outside_the_unit_range_are_smoothed_and_not_clipped():
    image = two_textures(left=[-0.3] * 3, right=[0.7] * 3) - 0.5
    image[:, 200:] *= 100
    result = filtered(image)
    assert result[:, 220:].mean() == pytest.approx(image[:, 220:].mean(), rel=0.05)
    assert contrast(result[:, 220:]) < 0.2 * contrast(image[:, 220:])
    assert result[:, :150].max() < -0.4


@pytest.mark.parametrize("operation", ["co-occurrence", "guided-filter", "texture-filter"])
def test_grey_as_rgb_is_grey(operation):
    settings = {"operation": f"edgewise:{operation}"}
    grey = data.camera()[:200, :200] / 255
    as_rgb = filtered(np.dstack([grey] * 3), **settings)
    assert np.array_equal(as_rgb, np.dstack([as_rgb[..., 0]] * 3))
    # Three equal channels have three times the variance of one.
    alike = {"smoothing": 0.08 / 3**0.5} if operation == "guided-filter" else {}
    assert np.abs(as_rgb[..., 0] - filtered(grey, **settings, **alike)).max() < 1e-4


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ("100% <b>wrong</b> %s %n", "not an Edgewise"),
        (MODEL[:100], "cut off"),
        (MODEL.replace("model 1", "model 7"), "version 7"),
        (MODEL + " " * (16 << 20), "16 MB"),
    ],
    ids=["foreign", "damaged", "newer", "oversized"],
)
def test_a_bad_model_passes_the_input_through_with_one_message(model, cause, take_messages):
    graph = Graph(to_buffer(PHOTO), model=model)
    result = graph.render(graph.pieces(97, 61), channels=3)
    assert np.array_equal(result, PHOTO.astype(np.float32))
    (message,) = take_messages()
    assert cause in message

    graph.set(model="")
    assert np.array_equal(graph.render(channels=3), filtered(PHOTO))


def test_an_endless_input_needs_a_model(take_messages):
    def render(**settings):
        graph = Graph(to_buffer(np.zeros((50, 50, 3))), **settings)
        board = graph.root.create_child("gegl:checkerboard")
        for name, color in [("color1", "#38502a"), ("color2", "#5e903c")]:
            board.set_property(name, Gegl.Color.new(color))
        board.set_property("x", 2)
        board.link(graph.node)
        return graph.render(channels=3)

    untouched = render()
    (message,) = take_messages()
    assert "endless" in message
    assert contrast(render(model=MODEL)) < 0.1 * contrast(untouched)
    assert contrast(render(model=MODEL, radius=20)) < 0.1 * contrast(untouched)


def test_no_input_is_no_problem(take_messages):
    graph = Graph(to_buffer(PHOTO))
    graph.node.disconnect("input")
    assert not read(graph.render_buffer(), 4).any()
    assert not any("edgewise" in message for message in take_messages())
