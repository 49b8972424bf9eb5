# SPDX-License-Identifier: LGPL-3.0-or-later
"""edgewise:remove-dust."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from bench.overlays import blur, gain
from support.graph import Graph, filtered, to_buffer
from support.pictures import noise
from support.scans import clean_print, page, scan_of

NAME = "edgewise:remove-dust"


def cleaned(image, **settings):
    return filtered(image, operation=NAME, **settings)


def mask_of(image, **settings):
    return Graph(to_buffer(image), NAME, output_mode="mask", **settings).render_data()


def with_specks(photo, radius, colors, step):
    """On a grid, in each of the colours in turn. Also gives where each colour lies."""
    scan, covers = photo.copy(), np.zeros((len(colors), *photo.shape[:2]), np.float32)
    for i, (y, x) in enumerate(
        step * (np.argwhere(np.ones(np.array(photo.shape[:2]) // step)) + 0.5)
    ):
        cv2.circle(covers[i % len(colors)], (int(x), int(y)), radius, 1, -1)
    for cover, color in zip(covers, colors, strict=True):
        scan += blur(cover, 0.2 * radius)[..., None] * (color - scan)
    return scan, covers > 0


@pytest.mark.parametrize("name", ["astronaut", "coffee", "chelsea", "rocket"])
def test_dust_goes_and_only_the_mask_changes_at_any_sensitivity(name, every_target):
    scan, right, _ = scan_of("dust", name)
    assert gain(cleaned(scan), scan, right) > 5.5
    before = np.zeros(scan.shape[:2])
    for sensitivity in np.sort(np.random.default_rng(len(name)).random(3)).tolist():
        mask = mask_of(scan, sensitivity=sensitivity)
        assert np.array_equal(cleaned(scan, sensitivity=sensitivity)[mask == 0], scan[mask == 0])
        assert np.all(mask >= before)
        before = mask


@pytest.mark.parametrize("name", ["astronaut", "coffee", "chelsea"])
def test_a_clean_print_stays(name, take_messages):
    clean = clean_print(name)
    assert np.mean(np.abs(cleaned(clean) - clean).max(2) > 5 / 255) < 0.003
    assert all("No dust" in message for message in take_messages())


def test_a_scanners_streak_goes_and_ruled_lines_stay(take_messages):
    right = clean_print("chelsea")
    scan = right.copy()
    scan[200] += 0.08
    scan[:, 300:303] *= 0.5
    assert gain(cleaned(scan), scan, right) > 12
    assert mask_of(scan, kind="light")[:, 301].mean() < 0.1
    ruled = right.copy()
    ruled[40::50] = 0
    assert mask_of(ruled)[40::50].mean() < 0.5
    take_messages()


def test_letters_and_full_stops_stay():
    assert mask_of(page()[0]).max() == 0


@pytest.mark.parametrize("font", ["DejaVuSerif.ttf", "DejaVuSans.ttf"])
def test_the_stops_of_a_typeface_stay(font):
    sheet = Image.new("L", (900, 600), 235)
    lines = [
        "Mr. and Mrs. Hill, of Ivy Lane; in Sept. 1921.",
        "It is fine. I will visit, i.e. if it is dry.",
    ]
    ImageDraw.Draw(sheet).text(
        (30, 20), "\n".join(5 * lines), 30, ImageFont.truetype(font, 36), spacing=18
    )
    assert mask_of(np.dstack([blur(np.float32(sheet) / 255, 0.6)] * 3)).max() == 0


def test_the_kind_chooses_and_both_go_by_themselves():
    scan, (light, dark) = with_specks(np.full((400, 400, 3), 0.5, np.float32), 2, (0.95, 0.05), 57)
    for kind, expected in {"light": (1, 0), "dark": (0, 1), "auto": (1, 1), "both": (1, 1)}.items():
        mask = mask_of(scan, kind=kind)
        assert (mask[light].mean(), mask[dark].mean()) == expected, kind


def test_the_rarer_kind_goes_too_if_it_lies_all_over_or_is_asked_for():
    right = np.full((1400, 1400, 3), 0.5, np.float32)
    scan, specks = with_specks(right, 2, (0.95, 0.95, 0.95, 0.95, 0.05), 57)
    assert mask_of(scan)[specks.any(0)].min() == 1
    scan, _ = with_specks(right, 2, (0.95,), 57)
    scan[:57, :57], (dark,) = with_specks(right[:57, :57], 2, (0.05,), 57)
    assert [mask_of(scan, kind=kind)[:57, :57][dark].min() for kind in ("auto", "both")] == [0, 1]


def test_a_large_speck_among_small_ones_is_not_nibbled():
    scan, _ = with_specks(np.full((1400, 1400, 3), 0.4, np.float32), 2, (0.95,), 100)
    cover = np.zeros((1400, 1400), np.float32)
    cv2.fillPoly(cover, [700 + np.int32([[-9, -3], [0, -9], [9, -2], [5, 8], [-6, 7]])], 1)
    scan += blur(cover, 0.7)[..., None] * (0.95 - scan)
    assert np.abs(cleaned(scan) - 0.4).max() < 0.05


def test_a_large_scan_loses_whichever_kinds_it_has():
    right = np.full((2000, 2000, 3), 0.5, np.float32)
    for colors in [(0.95,), (0.05,), (0.95, 0.05)]:
        scan, specks = with_specks(right, 2, colors, 57)
        assert mask_of(scan)[specks.any(0)].min() == 1, colors


def test_large_specks_of_a_large_scan_are_measured(take_messages):
    right = 0.7 * clean_print(side=1600)
    scan, _ = with_specks(right, 8, (0.95,), 130)
    assert gain(cleaned(scan), scan, right) > 10
    assert gain(cleaned(scan, size=10.0), scan, right) < 3
    assert "Size for large ones" in take_messages()[0]


def test_translucent_flakes_of_a_large_scan_go_and_the_stops_of_its_caption_stay():
    sheet = Image.new("L", (1500, 1500), 200)
    words = "Mrs. Hill. Jan. 17, 1953."
    ImageDraw.Draw(sheet).text((40, 1400), words, 40, ImageFont.truetype("DejaVuSerif.ttf", 70))
    right = blur(np.float32(sheet) / 255, 1)[..., None] + np.float32(noise((1500, 1500, 3), 0.01))
    dice, cover = np.random.default_rng(0), np.zeros((1500, 1500), np.float32)
    for place in 100 + 200 * np.argwhere(np.ones((7, 6))):
        corners = cv2.convexHull(np.int32(place + dice.uniform(2, 6) * dice.normal(size=(8, 2))))
        cv2.fillPoly(cover, [corners], dice.uniform(0.3, 0.6))
    scan = right + blur(cover, 0.8)[..., None] * (0.05 - right)
    mask = mask_of(scan)
    assert mask[cover > 0].mean() > 0.95
    assert mask[1380:].max() == 0


def test_on_a_dusty_sheet_a_faint_scratch_goes_from_end_to_end():
    scan, _ = with_specks(np.float32(0.45 + noise((1500, 1500, 3), 0.012)), 2, (0.95,), 150)
    cover = cv2.line(np.zeros((1500, 1500), np.uint8), (700, 200), (620, 1300), 255, 1, cv2.LINE_AA)
    scan += 0.13 * blur(cover / np.float32(255), 0.6)[..., None]
    assert mask_of(scan)[cover > 128].mean() > 0.9


def test_a_fill_has_the_grain_around_it():
    right = np.float32(0.4 + noise((400, 400, 1), 0.02)).repeat(3, 2)
    scan, (specks,) = with_specks(right, 3, (0.95,), 57)
    fill = cleaned(scan)[specks]
    assert fill.mean() == pytest.approx(0.4, abs=0.01)
    assert 0.5 < fill.std() / 0.02 < 1.3


def with_lines(lines, side=1400):
    cover = np.zeros((side, side), np.uint8)
    for ends in lines:
        cv2.line(cover, *np.int32(ends).tolist(), 255, 1, cv2.LINE_AA)
    grey = 0.24 + 0.48 * blur(cover / np.float32(255), 0.7) + noise(cover.shape, 0.02)
    return np.dstack([np.float32(grey)] * 3), cover > 128


def test_whiskers_stay_and_parallel_scratches_go():
    turns = np.radians([-20, -5, 10, 25])
    scan, lines = with_lines(
        [[600 + r * np.array([np.cos(t), np.sin(t)]) for r in (200, 380)] for t in turns]
    )
    assert mask_of(scan)[lines].max() == 0
    assert mask_of(scan, sensitivity=0.9)[lines].mean() > 0.9
    scan, lines = with_lines([[(400, y), (1000, y + 60)] for y in range(520, 920, 100)])
    assert mask_of(scan)[lines].mean() > 0.9


def test_a_hair_that_thickens_is_not_cut():
    cover = np.zeros((700, 700), np.uint8)
    cv2.line(cover, (300, 300), (350, 330), 255, 1, cv2.LINE_AA)
    alone = np.dstack([0.2 + 0.6 * blur(cover / np.float32(255), 0.7)] * 3)
    assert mask_of(alone)[315, 325] == 1
    cv2.line(cover, (350, 330), (700, 540), 255, 3, cv2.LINE_AA)
    assert mask_of(np.dstack([0.2 + 0.6 * blur(cover / np.float32(255), 0.7)] * 3))[315, 325] == 0


def test_a_pair_of_catchlights_stays_and_a_lone_speck_goes():
    face = np.full((700, 700), 0.6, np.float32)
    spots = [(200, 200), (450, 205), (300, 560)]
    for spot in spots:
        cv2.circle(face, spot, 24, 0.2, -1)
        cv2.circle(face, spot, 2, 0.9, -1)
    mask = mask_of(
        np.dstack([np.float32(blur(face, 0.6) + noise(face.shape, 0.01))] * 3), kind="light"
    )
    assert [mask[y, x] for x, y in spots] == [0, 0, 1]


def test_glints_that_crowd_in_one_place_stay():
    scan = np.full((1400, 1400, 3), 0.4, np.float32)
    scan[500:700, 500:700] = with_specks(scan[:200, :200], 2, (0.95,), 40)[0]
    scan[:57, :57] = with_specks(scan[:57, :57], 2, (0.95,), 57)[0]
    mask = mask_of(scan)
    assert (mask[500:700, 500:700].max(), mask[:57, :57].max()) == (0, 1)


def half_busy(side=1500):
    """Calm on the left, and like fur on the right."""
    fur = blur(np.float32(noise((side, side), 0.5)), 2)
    return np.dstack([np.float32(0.4 + fur * (np.arange(side) > side // 2))] * 3)


def test_specks_in_fur_go_only_if_the_calm_part_is_dusty_too():
    scan, (specks,) = with_specks(half_busy(), 2, (0.98,), 150)
    assert mask_of(scan, kind="light")[:, 800:][specks[:, 800:]].mean() > 0.8
    scan[:, :800] = half_busy()[:, :800]
    assert mask_of(scan, kind="light").max() == 0


def test_on_a_dusty_sheet_a_wide_fibre_goes_and_a_scratch_is_followed_into_fur():
    scan, _ = with_specks(half_busy(), 2, (0.98,), 150)
    turns = np.linspace(0, 6, 60)
    paths = [[(200, 300), (1400, 700)], np.c_[300 + 22.5 * turns, 1040 + 20 * np.sin(turns)]]
    covers = [
        cv2.polylines(np.zeros(scan.shape[:2], np.uint8), [np.int32(p)], False, 255, 2, cv2.LINE_AA)
        for p in paths
    ]
    scan += 0.8 * blur(np.maximum(*covers) / np.float32(255), 0.7)[..., None] * (0.98 - scan)
    mask = mask_of(scan)
    assert min(mask[cover > 200].mean() for cover in covers) > 0.95


@pytest.mark.parametrize("color", [0.98, 0.02])
def test_on_a_dusty_sheet_a_lone_soft_line_goes_and_a_ruled_one_stays(color):
    scan, _ = with_specks(np.float32(0.5 + noise((1500, 1500, 3), 0.004)), 2, (color,), 150)
    turns = np.linspace(0, 2, 40)
    curl = np.c_[300 + 50 * turns, 440 + 12 * np.sin(4 * turns)]
    upright = np.c_[1100 + 4 * np.cos(2 * np.pi * turns), 300 + 80 * turns]
    covers = [
        cv2.polylines(np.zeros(scan.shape[:2], np.uint8), [np.int32(p)], False, 255, 2, cv2.LINE_AA)
        for p in (curl, upright, [(850, 860), (960, 940)], [(300, 1200), (600, 1200)])
    ]
    scan += 0.3 * blur(np.max(covers, 0) / np.float32(255), 0.9)[..., None] * (color - scan)
    mask = mask_of(scan)
    assert [round(mask[cover > 200].mean(), 1) for cover in covers] == [1, 1, 1, 0]


@pytest.mark.parametrize("seed", range(8))
def test_shapes_are_sought_in_any_layer_and_hidden_colours_have_no_say(seed, take_messages):
    dice = np.random.default_rng(seed)
    height, width = dice.choice([1, 2, 33, 65, 191, 300], 2)
    scan = scan_of("dust")[0][:height, :width, : dice.choice([1, 3])]
    is_shown = dice.random((height, width, 1)) > 0.02
    layer = np.float32(np.dstack([scan, is_shown]))
    other = np.float32(np.dstack([np.where(is_shown, scan, 1e9), is_shown]))
    size = float(dice.choice([20, 40, 80]))
    assert np.array_equal(mask_of(layer, size=size), mask_of(other, size=size))
    layer[height // 2, width // 2, 0] = np.nan
    assert np.isnan(cleaned(layer, size=size)).sum() == 1
    take_messages()
