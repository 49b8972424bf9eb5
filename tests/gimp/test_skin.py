# SPDX-License-Identifier: LGPL-3.0-or-later
"""Retouch Skin, on a portrait whose flaws are known."""

import cv2
import numpy as np
import pytest
from PIL import Image
from skimage import data, io

from bench.skin_score import band, retouching
from bench.texture_score import crop, share_kept
from support import gimp_images as gimp
from support.brushing import brush, brushed_photo, random_job, strokes_layer
from support.graph import filtered
from support.operations import DATA
from support.portrait import FACE, MODEL, SIDE, clean_portrait, portrait, with_marks

pytestmark = pytest.mark.in_gimp

NAME, PROCEDURE = "edgewise:retouch-skin", "retouch-skin"
CLEAN = clean_portrait()
FLAWED, *FLAWS = portrait()
MOLE, STUD = (38, 55), (62, 57)
BROWN = (0.2, 0.26, 0.32)


def marks(white=FACE["strokes"], black=(), shape=CLEAN.shape):
    return strokes_layer(shape, white, black, width=0.02)


def retouched(photo, **settings):
    return brushed_photo(photo, marks(shape=photo.shape), procedure=PROCEDURE, **settings)[0]


def darkness(photo, place):
    """Of a mark there, against the clean portrait and the skin around it."""
    x, y = np.int32(np.multiply(place, SIDE / 100))
    return -band((photo - CLEAN).mean(axis=2), 1, 12)[y, x]


def test_flaws_go_and_pores_features_and_tone_stay():
    after = retouched(FLAWED)
    blotches, spots, pores, harm = retouching(CLEAN, *FLAWS, after, FACE)
    assert (blotches > 0.62, spots > 0.8, pores > 0.9, harm < 0.01) == (True,) * 4, (
        blotches,
        spots,
        pores,
        harm,
    )
    change = after - FLAWED
    assert -1.5 / 255 < change[np.any(change != 0, axis=2)].mean() <= 0
    assert np.array_equal(after[:, :160], FLAWED[:, :160])  # the wall, of nearly the skin's colour


def test_dark_skin_fares_as_light_skin():
    tint = np.float32([0.42, 0.33, 0.27])
    scores = [
        retouching(CLEAN * t, FLAWS[0] * t, FLAWS[1] * t, retouched(FLAWED * t), FACE)
        for t in (np.float32(1), tint)
    ]
    assert scores[1] == pytest.approx(scores[0], abs=0.08)


def test_sizes_follow_the_face():
    wide = cv2.copyMakeBorder(
        FLAWED, 0, 2 * SIDE, SIDE, SIDE, cv2.BORDER_CONSTANT, value=(0.2, 0.3, 0.5)
    )
    strokes = np.pad(marks(), ((0, 2 * SIDE), (SIDE, SIDE), (0, 0)))
    after = brushed_photo(wide, strokes, procedure=PROCEDURE)[0][:SIDE, SIDE:-SIDE]
    expected = retouching(CLEAN, *FLAWS, retouched(FLAWED), FACE)
    assert retouching(CLEAN, *FLAWS, after, FACE) == pytest.approx(expected, abs=0.08)


def test_each_slider_does_its_own_job():
    off = {"evenness": 0.0, "spots": 0.0, "shine": 0.0}
    assert np.array_equal(retouched(FLAWED, **off), FLAWED)
    blotches, spots, *_ = retouching(CLEAN, *FLAWS, retouched(FLAWED, **off | {"spots": 0.5}), FACE)
    assert blotches < 0.25
    assert spots > 0.7
    for pores in (0.0, 0.5):
        kept = retouching(CLEAN, *FLAWS, retouched(CLEAN, **off, pores=pores), FACE)[2]
        assert kept == pytest.approx(pores, abs=0.15)
    shiny = 1 - with_marks(1 - CLEAN, [MOLE], 12, 0.6)
    after = retouched(shiny, **off | {"shine": 1.0})
    assert darkness(after, MOLE) / darkness(shiny, MOLE) < 0.5
    for eye in [(38, 44.5, 41, 47), (59, 45.5, 62, 48)]:
        assert np.array_equal(crop(after, eye), crop(shiny, eye))


def test_red_shade_that_runs_beyond_the_skin_gets_no_seam():
    shade = np.clip((np.arange(SIDE) - 470) / 90, 0, 1)[:, None] * np.float32([0.2, 0.45, 0.4])
    photo = np.float32(CLEAN * (1 - shade))
    skin = np.uint8(retouched(photo, output_mode="mask")[..., 0] > 0.02)
    rim = (skin > cv2.erode(skin, np.ones((11, 11), np.uint8)))[400:520, 500:]
    change = np.abs(retouched(photo, spots=0.0) - photo)[400:520, 500:]
    assert change[rim].max() < 3 / 255 < change.max() / 4


def test_a_whitehead_goes_with_its_halo():
    halo = with_marks(CLEAN, [MOLE], 6, (0.04, 0.2, 0.18))
    marked = 1 - with_marks(1 - halo, [MOLE], 1.6, 0.8)
    assert (
        np.abs(retouched(marked) - CLEAN)[438:443, 302:307].mean()
        < 0.03
        < (marked - CLEAN)[440, 304, 1]
    )


def test_freckles_stay_and_a_lone_mark_goes():
    places = np.random.default_rng(1).uniform((33, 50), (43, 59), (25, 2))
    freckled = with_marks(CLEAN, places, 1.6, np.multiply(BROWN, 0.6))
    fine = [
        band(np.ascontiguousarray(crop(a, FACE["skin"][0])), 0, 4)
        for a in (retouched(freckled) - retouched(CLEAN), freckled - CLEAN)
    ]
    assert share_kept(*fine) > 0.8
    marked = with_marks(CLEAN, [MOLE], 2.5, BROWN)
    assert darkness(retouched(marked), MOLE) < 0.2 * darkness(marked, MOLE)


def test_a_healed_spot_has_the_texture_of_the_skin_around_it():
    marked = CLEAN * (1 - cv2.circle(np.zeros_like(CLEAN), (304, 440), 5, (0.12, 0.3, 0.28), -1))
    fine = band(retouched(marked).mean(axis=2), 0, 2)
    assert 0.6 < fine[435:446, 299:310].std() / fine[410:430, 285:325].std() < 1.5


def test_clicks_heal_and_keep_and_change_nothing_else():
    marked = with_marks(with_marks(CLEAN, [MOLE], 2.5, BROWN), [STUD], 3, 0.7)
    image, layer = gimp.new_image(marked)
    brush(image, layer, marks([[46, 43, 54, 43]]), PROCEDURE)
    first = gimp.shown(image)
    assert darkness(first, STUD) > 0.9 * darkness(marked, STUD)
    assert darkness(first, MOLE) < 0.2 * darkness(marked, MOLE)
    brush(image, layer, marks([STUD * 2], [MOLE * 2]), PROCEDURE, update=True)
    second = gimp.shown(image)
    assert len(layer.get_filters()) == 1
    assert darkness(second, STUD) < 0.15 * darkness(marked, STUD)
    assert darkness(second, MOLE) > 0.9 * darkness(marked, MOLE)
    assert np.abs(second - first)[500:].max() < 1 / 255


def test_a_click_on_a_mole_in_skin_that_was_missed_heals_it():
    shaded = CLEAN.copy()
    shaded[620:780, 20:180] = 0.25 * CLEAN[420:470, 470:530].mean(axis=(0, 1))
    marked = with_marks(shaded, [(12.5, 87.5)], 2.5, 0.5)
    image, layer = gimp.new_image(marked)
    model = brush(image, layer, marks(), PROCEDURE, spots=0.0)
    assert (
        filtered(marked, operation=NAME, model=model, output_mode="mask")[640:760, 40:160].max()
        == 0
    )
    brush(image, layer, marks([(12.5, 87.5) * 2]), PROCEDURE, update=True)
    assert gimp.shown(image)[700, 100, 1] > 0.85 * shaded[700, 100, 1]


@pytest.mark.parametrize("cloth", [(0.8, 0.85, 1.0), (0.05, 0.07, 0.2)])
def test_a_click_beside_a_collar_heals_the_mole_and_not_the_collar(cloth):
    marked = with_marks(CLEAN, [STUD], 2, BROWN)
    x, y = np.int32(np.multiply(STUD, SIDE / 100))
    collar = np.s_[y - 50 : y + 50, x + 9 : x + 50]
    marked[collar] = cloth
    image, layer = gimp.new_image(marked)
    brush(image, layer, marks([[46, 43, 54, 43], STUD * 2]), PROCEDURE, spots=0.0, evenness=0.0)
    after = gimp.shown(image)
    assert (CLEAN - after)[y, x, 1] < 0.3 * (CLEAN - marked)[y, x, 1]
    assert np.abs(after - marked)[collar][:, 1:].max() < 0.02


def test_the_filter_follows_a_crop_a_flip_and_a_scaling_and_says_when_its_photo_is_gone(
    take_messages,
):
    image, layer = gimp.new_image(FLAWED)
    brush(image, layer, marks(), PROCEDURE)
    change = gimp.shown(image) - FLAWED
    image.crop(700, 640, 60, 100)
    image.flip(gimp.Gimp.OrientationType.HORIZONTAL)
    image.scale(1050, 960)
    expected = cv2.resize(change[100:740, 60:760][:, ::-1], (1050, 960))
    assert share_kept(gimp.shown(image) - gimp.stored(layer), expected) > 0.85

    other = cv2.resize(np.float32(data.coffee() / 255), (1050, 960))
    live = layer.get_filters()[0].get_config()
    texts = {name: live.get_property(name) for name in ("model", "strokes")}
    assert np.array_equal(filtered(other, operation=NAME, **texts), other)
    assert "no longer shows" in take_messages()[0]


@pytest.mark.parametrize("precision", ["U8_NON_LINEAR", "U16_LINEAR"])
@pytest.mark.parametrize("channels", [[1], [0, 1, 2, 3]])
def test_grey_and_transparent_layers_of_any_depth(precision, channels):
    alpha = np.ones((SIDE, SIDE, 1), np.float32)
    alpha[:, :100] = 0
    marked = with_marks(CLEAN, [MOLE], 2.5, BROWN)
    image, layer = gimp.new_image(
        np.dstack([marked, alpha])[..., channels], getattr(gimp.Gimp.Precision, precision)
    )
    before = gimp.stored(layer, 4)
    gimp.select(image, 470, 420, 50, 50)
    gimp.call(PROCEDURE, image, layer, merge=True)
    after = gimp.stored(layer, 4)
    assert np.array_equal(after[..., 3], before[..., 3])
    assert (after - before)[440, 304, 1] > 0.7 * (CLEAN - marked)[440, 304, 1]
    assert np.abs(crop(after - before, FACE["features"][0])).mean() < 0.001


def test_it_says_what_to_mark():
    photo = np.float32(data.astronaut() / 255)
    for strokes, cause in [
        ([], "No skin is marked"),
        ([[25, 65, 30, 75]], "not look like skin"),
        ([[3, 5, 4, 15]], "not look like skin"),
    ]:
        image, layer = gimp.new_image(photo)
        before = gimp.state_of(image)
        with pytest.raises(gimp.ProcedureError, match=cause):
            brush(
                image, layer, marks(strokes, shape=photo.shape), PROCEDURE
            ) if strokes else gimp.call(PROCEDURE, image, layer)
        assert gimp.state_of(image) == before
    with pytest.raises(gimp.ProcedureError, match="not of skin"):
        gimp.call(PROCEDURE, image, layer, model_file=gimp.as_file(DATA / "version-5.model"))
    with pytest.raises(gimp.ProcedureError, match="for Retouch Skin"):
        gimp.call("smooth-texture", image, layer, model_file=gimp.as_file(MODEL))


@pytest.mark.gimp_says("Files written")
def test_a_folder_retouches_another_shot_and_leaves_the_rest_alone(folders):
    from bench.skin_score import spoiled

    source, target = folders
    pose = cv2.getRotationMatrix2D((400, 400), 22, 0.85)
    clean, flawed = (
        0.92 * cv2.warpAffine(a, pose, (900, 760), borderValue=(0.6, 0.6, 0.65))
        for a in (CLEAN, spoiled(CLEAN, FACE, 5)[0])
    )
    Image.fromarray(np.uint8(np.rint(flawed * 255))).save(source / "shot.png")
    for name in ("coffee", "chelsea", "rocket"):
        Image.fromarray(getattr(data, name)()).save(source / f"{name}.png")
    assert gimp.batch(folders, operation=NAME, model_file=gimp.as_file(MODEL)) == (4, 0, 3)
    after = io.imread(target / "shot.png") / 255
    assert share_kept(band(after - clean, 0, 25), band(flawed - clean, 0, 25)) < 0.45


@pytest.mark.parametrize("seed", range(6))
def test_random_strokes_and_settings_do_no_harm(seed):
    dice = np.random.default_rng(seed)
    strokes = random_job(FLAWED.shape, seed)[0]
    strokes = np.where(marks()[..., 3:] * (seed % 2) > 0, 1, strokes)
    settings = {
        name: float(dice.choice([0, 1, dice.random()]))
        for name in ("evenness", "spots", "pores", "shine")
    }
    try:
        after = brushed_photo(FLAWED, strokes, procedure=PROCEDURE, **settings)[0]
    except gimp.ProcedureError as error:
        assert "skin" in str(error)  # noqa: PT017
        return
    near = np.ones((61, 61), np.uint8)
    assert np.all(after > cv2.erode(FLAWED, near) - 0.08)
    assert np.all(after < cv2.dilate(FLAWED, near) + 0.08)
    is_black = (strokes[..., 3] > 0) & (strokes[..., 0] == 0)
    inner = cv2.erode(np.uint8(is_black), np.ones((15, 15), np.uint8)) > 0
    assert np.array_equal(after[inner], FLAWED[inner])


def test_a_file_and_a_model_of_version_7_keep_their_look():
    image = gimp.Gimp.file_load(
        gimp.Gimp.RunMode.NONINTERACTIVE, gimp.as_file(DATA / "version-7.xcf")
    )
    photo, expected = gimp.stored(image.get_layers()[0]), io.imread(DATA / "version-7.png") / 255
    for result in (gimp.shown(image), filtered(photo, operation=NAME, model=MODEL.read_text())):
        assert np.abs(result - expected).mean() < 0.25 * np.abs(photo - expected).mean()
