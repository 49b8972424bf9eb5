"""The rules that the shared layer keeps for every operation."""

import random
from pathlib import Path

import numpy as np
import pytest
from skimage import data

from support.graph import Gegl, Graph, filtered, read, to_buffer, write
from support.pictures import contrast, two_textures

MODEL = (Path(__file__).parents[1] / "data" / "version-1.model").read_text()
PHOTO = data.coffee()[50:350, 100:500] / 255

GUIDED = {"operation": "edgewise:guided-filter"}
TEXTURE = {"operation": "edgewise:texture-filter"}
PATHS = {
    "co-occurrence": {},
    "co-occurrence-cached": {"radius": 12},
    "co-occurrence-grid": {"radius": 30},
    "co-occurrence-rolling": {"rolling": True},
    "co-occurrence-model": {"model": MODEL},
    "guided": GUIDED,
    "guided-cached": GUIDED | {"radius": 40, "guide": "luminance"},
    "guided-subsampled": GUIDED | {"subsample": 3, "guide": "per-channel"},
    "guided-opencl": GUIDED | {"device": "opencl"},
    "texture": TEXTURE,
    "texture-cached": TEXTURE | {"window_long": 32},
    "texture-opencl": TEXTURE | {"device": "opencl"},
    "bilateral": {"operation": "edgewise:bilateral"},
    "bilateral-cells": {"operation": "edgewise:bilateral", "spatial_sigma": 20.0},
    "bilateral-whole": {"operation": "edgewise:bilateral", "spatial_sigma": 60.0, "iterations": 2},
    "median": {"operation": "edgewise:weighted-median"},
    "mode": {"operation": "edgewise:weighted-mode", "models": "uniform"},
    "jpeg-cleanup": {"operation": "edgewise:jpeg-cleanup"},
    "detail": {"operation": "edgewise:detail"},
}

every_path = pytest.mark.parametrize("settings", PATHS.values(), ids=list(PATHS))
every_operation = pytest.mark.parametrize(
    "settings", [{}, GUIDED, TEXTURE], ids=["co-occurrence", "guided", "texture"]
)


@pytest.fixture
def threads():
    config = Gegl.config().props
    before = config.threads
    yield lambda count: setattr(config, "threads", count)
    config.threads = before


@every_path
def test_pieces_threads_and_position_change_nothing(settings, threads):
    photo = np.hstack([PHOTO, two_textures(300, 300)])
    threads(1)
    whole = Graph(to_buffer(photo), **settings).render()
    assert np.abs(whole[..., :3] - photo).mean() > 0.003

    threads(8)
    graph = Graph(to_buffer(photo, origin=(-1234, 77)), **settings)
    pieces = graph.pieces(97, 61)
    random.Random(1).shuffle(pieces)
    assert np.abs(graph.render(pieces) - whole).max() < 1e-6


@every_path
def test_upstream_operations_are_asked_for_enough(settings):
    def render(*size):
        graph = Graph(to_buffer(two_textures(700, 300)[:, ::-1]), **settings)
        between = graph.root.create_child("gegl:opacity")
        between.set_property("value", 0.5)
        graph.source.link(between)
        between.link(graph.node)
        return graph.render(graph.pieces(*size))

    assert np.abs(render(97, 61) - render()).max() < 1e-6


@every_path
def test_painting_on_the_input_is_followed(settings):
    image = two_textures(700, 200)
    graph = Graph(to_buffer(image), **settings)
    before = graph.render()
    image[20:120, 330:500] = two_textures(340, 100, seed=2)[:, :170]
    write(graph.buffer, image[20:120, 330:500], 330, 20)
    after = graph.render()
    assert np.array_equal(after, Graph(to_buffer(image), **settings).render())
    assert not np.array_equal(after, before)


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


@every_path
def test_alpha_is_kept_and_hides_its_color(settings):
    alpha = np.clip(np.random.default_rng(1).normal(0.7, 0.5, (300, 400, 1)), 0, 1)
    alpha[100:150, 50:250] = 0
    results = [
        filtered(np.dstack([np.where(alpha > 0, PHOTO, hidden), alpha]), **settings)
        for hidden in ([1, 0, 0], [0, 0, 1])
    ]
    visible = alpha[..., 0] > 0
    assert np.array_equal(results[0][visible], results[1][visible])
    assert np.array_equal(results[0][..., 3:], alpha.astype(np.float32))


@every_path
def test_non_finite_pixels_stay_and_spoil_nothing(settings):
    image = PHOTO.copy()
    image[10, 10, 0], image[200, 300, 1], image[299, 0, 2] = np.nan, np.inf, -np.inf
    assert np.array_equal(np.isfinite(filtered(image, **settings)), np.isfinite(image))


def test_values_outside_the_unit_range_are_smoothed_and_not_clipped():
    image = two_textures(left=[-0.3] * 3, right=[0.7] * 3) - 0.5
    image[:, 200:] *= 100
    result = filtered(image)
    assert result[:, 220:].mean() == pytest.approx(image[:, 220:].mean(), rel=0.05)
    assert contrast(result[:, 220:]) < 0.2 * contrast(image[:, 220:])
    assert result[:, :150].max() < -0.4


@every_operation
def test_grey_stays_grey(settings):
    grey = data.camera()[:200, :200] / 255
    as_rgb = filtered(np.dstack([grey] * 3), **settings)
    assert np.array_equal(as_rgb, np.dstack([as_rgb[..., 0]] * 3))
    # Three equal channels have three times the variance of one.
    alike = {"smoothing": 0.08 / 3**0.5} if settings is GUIDED else {}
    assert np.abs(as_rgb[..., 0] - filtered(grey, **settings, **alike)).max() < 1e-4


@pytest.mark.parametrize("stored_as", ["R'G'B' u8", "R'G'B'A u16", "RGBA float", "RaGaBaA float"])
@every_operation
def test_the_precision_of_the_input_hardly_matters(stored_as, settings):
    result = Graph(to_buffer(PHOTO, stored_as=stored_as), **settings).render(channels=3)
    assert np.abs(result - filtered(PHOTO, **settings)).mean() < 1e-4


@every_path
@pytest.mark.parametrize("shape", [(1, 1), (1, 700), (700, 1), (40, 40)])
@pytest.mark.parametrize("pixel", [(0.2, 0.4, 0.1, 1), (0.2, 0.4, 0.1, 0)])
def test_a_constant_image_of_any_shape_is_unchanged(settings, shape, pixel, capfd):
    image = np.full((*shape, 4), pixel)
    assert np.abs(filtered(image, **settings) - image).max() < 1e-6
    assert capfd.readouterr().err == ""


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
def test_a_bad_model_passes_the_input_through_with_one_message(model, cause, capfd):
    graph = Graph(to_buffer(PHOTO), model=model)
    result = graph.render(graph.pieces(97, 61), channels=3)
    assert np.array_equal(result, PHOTO.astype(np.float32))
    (message,) = capfd.readouterr().err.strip().splitlines()
    assert cause in message

    graph.set(model="")
    assert np.array_equal(graph.render(channels=3), filtered(PHOTO))


def test_an_endless_input_needs_a_model(capfd):
    def render(**settings):
        graph = Graph(to_buffer(np.zeros((50, 50, 3))), **settings)
        board = graph.root.create_child("gegl:checkerboard")
        for name, color in [("color1", "#38502a"), ("color2", "#5e903c")]:
            board.set_property(name, Gegl.Color.new(color))
        board.set_property("x", 2)
        board.link(graph.node)
        return graph.render(channels=3)

    untouched = render()
    assert "endless" in capfd.readouterr().err
    assert contrast(render(model=MODEL)) < 0.1 * contrast(untouched)
    assert contrast(render(model=MODEL, radius=20)) < 0.1 * contrast(untouched)


def test_no_input_is_no_problem(capfd):
    graph = Graph(to_buffer(PHOTO))
    graph.node.disconnect("input")
    assert not read(graph.render_buffer(), 4).any()
    assert "edgewise" not in capfd.readouterr().err
