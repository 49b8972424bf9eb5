# SPDX-License-Identifier: LGPL-3.0-or-later
"""edgewise:lift-texture. Learning from a patch is tested in GIMP."""

import cv2
import numpy as np
import pytest

from bench import overlays
from bench.overlays import gain
from support.graph import Graph, filtered, to_buffer, write
from support.operations import DATA
from support.pictures import noise
from support.scans import clean_print, honeycomb, page, scan_of
from support.scenes import grain

NAME = "edgewise:lift-texture"
MODEL = (DATA / "version-5.model").read_text()


def lifted(image, **settings):
    return filtered(image, operation=NAME, **settings)


@pytest.mark.parametrize(
    ("kind", "least"),
    [("silk", 10.5), ("canvas", 10), ("halftone", 14), ("paper", 4), ("film", 2.8), ("sensor", 6)],
)
def test_each_kind_of_texture_goes(kind, least, every_target):
    scan, right, _ = scan_of(kind)
    assert gain(lifted(scan), scan, right) > least


@pytest.mark.parametrize("seed", range(8))
def test_any_texture_and_settings_on_any_photo_bring_it_nearer(seed):
    dice = np.random.default_rng(seed)
    kind = dice.choice([kind for kind in overlays.KINDS if kind != "dust"])
    scan, right, _ = scan_of(kind, dice.choice(["astronaut", "coffee", "chelsea", "rocket"]), seed)
    settings = dict(zip(("pattern", "grain"), dice.uniform(0.3, 1, 2).tolist(), strict=True))
    result = lifted(scan, **settings)
    assert gain(result, scan, right) > 1, (kind, settings)
    removed = lifted(scan, output_mode="removed", **settings) - 0.5
    assert np.abs(np.clip(scan - removed, 0, 1) - result).max() < 1e-5


def test_a_tiled_wall_in_a_small_noisy_photo_is_no_paper():
    right = clean_print(side=512)
    y, x = np.indices((512, 512))
    tiles = np.where((x % 40 < 5) | (y % 38 < 5), 0.7, 0.2)
    right[:, :230] = overlays.blur(np.float32(tiles), 1)[:, :230, None]
    scan = np.float32(right + np.random.default_rng(0).normal(0, 0.02, right.shape))
    assert gain(lifted(scan), scan, right) > 3


@pytest.mark.parametrize("period", [3, 7.3, 21, 45, 80])
def test_a_relief_of_any_period_goes_up_to_the_borders(period):
    right = clean_print(side=max(1024, int(24 * period)))
    scan = right + honeycomb(right.shape, period)
    result = lifted(scan, grain=0.0)
    assert gain(result, scan, right) > 10
    for border in (np.s_[:4], np.s_[-4:], np.s_[:, :4], np.s_[:, -4:]):
        assert gain(result[border], scan[border], right[border]) > 5


def test_planks_all_over_the_picture_stay_beside_a_coarse_relief():
    planks = np.float32(0.01 * np.cos(np.indices((1024, 1024, 1))[0] * 2 * np.pi / 67))
    right = clean_print(side=1024)
    rest = lifted(right + planks + honeycomb(right.shape, 21), grain=0.0) - right
    assert np.mean(rest * planks) > 0.9 * np.mean(planks**2)


def test_coarse_dots_go():
    scan, right, _ = scan_of("halftone")
    scan, right = (
        cv2.resize(a, None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC) for a in (scan, right)
    )
    assert gain(lifted(scan), scan, right) > 14


@pytest.mark.parametrize(("scale", "more_rows"), [(1, 0), (4, 0), (1, 400)])
def test_a_scanners_streaks_go_with_the_dots(scale, more_rows):
    scan = np.pad(scan_of("halftone")[0], ((0, more_rows), (0, 0), (0, 0)), "wrap")
    scan = cv2.resize(scan, None, fx=scale, fy=scale)
    streaked = scan.copy()
    streaked[200], streaked[:, 300:302] = 1, 0
    result = lifted(streaked)
    assert np.abs(result - lifted(scan))[200].mean() < 0.02
    assert np.abs(result - lifted(scan))[:, 300].mean() < 0.02
    removed = lifted(streaked, output_mode="removed") - 0.5
    assert np.abs(np.clip(streaked - removed, 0, 1) - result).max() < 1e-5


def test_no_grid_of_creases_shows_where_dots_were():
    bends = np.abs(np.diff(lifted(scan_of("halftone")[0]), 2, axis=0)).mean((1, 2))
    of_phases = [bends[phase::16].mean() for phase in range(16)]
    assert max(of_phases) < 1.2 * np.median(of_phases)


def test_each_slider_takes_its_own_part():
    right = clean_print()
    parts = honeycomb(right.shape, 9), noise(right.shape, 0.02)

    def left_of_both(**settings):
        rest = lifted(right + sum(parts), **settings) - right
        return [np.mean(rest * part) / np.mean(part**2) for part in parts]

    assert left_of_both(pattern=0.0, grain=0.0) == pytest.approx([1, 1], abs=0.02)
    assert left_of_both(pattern=0.5, grain=0.0) == pytest.approx([0.5, 1], abs=0.05)
    assert left_of_both(pattern=0.0) == pytest.approx([1, 0.15], abs=0.15)


def test_a_fence_stays_and_a_white_margin_gets_no_pattern():
    right = clean_print(side=640)
    y, x = np.indices((200, 200, 1))[:2]
    fence = 0.08 * (np.sin(x * 0.5) + np.sin(y * 0.5))
    right[400:600, 400:600] = 0.5 + fence
    scan = right + honeycomb(right.shape, 8)
    right[:, :60] = scan[:, :60] = 0.95
    result = lifted(scan)
    assert np.mean((result[400:600, 400:600] - 0.5) * fence) > 0.95 * np.mean(fence**2)
    assert np.abs(result - right)[:, :48].max() < 0.006


def test_a_page_loses_its_grain_and_keeps_every_letter():
    right, ink = page()
    scan = right + 0.025 * grain(ink.shape, (1, 1), 1)[..., None]
    result = lifted(scan)
    bare = cv2.dilate(ink, np.ones((9, 9))) < 0.01
    assert (result - right)[bare].std() < 0.5 * (scan - right)[bare].std()
    assert np.abs(result - right)[ink > 0.5].max() < 0.15


def test_a_picture_without_a_texture_stays_and_is_told_so(take_messages):
    clean = cv2.GaussianBlur(clean_print(), (0, 0), 3)
    assert np.array_equal(lifted(clean), clean)
    (message,) = take_messages()
    assert "No paper, print dots or grain" in message


def test_a_slider_does_not_measure_again():
    scan, right, _ = scan_of("silk")
    graph = Graph(to_buffer(scan), NAME)
    graph.render()
    graph.buffer.freeze_changed()  # so only a new measure could know that the pattern has gone
    write(graph.buffer, np.ascontiguousarray(right[:, :200]))
    graph.set(grain=0.5)
    assert np.array_equal(graph.render(channels=3)[:, -8:], lifted(scan, grain=0.5)[:, -8:])
    graph.buffer.thaw_changed()


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (MODEL[:-30], "cut off"),
        (MODEL.replace("model 5", "model 6"), "newer"),
        (MODEL.replace("tone 0", "tone 7"), "out of range"),
        ((DATA / "version-2.model").read_text(), "not of a texture that lies over"),
    ],
    ids=["cut", "newer", "range", "other"],
)
def test_an_unusable_model_gives_the_input_and_one_message(model, cause, take_messages):
    scan = scan_of("film")[0]
    assert np.array_equal(lifted(scan, model=model), scan)
    (message,) = take_messages()
    assert cause in message
