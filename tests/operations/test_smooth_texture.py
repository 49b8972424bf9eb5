# SPDX-License-Identifier: LGPL-3.0-or-later
"""edgewise:smooth-texture with no model, and with saved ones. Learning is tested in GIMP."""

import cv2
import numpy as np
import pytest

from support.graph import Graph, filtered, to_buffer
from support.operations import DATA
from support.pictures import contrast, noise, two_textures
from support.scenes import grain

NAME = "edgewise:smooth-texture"
GRASS_MODEL = (DATA / "version-2.model").read_text()  # of the left half of two_textures()


def smoothed(image, **settings):
    return filtered(image, operation=NAME, **settings)


def written_page(zoom):
    """Grainy paper, the ink's coverage, and the page without its grain."""
    shape = (400 * zoom, 600 * zoom)
    ink = np.zeros(shape, np.uint8)
    for row in range(1, 6):
        place, font = (20 * zoom, 70 * zoom * row), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX
        cv2.putText(ink, "fine writing, i. e. ink", place, font, 1.4 * zoom, 255, zoom, cv2.LINE_AA)
    clean = (0.9, 0.86, 0.75) * (1 - 0.7 * ink[..., None] / 255)
    return clean + 0.025 * grain(shape, (zoom, zoom), 1)[..., None], ink / 255, clean


@pytest.mark.parametrize("zoom", [1, 4])
def test_a_scan_loses_its_paper_grain_and_keeps_its_writing(zoom, every_target):
    page, ink, clean = written_page(zoom)
    error = np.abs(smoothed(page) - clean).mean(axis=2)
    paper = cv2.dilate(ink, np.ones((4 * zoom + 1,) * 2)) == 0
    assert error[paper].mean() < 0.3 * np.abs(page - clean).mean()
    assert error[ink > 0.5].mean() < 0.03


@pytest.mark.parametrize("fibre", [(2, 2), (3, 1.2), (5, 1.5)])
def test_fibres_are_no_lines_and_a_pencil_is(fibre):
    line = cv2.line(np.zeros((900, 1200), np.uint8), (100, 100), (1100, 300), 255, 2, cv2.LINE_AA)
    page = 0.8 + 0.02 * grain(line.shape, fibre, 1) - 0.15 * line / 255
    result = smoothed(page)
    assert np.diff(result[400:], axis=0).std() < 0.15 * np.diff(page[400:], axis=0).std()
    assert np.abs(result - page)[line > 200].mean() < 0.01


def test_every_texture_goes_and_the_boundary_stays(every_target):
    photo = two_textures()
    result = smoothed(photo)
    for side in (np.s_[:, :195], np.s_[:, 205:]):
        assert contrast(result[side]) < 0.15 * contrast(photo[side])
    step = [image[:, 200, 0].mean() - image[:, 199, 0].mean() for image in (photo, result)]
    assert step[1] > 0.7 * step[0]  # within one pixel, where a blur of this size leaves 0.1


def test_a_model_finds_its_texture_in_another_photo_and_changes_nothing_else(every_target):
    photo = two_textures(300, 420, seed=5)[:, ::-1].astype(np.float32)
    result = smoothed(photo, model=GRASS_MODEL)
    assert contrast(result[:, 150:]) < 0.1 * contrast(photo[:, 150:])
    assert np.array_equal(result[:, :147], photo[:, :147])
    mask = Graph(to_buffer(photo), NAME, model=GRASS_MODEL, output_mode="mask").render_data()
    assert np.abs(mask - (np.arange(300) >= 150)).mean() < 0.001


def test_a_photo_without_the_texture_stays_as_it_is():
    photo = two_textures(left=(0.3, 0.4, 0.8), seed=5).astype(np.float32)
    assert np.array_equal(smoothed(photo, model=GRASS_MODEL), photo)


@pytest.mark.parametrize("model", ["", GRASS_MODEL], ids=["all", "one"])
@pytest.mark.parametrize("amount", [-2, -0.5, 0, 0.3])
def test_the_amount_scales_the_change(amount, model):
    photo = two_textures()
    change = smoothed(photo, model=model) - photo
    assert (
        np.abs(smoothed(photo, model=model, amount=amount) - photo - amount * change).max() < 1e-5
    )


def test_keep_fine_returns_the_pores_and_not_the_blotches():
    shape = (900, 1200)
    pores, blotches = 0.02 * noise(shape, 1), 0.02 * grain(shape, (3, 3), 2)

    def left_of_both(**settings):
        result = smoothed(0.6 + pores + blotches, size=12, **settings) - 0.6
        return [(result * part).sum() / (part * part).sum() for part in (pores, blotches)]

    assert max(left_of_both()) < 0.15
    pores_left, blotches_left = left_of_both(keep_fine=1)
    assert pores_left > 0.85
    assert blotches_left < 0.3


@pytest.mark.parametrize("side", [600, 3000])
def test_a_larger_size_never_leaves_more(side):
    shape = (2 * side // 3, side)
    photo = 0.5 + sum(0.02 * grain(shape, (size, size), size) for size in (1, 2, 4, 8))
    graph = Graph(to_buffer(photo), NAME)
    left = [contrast(photo)]
    for size in (0.5, 1, 2, 4, 8, 16, 32):
        graph.set(size=size)
        left.append(contrast(graph.render(channels=1)))
    assert all(np.diff(left) < 0), left
    assert left[-1] < 0.25 * left[0]


def test_a_higher_tolerance_never_finds_less():
    photo = two_textures()
    photo += np.clip(np.arange(400) / 200 - 1, 0, 1)[:, None] * np.subtract(*photo.mean(0)[[0, -1]])
    graph = Graph(to_buffer(photo), NAME, model=GRASS_MODEL, output_mode="mask")
    areas = []
    for tolerance in (0, 0.25, 0.5, 0.75, 1):
        graph.set(tolerance=tolerance)
        areas.append(graph.render_data().mean())
    assert all(np.diff(areas) >= 0), areas
    assert areas[-1] > areas[0]


@pytest.mark.parametrize(
    ("model", "cause"),
    [(GRASS_MODEL[:-30], "cut off"), (GRASS_MODEL.replace("model 2", "model 3"), "newer")],
    ids=["damaged", "newer"],
)
def test_an_unusable_model_gives_the_input_and_one_message(model, cause, take_messages):
    photo = two_textures().astype(np.float32)
    assert np.array_equal(smoothed(photo, model=model), photo)
    (message,) = take_messages()
    assert cause in message


@pytest.mark.parametrize("model", ["", GRASS_MODEL], ids=["all", "one"])
def test_a_live_filter_follows_its_look_at_a_set_size(model):
    source = to_buffer(two_textures())
    graph = Graph(source, NAME, model=model, size=8.0)
    for look in ("remove", "calm", "even", "color", "remove"):
        graph.set(look=look)
        fresh = Graph(source, NAME, model=model, size=8.0, look=look)
        assert np.array_equal(graph.render(), fresh.render()), look


def test_a_model_grows_with_its_photo():
    photo = np.float32(two_textures())
    large = cv2.resize(photo, None, fx=6, fy=6, interpolation=cv2.INTER_CUBIC)
    result = cv2.resize(
        smoothed(large, model=GRASS_MODEL), (400, 300), interpolation=cv2.INTER_AREA
    )
    assert contrast(result[:, :190]) < 0.1 * contrast(photo[:, :190])
