# SPDX-License-Identifier: LGPL-3.0-or-later
"""What a brushed texture becomes, in each look."""

import cv2
import numpy as np
import pytest
from skimage import data

from bench.texture_score import holes, moire, share_kept
from support.brushing import LOOKS, brushed_photo, random_job, strokes_layer
from support.gimp_images import ProcedureError
from support.graph import Graph, filtered, to_buffer
from support.scenes import grain

pytestmark = pytest.mark.in_gimp

NAME = "edgewise:smooth-texture"
SHAPE = (800, 1200)
Y, X = np.indices(SHAPE)


@pytest.mark.parametrize("name", ["coffee", "chelsea", "astronaut", "rocket"])
def test_random_strokes_leave_no_hole_and_change_only_their_region(name):
    done = 0
    for seed in range(8):
        # Whether a mean of ones rounds to more than 1 depends on the sizes.
        zoom = 1 + 0.13 * seed
        photo = cv2.resize(np.float32(getattr(data, name)() / 255), None, fx=zoom, fy=zoom)
        marks, settings = random_job(photo.shape, 100 * len(name) + seed)
        try:
            result, model = brushed_photo(photo, marks, **settings)
        except ProcedureError as error:
            if "one flat color" in str(error):
                continue
            raise
        region = Graph(
            to_buffer(photo), NAME, model=model, tolerance=settings["tolerance"], output_mode="mask"
        ).render_data()
        assert holes(photo, result) == 0, (seed, settings)
        assert np.abs(result - photo)[region == 0].max(initial=0) < 1e-6, (seed, settings)
        done += not np.array_equal(result, photo)
    assert done >= 6


@pytest.mark.parametrize("width", [500, 610, 777, 1003])
def test_a_wide_white_stroke_leaves_no_hole(width):
    photo = cv2.resize(np.float32(data.coffee() / 255), (width, 2 * width // 3))
    marks = strokes_layer(photo.shape, [(85, 10, 95, 30, 90, 80)], width=0.08)
    assert holes(photo, brushed_photo(photo, marks)[0]) == 0


def test_calm_turns_a_hedge_down_with_its_brightest_leaf_and_nothing_glows():
    leaves, fine = grain(SHAPE, (5, 5), 1), grain(SHAPE, (0.5, 0.5), 2)
    leaf = np.hypot(X - 900, Y - 200) < 9
    light = 1 + 0.25 * leaves + 0.06 * fine + 0.9 * leaf
    away = np.hypot(X - 500, Y - 450) - 170
    photo = np.float32(
        np.where(away[..., None] < 0, (0.95, 0.8, 0.7), light[..., None] * (0.2, 0.4, 0.15))
    )
    result, _ = brushed_photo(photo, strokes_layer(SHAPE, [(8, 10, 15, 50, 8, 85)]), look="calm")
    before, after = photo[..., 1] - 0.4, result[..., 1] - 0.4
    hedge = away > 30

    def kept(part):
        return share_kept(after[hedge], part[hedge]) / share_kept(before[hedge], part[hedge])

    assert 0.25 < kept(leaves) < 0.6
    assert 0.5 < kept(fine) < 0.85
    assert after[leaf].mean() < 0.5 * before[leaf].mean()
    beside = (away > 1) & (away < 15)
    assert after[beside].mean() < max(before[beside].mean(), after[hedge].mean()) + 0.002
    assert np.abs(result - photo)[away < -2].max() < 1e-6


def calmed_hedge(photo):
    strokes = strokes_layer(SHAPE, [(8, 10, 15, 50, 8, 85), (30, 50, 90, 50)])
    return brushed_photo(np.float32(photo), strokes, look="calm", size=30.0, tolerance=1.0)[0]


def test_calm_lifts_no_deep_shadow_into_fog():
    gaps = grain(SHAPE, (4, 4), 1) < -1.2
    photo = np.where(gaps, 0.04, 0.5 + 0.05 * grain(SHAPE, (3, 3), 2))[..., None] * (0.6, 1, 0.5)
    result = calmed_hedge(photo)
    assert np.median(result[gaps, 1]) < 0.075
    assert np.abs(result - photo).mean() > 0.01


def test_calm_turns_a_bold_leaf_down_more_than_a_usual_one():
    leaves = grain(SHAPE, (4, 4), 1)
    places = np.hypot(X % 200 - 100, Y % 200 - 100)
    bold = np.exp(-(places**2) / 50)
    photo = (0.35 + 0.03 * leaves + 0.5 * bold)[..., None] * (0.6, 1, 0.5)
    result = calmed_hedge(photo)[..., 1]
    usual = share_kept((result - result.mean())[places > 40], 0.03 * leaves[places > 40])
    kept = (result[places < 2].mean() - result.mean()) / 0.5
    assert kept < 0.85 * usual


def test_calm_leaves_more_of_a_flowers_hue_than_of_its_lightness():
    leaves = grain(SHAPE, (4, 4), 1)
    flowers = grain(SHAPE, (4, 4), 2)
    of_equal_luma = np.array([1, -0.2126 / 0.7152, 0])
    photo = 0.4 + 0.04 * (leaves[..., None] + flowers[..., None] * of_equal_luma)
    result = calmed_hedge(photo) - 0.4
    lightness = share_kept(result @ (0.2126, 0.7152, 0.0722), 0.04 * leaves)
    hue = share_kept(result[..., 0] - result[..., 2], 0.04 * flowers)
    assert hue > lightness + 0.1


def test_calm_keeps_a_soft_border_soft_and_a_gap_of_sky_white():
    hedge = (1 + 0.3 * grain(SHAPE, (9, 9), 1))[..., None] * (0.1, 0.25, 0.1)
    lawn = 1 / (1 + np.exp((600 - Y) / 8))[..., None]
    sky = np.clip((30 - np.hypot(X - 800, Y - 200)) / 4, 0, 1)[..., None]
    photo = np.float32((hedge + lawn * ((0.5, 0.8, 0.2) - hedge)) * (1 - sky) + sky)
    marks = strokes_layer(SHAPE, [(8, 10, 15, 30, 8, 55), (60, 25, 75, 25)])
    result, _ = brushed_photo(photo, marks, look="calm", size=60.0)
    assert result[100:400, :600].std(axis=(0, 1))[1] < 0.6 * photo[100:400, :600, 1].std()
    steepest = [
        np.diff(image[560:640, :, 1], axis=0).max(axis=0).mean() for image in (photo, result)
    ]
    assert steepest[1] < 1.2 * steepest[0]
    assert result[200, 800].min() > 0.95


def test_even_takes_out_creases_and_keeps_weave_seam_and_form():
    weave = np.float32(0.015 * np.sin(2.1 * X) * np.sin(2.1 * Y))
    creases = 0.015 * grain(SHAPE, (4, 9), 1)
    seam = -0.12 * np.exp(-((Y - 500 - X / 9) ** 2) / 3)
    form = 0.1 * np.sin(X / 170)
    photo = np.float32((0.6 + weave + creases + seam + form)[..., None] * (1, 0.9, 0.8))
    # The stroke crosses the seam.
    result, _ = brushed_photo(photo, strokes_layer(SHAPE, [(20, 20, 50, 50, 70, 90)]), look="even")
    parts = np.stack([part.ravel() for part in (weave, creases, seam, form, np.ones(SHAPE))], 1)
    kept = np.linalg.lstsq(parts, result[..., 0].ravel(), rcond=None)[0]
    assert kept[0] > 0.95
    assert kept[1] < 0.3
    assert kept[2] > 0.8
    assert kept[3] > 0.9


def test_color_takes_out_moire_and_keeps_the_folds_and_the_luma():
    cloth = X < 800
    folds = 1 + 0.15 * np.sin(X / 45 + Y / 110) + 0.05 * np.sin(2.3 * X) * np.sin(2.3 * Y)
    right = np.where(cloth[..., None], folds[..., None] * (0.4, 0.42, 0.5), (0.2, 0.6, 0.1))
    bands = cloth * np.sin(np.hypot(X + 200, Y - 300) / 9)
    photo = np.float32(right + bands[..., None] * (0.08, -0.014, -0.1))
    result, _ = brushed_photo(photo, strokes_layer(SHAPE, [(10, 20, 35, 50, 20, 80)]), look="color")
    bands_left, folds_kept = moire(photo, result, np.float32(right), cloth)
    assert bands_left < 0.1
    assert folds_kept > 0.95
    assert np.abs((result - photo) @ (0.2126, 0.7152, 0.0722)).max() < 1e-5
    assert np.abs(result - photo)[:, 803:].max() < 1e-6


@pytest.mark.parametrize("look", LOOKS)
def test_the_amount_scales_every_look_with_and_without_a_model(look):
    photo = np.float32(data.coffee() / 255)
    _, learned = brushed_photo(photo, strokes_layer(photo.shape, [(88, 10, 95, 40)]))
    for model in (learned, ""):
        change = filtered(photo, operation=NAME, model=model, look=look) - photo
        assert np.abs(change).max() > 0.02
        for amount in (-0.5, 0.3):
            result = filtered(photo, operation=NAME, model=model, look=look, amount=amount)
            assert np.abs(result - photo - amount * change).max() < 1e-5
