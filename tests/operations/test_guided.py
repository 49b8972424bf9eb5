# SPDX-License-Identifier: LGPL-3.0-or-later
"""The guided filters through GEGL. tests/core compares them with the formula."""

import cv2
import numpy as np
import pytest
from skimage import data

from support.graph import Graph, filtered, to_buffer, write
from support.pictures import contrast, two_textures

PLAIN, JOINT = "edgewise:guided-filter", "edgewise:joint-guided-filter"
PHOTO = (data.astronaut()[:300, :400] / 255).astype(np.float32)
OTHER = (data.coffee()[:300, :400] / 255).astype(np.float32)

on_both_devices = pytest.mark.parametrize("device", ["cpu", "opencl"])


def joint_graph(image, guide_buffer, **settings):
    graph = Graph(to_buffer(image), JOINT, **settings)
    graph.connect_aux(guide_buffer)
    return graph


@on_both_devices
@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("radius", [2, 8, 25])
def test_it_agrees_with_opencv_away_from_the_borders(channels, radius, device):
    photo, other = PHOTO[..., :channels].copy(), OTHER[..., :channels].copy()
    settings = {"radius": radius, "smoothing": 0.1, "device": device}
    inner = np.s_[2 * radius : -2 * radius, 2 * radius : -2 * radius]
    for image, result in [
        (photo, filtered(photo, operation=PLAIN, **settings)),
        (other, joint_graph(other, to_buffer(photo), **settings).render(channels=channels)),
    ]:
        expected = np.atleast_3d(cv2.ximgproc.guidedFilter(photo, image, radius, 0.01))
        assert np.abs(result - expected)[inner].max() < 2e-4


def test_the_choices_of_guide_mean_what_they_say():
    def plain(image, **settings):
        return filtered(image, operation=PLAIN, **settings)

    by_channel = np.dstack([plain(PHOTO[..., c]) for c in range(3)])
    assert np.abs(plain(PHOTO, guide="per-channel") - by_channel).max() < 1e-5
    luminance = to_buffer(PHOTO @ [0.2225, 0.7169, 0.0606])
    by_luminance = joint_graph(PHOTO, luminance, smoothing=0.08).render(channels=3)
    assert np.abs(plain(PHOTO, guide="luminance") - by_luminance).max() < 2e-4


def test_subsampling_stays_close_to_the_full_filter():
    full = filtered(PHOTO, operation=PLAIN, radius=16)
    fast = filtered(PHOTO, operation=PLAIN, radius=16, subsample=2)
    assert 0 < np.abs(fast - full).mean() < 0.2 * np.abs(PHOTO - full).mean()


@pytest.mark.parametrize("radius", [8, 40])
def test_a_guide_that_covers_a_part_leaves_the_rest_alone(radius):
    image = two_textures(400, 300)
    guide = to_buffer(np.full((100, 150, 3), 0.5), origin=(-20, 30), stored_as="R'G'B' u8")
    graph = joint_graph(image, guide, radius=radius)
    result = graph.render(graph.pieces(97, 61), channels=3).copy()
    covered = np.s_[30:130, :130]
    assert contrast(result[covered]) < 0.1 * contrast(image[covered])
    result[covered] = image[covered]
    assert np.array_equal(result, image.astype(np.float32))


@pytest.mark.parametrize("radius", [8, 40])
def test_painting_on_the_guide_is_followed(radius):
    guide = to_buffer(PHOTO)
    graph = joint_graph(OTHER, guide, radius=radius)
    before = graph.render()
    write(guide, two_textures(60, 60), 100, 100)
    assert np.array_equal(graph.render(), joint_graph(OTHER, guide, radius=radius).render())
    assert not np.array_equal(graph.render(), before)


@pytest.mark.parametrize(("origin", "cause"), [(None, "needs a second"), ((900, 0), "outside")])
def test_without_a_guide_it_passes_through_with_one_message(origin, cause, take_messages):
    graph = Graph(to_buffer(OTHER), JOINT)
    if origin:
        graph.connect_aux(to_buffer(PHOTO, origin))
    assert np.array_equal(graph.render(graph.pieces(97, 61), channels=3), OTHER)
    (message,) = take_messages()
    assert cause in message

    graph.connect_aux(to_buffer(PHOTO))
    assert np.array_equal(graph.render(), joint_graph(OTHER, to_buffer(PHOTO)).render())
