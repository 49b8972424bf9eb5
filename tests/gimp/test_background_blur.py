# SPDX-License-Identifier: LGPL-3.0-or-later
"""The blur behind a subject: no glow, the photo's grain, and depth."""

import cv2
import numpy as np
import pytest
from skimage import data, io

from bench.overlays import blur
from support import gimp_images as gimp
from support.graph import filtered
from support.operations import DATA
from support.pictures import noise

pytestmark = pytest.mark.in_gimp
NAME = "edgewise:background-effect"
SHAPE = (300, 400)
FIGURE = cv2.circle(np.zeros(SHAPE, np.float32), (200, 150), 60, 1, -1)
AWAY = cv2.distanceTransform(np.uint8(FIGURE == 0), cv2.DIST_L2, 5)
CHECKS = np.float32(0.3 + 0.2 * ((np.indices(SHAPE) // 8).sum(0) % 2))


def scene(room):
    return np.dstack([np.float32(room + FIGURE * (0.95 - room))] * 3)


def two_walls():
    """A grainy one in the midtones, and a smooth one in the highlights."""
    is_left = np.indices(SHAPE)[1] < 200
    return np.where(is_left, 0.42 + noise(SHAPE, 0.012), 0.92 + noise(SHAPE, 0.002))


def treated(photo, selection=FIGURE, depth=None, **arguments):
    image, layer = gimp.new_image(photo)
    gimp.set_selection(image, selection)
    if depth is not None:
        arguments["depth"] = gimp.add_layer(image, np.dstack([np.float32(depth)] * 3))
        arguments["depth"].set_visible(False)
    model = gimp.call("background-effect", image, layer, **{"subject": "selection"} | arguments)
    return gimp.shown(image)[..., 1], model


@pytest.mark.parametrize("effect", ["blur", "lens"])
def test_a_tight_selection_does_not_glow_but_an_older_model_draws_as_it_did(effect):
    photo, beside = scene(0.15), (AWAY > 1) & (AWAY < 12)
    result, model = treated(photo, cv2.erode(FIGURE, np.ones((5, 5))), effect=effect)
    assert 255 * (result[beside].mean() - 0.15) < 2
    older = model.replace("model 8", "model 4").replace("margin 1\n", "")
    glowing = filtered(photo, operation=NAME, model=older, effect=effect)
    assert 255 * (glowing[beside].mean() - 0.15) > 8


@pytest.mark.parametrize("effect", ["blur", "lens"])
@pytest.mark.parametrize("strength", [0.004, 0.02])
def test_the_blur_gets_the_photos_grain_and_not_its_detail(effect, strength):
    room = np.where(np.indices(SHAPE)[1] < 200, CHECKS, 0.4) + noise(SHAPE, strength)
    smooth, grainy = (treated(scene(room), effect=effect, grain=g)[0] for g in (0.0, 1.0))
    added = grainy - smooth
    for part in (np.s_[20:280, 20:120], np.s_[20:280, 280:380]):
        assert 0.75 < added[part].std() / strength < 1.15
        assert abs(np.corrcoef(added[part].ravel(), CHECKS[part].ravel())[0, 1]) < 0.05
    assert np.abs(added[FIGURE == 1]).max() == 0


def test_each_tone_gets_its_own_grain_but_an_older_model_draws_as_it_did():
    photo = scene(two_walls())
    smooth, model = treated(photo)
    shares = [
        (filtered(photo, operation=NAME, model=text, grain=1.0)[..., 1] - smooth)[part].std() / own
        for text in (model, model.replace("model 8", "model 6"))
        for part, own in ((np.s_[:, :120], 0.012), (np.s_[:, 280:], 0.002))
    ]
    assert shares == pytest.approx([0.95, 0.95, 0.3, 0.95], abs=0.15)


@pytest.mark.parametrize(("far_contrast", "most"), [(1, 0.022), (0.1, 0.007)])
def test_gravel_is_not_taken_for_heavy_grain(far_contrast, most):
    contrast = np.linspace(far_contrast, 1, SHAPE[0])[:, None]
    photo = scene(0.42 + contrast * (data.gravel()[: SHAPE[0], : SHAPE[1]] / 255 - 0.5))
    smooth, grainy = (treated(photo, grain=g)[0] for g in (0.0, 1.0))
    assert 0.001 < (grainy - smooth)[AWAY > 0].std() < most


@pytest.mark.parametrize("effect", ["blur", "lens"])
def test_the_blur_grows_with_distance_and_follows_a_flip_and_a_correction(effect):
    depth = np.maximum(np.indices(SHAPE)[0] / 299, FIGURE)
    result, model = treated(scene(CHECKS), depth=depth, effect=effect, radius=8)
    contrasts = [result[y : y + 16, 16:112].std() for y in (8, 168, 232, 284)]
    assert np.all(np.diff(contrasts) > 0.005), contrasts
    assert contrasts[0] < 0.02 < 0.085 < contrasts[-1]
    photo = scene(CHECKS * (0.6 + blur(noise(SHAPE, 4), 12)))
    result, model = treated(photo, depth=depth, effect=effect, radius=8)
    flipped = filtered(photo[::-1].copy(), operation=NAME, model=model, effect=effect, radius=8)
    assert np.abs(flipped[::-1, :, 1] - result).mean() < 0.002
    image, sheet = gimp.Gimp.get_images()[0], np.zeros((*SHAPE, 4), np.float32)
    sheet[140:160, 258:270] = 1
    layer, strokes = image.get_layers()[-1], gimp.add_layer(image, sheet)
    gimp.call("background-effect", image, layer, update=True, scribbles=strokes, network="off")
    assert np.abs(gimp.shown(image)[:, :100, 1] - result[:, :100]).max() < 0.01


def test_a_depth_map_with_no_depth_is_refused():
    with pytest.raises(gimp.ProcedureError, match="shows no depth"):
        treated(scene(CHECKS), depth=np.full(SHAPE, 0.5))


@pytest.mark.parametrize("name", ["version-6", "version-8"])
def test_an_xcf_keeps_its_look(name):
    image = gimp.Gimp.file_load(
        gimp.Gimp.RunMode.NONINTERACTIVE, gimp.as_file(DATA / f"{name}.xcf")
    )
    (live,) = image.get_layers()[0].get_filters()
    assert live.get_config().get_property("model") == (DATA / f"{name}.model").read_text()
    assert np.abs(gimp.shown(image) - io.imread(DATA / f"{name}.png") / 255).max() < 0.01
