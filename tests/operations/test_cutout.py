# SPDX-License-Identifier: LGPL-3.0-or-later
"""The matte at radius 0, and clean colours."""

import cv2
import numpy as np
import pytest
from skimage import data

from bench.score import composite, enlarged, fringe_error, matte_error, rough_mask
from support.graph import Graph, data_buffer, filtered, to_buffer
from support.scenes import furry_ball


def measured(mask, photo, **settings):
    graph = Graph(data_buffer(mask), "edgewise:refine-mask", to_buffer(photo), radius=0, **settings)
    return graph.render_data()


def cleaned(photo, alpha, **settings):
    return filtered(photo, operation="edgewise:decontaminate", aux=data_buffer(alpha), **settings)


def test_fur_is_found_at_any_size(every_target):
    photo, alpha = furry_ball()
    rough = rough_mask(alpha)
    assert matte_error(measured(rough, photo), alpha) < 0.5 * matte_error(rough, alpha)
    large = measured(enlarged(rough, 6), enlarged(photo, 6))
    small = cv2.resize(large, alpha.shape[::-1], interpolation=cv2.INTER_AREA)
    assert matte_error(small, alpha) < 0.5 * matte_error(rough, alpha)


def shoulder_with_a_hair(hair_length):
    """6 MP, with a slanted hard edge and a hair that is two pixels wide."""
    alpha = np.zeros((2000, 3000), np.uint8)
    cv2.fillPoly(alpha, [np.array([(0, 0), (1400, 0), (1600, 2000), (0, 2000)])], 255, cv2.LINE_AA)
    shoulder = np.float32(alpha / 255)
    alpha[1000:1002, : 1500 + hair_length] = 255
    alpha = np.float32(alpha / 255)
    photo = np.array([0.5, 0.7, 0.9]) + alpha[..., None] * (-0.2, -0.5, -0.8)
    grain = np.random.default_rng(0).normal(0, 0.004, photo.shape)
    return photo + grain, alpha, np.roll(shoulder > 0.5, 12, axis=1) | (np.arange(3000) < 12)


def test_a_hard_edge_has_no_steps_and_a_single_hair_is_there():
    photo, alpha, rough = shoulder_with_a_hair(60)
    matte = measured(np.float32(rough), photo)
    assert np.abs((matte - alpha)[100:900].sum(axis=1)).max() < 1  # pixels
    assert matte[1000:1002, 1520:1550].mean() > 0.5
    assert matte[1006:1020, 1520:1550].max() < 0.05


def test_grey_says_where_to_look_for_a_long_hair():
    photo, _, rough = shoulder_with_a_hair(500)
    mask = np.float32(rough)
    far_end = np.s_[1000:1002, 1800:1950]
    assert measured(mask, photo)[far_end].max() == 0
    mask[970:1030, 1520:2030] = 0.5
    matte = measured(mask, photo)
    assert matte[far_end].mean() > 0.5
    assert matte[1010:1030, 1600:2030].mean() < 0.01


@pytest.mark.parametrize("value", [0.0, 0.5, 1.0])
def test_an_even_mask_stays(value):
    photo, alpha = furry_ball()
    assert np.all(measured(np.full_like(alpha, value), photo) == value)


def test_the_mask_stays_where_the_photo_ends_or_is_transparent():
    photo, alpha = furry_ball()
    rough = rough_mask(alpha)
    middle = len(photo) // 2
    hidden = np.dstack([photo, np.indices(alpha.shape)[0] < middle])
    for part in (photo[:middle], hidden):
        matte = measured(rough, part)
        assert np.array_equal(matte[middle:], rough[middle:])
        assert matte_error(matte[:middle], alpha[:middle]) < 0.6 * matte_error(
            rough[:middle], alpha[:middle]
        )


def test_the_colour_under_transparency_has_no_say_in_the_matte():
    photo, alpha = furry_ball()
    is_seen = np.indices(alpha.shape)[0] % 40 < 30
    mattes = [
        measured(rough_mask(alpha), np.dstack([np.where(is_seen[..., None], photo, c), is_seen]))
        for c in (0.0, 1.0)
    ]
    assert np.array_equal(*mattes)
    rough = rough_mask(alpha)
    assert matte_error(mattes[0] * is_seen, alpha * is_seen) < 0.1 * matte_error(
        rough * is_seen, alpha * is_seen
    )


def test_a_large_matte_is_as_sharp_as_its_photo():
    photo, alpha, rough = shoulder_with_a_hair(60)
    matte = measured(np.float32(rough), photo)
    assert np.abs(matte - alpha)[100:900].sum(axis=1).mean() < 0.4  # pixels in a row


def test_pieces_of_a_large_matte_are_the_whole():
    photo, alpha = (enlarged(image, 4) for image in furry_ball())
    graph = Graph(
        data_buffer(np.float32(alpha > 0.5)), "edgewise:refine-mask", to_buffer(photo), radius=0
    )
    whole = graph.render_data()
    target = data_buffer(np.zeros_like(alpha))
    for piece in graph.pieces(height=77):
        graph.node.blit_buffer(target, piece, 0, 0)
    assert np.abs(Graph(target, "gegl:nop").render_data() - whole).max() < 1e-5


@pytest.mark.parametrize("times", [1, 5])
def test_the_background_leaves_the_fur_and_other_pixels_stay(times):
    alpha = cv2.resize(np.float32(furry_ball()[1]), None, fx=times, fy=times)
    photo, front = composite(
        alpha, np.float32(data.coffee() / 255), np.float32(data.rocket() / 255)
    )
    result = cleaned(photo, alpha)
    assert fringe_error(result, front, alpha) < 0.4 * fringe_error(photo, front, alpha)
    is_solid = (alpha == 0) | (alpha == 1)
    assert np.array_equal(result[is_solid], photo[is_solid])


def test_two_flat_colours_come_apart():
    alpha = np.float32(furry_ball()[1])
    front, back = np.array([0.9, 0.2, 0.1]), np.array([0.1, 0.8, 0.3])
    result = cleaned(back + alpha[..., None] * (front - back), alpha)
    assert np.abs(result - front)[alpha > 0.05].max() < 0.02


def rim_of(front, rim, back, softness=6):
    """A subject on the left, whose last solid pixels have another colour, and its matte."""
    x = np.indices((120, 240), np.float32)[1]
    alpha = np.clip((120 + softness - x) / softness, 0, 1)
    subject = np.where(x[..., None] > 115, rim, front)
    return np.float32(back + alpha[..., None] * (subject - back)), alpha


def test_spill_goes_from_a_soft_edge_and_its_lightness_stays():
    photo, alpha = rim_of([0.6, 0.6, 0.6], [0.5, 0.64, 0.52], [0.1, 0.8, 0.2])
    result = cleaned(photo, alpha, remove_spill=True)
    assert np.ptp(result[60, 119]) < 0.2 * np.ptp(photo[60, 119])
    assert abs((result - photo)[60, 119] @ [0.2126, 0.7152, 0.0722]) < 1e-4
    assert np.array_equal(result[:, :100], photo[:, :100])
    assert np.array_equal(result[alpha == 0], photo[alpha == 0])


@pytest.mark.parametrize(
    ("front", "rim", "back", "softness"),
    [
        pytest.param([0.6] * 3, [0.5, 0.64, 0.52], [0.1, 0.8, 0.2], 1, id="a crisp edge"),
        pytest.param([0.1] * 3, [0.85, 0.62, 0.5], [0.8, 0.4, 0.1], 6, id="an ear before wood"),
        pytest.param([0.3, 0.6, 0.3], [0.3, 0.6, 0.3], [0.1, 0.8, 0.2], 6, id="a green coat"),
        pytest.param([0.6] * 3, [0.4, 0.5, 0.7], [0.5, 0.55, 0.6], 6, id="a dull wall"),
    ],
)
def test_a_colour_of_the_subject_is_no_spill(front, rim, back, softness):
    photo, alpha = rim_of(front, rim, back, softness)
    assert np.abs(cleaned(photo, alpha, remove_spill=True) - photo)[alpha == 1].max() < 0.01


@pytest.mark.parametrize("seed", range(4))
def test_removing_spill_only_ever_lowers_the_saturation(seed):
    random = np.random.default_rng(seed)
    alpha = np.float32(furry_ball()[1])
    subject = cv2.resize(np.float32(data.astronaut() / 255), alpha.shape[::-1])
    back = random.permutation([0.1, random.random(), 0.9])
    photo = np.float32(back + alpha[..., None] * (subject - back))
    plain, result = (cleaned(photo, alpha, remove_spill=on) for on in (False, True))
    assert (np.ptp(result, axis=2) <= np.ptp(plain, axis=2) + 1e-5).all()
    assert np.abs((result - plain) @ [0.2126, 0.7152, 0.0722]).max() < 1e-4


def test_a_soft_mask_stays_under_transparency_at_any_contrast():
    photo, alpha = furry_ball()
    soft = cv2.GaussianBlur(rough_mask(alpha), (0, 0), 3)
    middle = len(photo) // 2
    matte = measured(soft, np.dstack([photo, np.indices(alpha.shape)[0] < middle]), contrast=0.8)
    assert np.array_equal(matte[middle:], soft[middle:])


def test_shifting_moves_each_soft_pixel_and_no_solid_one():
    photo, alpha = furry_ball()
    inner, plain, outer = (
        measured(rough_mask(alpha), photo, contrast=0.0, shift_edge=shift)
        for shift in (-0.5, 0, 0.5)
    )
    soft = (plain > 0.2) & (plain < 0.8)
    assert soft.sum() > 500
    assert (plain - inner)[soft].min() > 0.1
    assert (outer - plain)[soft].min() > 0.1
    assert np.allclose(inner[plain == 1], 1)
    assert np.allclose(outer[plain == 0], 0)


def test_clean_colours_do_not_clip_a_highlight():
    alpha = np.float32(furry_ball()[1])
    front, back = np.array([3.0, 0.2, 0.1]), np.array([0.1, 0.8, 0.3])
    photo = back + alpha[..., None] * (front - back)
    assert (cleaned(photo, alpha) - photo)[..., 0].min() > -1e-4
