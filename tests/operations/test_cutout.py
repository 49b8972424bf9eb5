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


def cleaned(photo, alpha):
    return filtered(photo, operation="edgewise:decontaminate", aux=data_buffer(alpha))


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
