# SPDX-License-Identifier: LGPL-3.0-or-later
"""Stereo and optical flow, on generated scenes."""

import cv2
import numpy as np
import pytest
from skimage import data

from bench.score import bad_pixels
from support.graph import Graph, to_buffer
from support.layered_motion import layered_pair
from support.pictures import noise
from support.scenes import moving_card


def disparity(frame, most):
    views = [to_buffer(frame(i)[0] + noise(frame(i)[0].shape, 0.004, seed=i)) for i in (0, 1)]
    return (
        most * Graph(views[0], "edgewise:stereo-depth", views[1], max_disparity=most).render_data()
    )


def flow(frame, **settings):
    graph = Graph(
        to_buffer(frame(0)[0]), "edgewise:optical-flow", to_buffer(frame(1)[0]), **settings
    )
    return graph.render_data(channels=3)[..., :2] if settings else graph.render(channels=3)


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(("far", "near", "most"), [(4, 15, 20), (30, 76, 80)])
def test_depth_is_dense_and_right(far, near, most, plain, every_target):
    frame = moving_card((-far, 0), (-near, 0), size=(240, 400), plain=plain)
    truth = np.where(frame(0)[1], near, far)
    # Hidden pixels count too: they are filled from the wall.
    assert bad_pixels(disparity(frame, most), truth, truth > 0) < 3


@pytest.mark.parametrize("shift", [7.25, 7.5, 7.75])
def test_depth_is_finer_than_a_pixel(shift):
    found = disparity(moving_card((-shift, 0), (-shift, 0)), 16)
    assert np.abs(found - shift)[:, 16:].mean() < 0.15


@pytest.mark.parametrize(("wall", "card"), [((0.4, -1.3), (3.6, 2.2)), ((-20, 3), (14, -14.5))])
def test_flow_is_right_to_a_part_of_a_pixel(wall, card, every_target):
    frame = moving_card(wall, card)
    truth = np.where(frame(0)[1][..., None], card, wall)
    errors = np.linalg.norm(flow(frame, output_mode="vectors") - truth, axis=2)
    y, x = np.indices(errors.shape)
    to_x, to_y = np.rint(x + truth[..., 0]).astype(int), np.rint(y + truth[..., 1]).astype(int)
    seen = (to_x >= 0) & (to_x < 320) & (to_y >= 0) & (to_y < 240)
    seen[seen] = frame(1)[1][to_y[seen], to_x[seen]] == frame(0)[1][seen]
    assert errors[seen].mean() < 0.22


def test_flow_is_filled_in_where_layers_hide_each_other():
    photos = [photo / 255 for photo in (data.astronaut(), data.coffee(), data.chelsea())]
    errors = []
    for seed in range(3):
        frames, truth = layered_pair(photos, seed)
        found = flow(lambda i, frames=frames: [frames[i]], output_mode="vectors")
        errors.append(np.linalg.norm(found - truth, axis=2).mean())
    assert np.mean(errors) < 0.88  # with no way back it is 0.98


def test_the_wheel_is_white_at_rest_and_red_to_the_right():
    wheel = flow(moving_card((0, 0), (5, 0.2)))
    assert np.abs(wheel[20, 20] - (1, 1, 1)).max() < 0.05
    assert np.abs(wheel[120, 190] - (1, 0, 0)).max() < 0.1


@pytest.mark.parametrize("operation", ["edgewise:stereo-depth", "edgewise:optical-flow"])
def test_views_of_different_sizes_get_a_message(operation, take_messages):
    Graph(to_buffer(np.zeros((20, 30, 3))), operation, to_buffer(np.zeros((20, 31, 3)))).render()
    (message,) = take_messages()
    assert "differ in size" in message


def depth_of(left, right, least, most):
    settings = {"min_disparity": least, "max_disparity": most}
    graph = Graph(to_buffer(left), "edgewise:stereo-depth", to_buffer(right), **settings)
    return least + (most - least) * graph.render_data()


def test_a_pair_that_is_aligned_on_its_subject():
    frame = moving_card((12, 0), (-4, 0), size=(240, 400))
    truth = np.where(frame(0)[1], 4, -12)
    assert bad_pixels(depth_of(frame(0)[0], frame(1)[0], -16, 8), truth, truth != 0) < 3


@pytest.mark.parametrize(("rows", "degrees"), [(2, 0), (-7, 0), (1, 1.5)])
def test_a_hand_held_pair(rows, degrees):
    frame = moving_card((-4, 0), (-20, 0), size=(240, 400))
    move = cv2.getRotationMatrix2D((200, 120), degrees, 1) + np.array([[0, 0, 0], [0, 0, rows]])
    right = cv2.warpAffine(frame(1)[0], move, (400, 240), None, cv2.INTER_CUBIC, cv2.BORDER_REFLECT)
    truth = np.where(frame(0)[1], 20, 4)
    assert bad_pixels(depth_of(frame(0)[0], right, 0, 24), truth, truth > 0) < 5


def test_a_steep_floor():
    left = moving_card((0, 0), (0, 0), size=(64, 400))(0)[0]
    y, x = np.indices((64, 400), np.float32)
    truth = 4 + 0.75 * y
    right = cv2.remap(left, x + truth, y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
    assert bad_pixels(depth_of(left, right, 0, 60), truth, x > truth) < 10


@pytest.mark.parametrize(("least", "cause"), [(0, "swapped"), (24, "must be below")])
def test_swapped_views_and_an_empty_range_get_a_message(least, cause, take_messages):
    frame = moving_card((-4, 0), (-20, 0), size=(240, 400))
    depth_of(frame(1)[0], frame(0)[0], least, 24)
    (message,) = take_messages()
    assert cause in message
