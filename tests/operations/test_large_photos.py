# SPDX-License-Identifier: LGPL-3.0-or-later
"""A real photo is studied on a reduced copy. A scene and the same scene enlarged must agree."""

import cv2
import numpy as np
import pytest
from skimage import data

from bench.score import overlap, psnr
from support.graph import Graph, filtered, to_buffer
from support.operations import DATA, REQUIRED
from support.scenes import hazy_scene, moving_card, strokes

ZOOM = 6  # 320 x 240 becomes 2.8 MP, which is above the limit of every tool
FRAME = moving_card((-2, 0), (-6, 0))
PHOTO, CARD = FRAME(0)
ON_CARD, ON_WALL = ((170, 90), (210, 150)), ((30, 40), (60, 200))


def enlarged(image, zoom, interpolation=cv2.INTER_CUBIC):
    return cv2.resize(np.float32(image), None, fx=zoom, fy=zoom, interpolation=interpolation)


def both_sizes(name, photo, second=None, settings=lambda zoom: {}, render=Graph.render):
    """The results at both sizes, at the smaller one."""
    results = []
    for zoom in (1, ZOOM):
        aux = None if second is None else to_buffer(second(zoom))
        graph = Graph(to_buffer(enlarged(photo, zoom)), f"edgewise:{name}", aux, **settings(zoom))
        results.append(cv2.resize(render(graph), photo.shape[1::-1], interpolation=cv2.INTER_AREA))
    return results


def painted(*lines):
    return lambda zoom: enlarged(strokes(PHOTO.shape, *lines), zoom, cv2.INTER_NEAREST)


def next_frame(zoom):
    return enlarged(FRAME(1)[0], zoom)


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("scribble-select", [((1, 1, 1), *ON_CARD), ((0, 0, 0), *ON_WALL)]),
        ("select-texture", [((1, 1, 1), (x, 80), (x, 160)) for x in range(160, 220, 4)]),
    ],
)
def test_a_selection(name, lines):
    small, large = both_sizes(name, PHOTO, painted(*lines), render=Graph.render_data)
    assert overlap(large, CARD) > 0.97
    assert overlap(large, np.float32(small > 0.5)) > 0.97


def test_recoloring():
    marks = painted(((0.2, 0.3, 0.8), *ON_CARD), ((0.8, 0.2, 0.2), *ON_WALL))
    small, large = both_sizes("recolor", PHOTO, marks)
    assert np.quantile(np.abs(large - small), 0.98) < 0.02


def test_the_background_effect():
    settings = REQUIRED["edgewise:background-effect"] | {"effect": "weights"}
    small, large = both_sizes("background-effect", PHOTO, settings=lambda zoom: settings)
    assert small[..., 0].std() > 0.2
    assert np.quantile(np.abs(large - small), 0.95) < 0.05


def test_haze():
    hazy = hazy_scene()[1][::2, ::2]
    small, large = both_sizes("dehaze", hazy)
    assert np.abs(large - small)[..., :3].mean() < 0.1 * np.abs(small[..., :3] - hazy).mean()


def test_depth():
    small, large = both_sizes(
        "stereo-depth",
        PHOTO,
        next_frame,
        lambda zoom: {"max_disparity": 8 * zoom},
        Graph.render_data,
    )
    assert np.quantile(8 * np.abs(large - small), 0.95) < 0.5  # the small scene's pixels
    assert np.median(8 * large[CARD]) == pytest.approx(6, abs=0.1)


def test_motion():
    small, large = both_sizes(
        "optical-flow",
        PHOTO,
        next_frame,
        lambda zoom: {"max_motion": 8 * zoom, "output_mode": "vectors"},
        lambda graph: graph.render_data(channels=3),
    )
    assert np.quantile(np.abs(large / ZOOM - small)[..., :2], 0.95) < 0.25
    assert np.median(large[CARD, 0]) == pytest.approx(-6 * ZOOM, abs=0.5)


def test_a_given_co_occurrence_model_is_summed_exactly_on_a_large_photo_too():
    settings = {"model": (DATA / "version-1.model").read_text(), "radius": 8, "selectivity": 0.0}
    part = data.coffee() / 255
    large = filtered(np.tile(part, (3, 2, 1)), **settings)
    assert psnr(large[:350, :550], filtered(part, **settings)[:350, :550]) > 80


@pytest.mark.parametrize(("radius", "width"), [(4, 128), (40, None)])
def test_results_that_were_dropped_to_save_memory_come_back_the_same(radius, width):
    photo = np.tile(data.camera() / 255, (6, 4))
    graph = Graph(to_buffer(photo), "edgewise:guided-filter", radius=radius)
    pieces = graph.pieces(width, 128)
    first = graph.render(pieces, 1)
    assert np.abs(graph.render(pieces[::-1], 1) - first).max() < 1e-5
    whole = filtered(photo, operation="edgewise:guided-filter", radius=radius)
    assert np.abs(first[..., 0] - whole).max() < 1e-5
