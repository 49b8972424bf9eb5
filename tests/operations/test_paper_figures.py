# SPDX-License-Identifier: LGPL-3.0-or-later
"""The paper's figures 1, 2 and 4 on generated images. Figure 3 needs selections: see tests/gimp."""

import numpy as np
import pytest

from reference.cooccurrence import grey_filter
from support.graph import filtered
from support.pictures import contrast, noise, to_8_bits, two_textures

EXACT = {"clusters": 256, "softness": 0.0, "selectivity": 0.0, "iterations": 1}
both_settings = pytest.mark.parametrize("settings", [EXACT, {}], ids=["paper", "defaults"])


@pytest.mark.parametrize(("radius", "learn_radius"), [(7, 0), (3, 9), (12, 2)])
@pytest.mark.parametrize("channels", [1, 3])
def test_grey_is_the_papers_formula(radius, learn_radius, channels):
    image = two_textures(90, 70, [0.3], [0.6])
    result = filtered(image.repeat(channels, 2), radius=radius, learn_radius=learn_radius, **EXACT)
    expected = grey_filter(image[..., 0], radius, learn_radius or radius)
    assert np.abs(result - expected[..., None]).max() < 1e-4


@both_settings
def test_figure_1_checkerboards_are_smoothed_and_the_weaker_edge_stays(settings):
    y, x = np.indices((256, 512))
    image = np.where(x < 256, 0.4, 0.6) + noise(x.shape, 0.015)
    for top, left in [(30, 40), (160, 130), (40, 330), (170, 420)]:
        board = np.s_[top : top + 48, left : left + 48]
        image[board] = ((x // 2 + y // 2) % 2)[board]
    result = filtered(to_8_bits(image), **settings)

    assert contrast(result[36:72, 46:82]) < 0.05 * contrast(image[36:72, 46:82])
    assert contrast(result[100:140, 20:230]) < 0.25 * 0.015
    assert result[:, 256].mean() - result[:, 255].mean() > 0.95 * 0.2


@both_settings
def test_figure_2_a_lone_star_stays_and_a_galaxy_turns_milky(settings):
    sky = 0.1 + noise((200, 200), 0.01)
    galaxy = sky.copy()
    stars = np.random.default_rng(2).random((100, 100)) < 0.15
    galaxy[stars.repeat(2, 0).repeat(2, 1)] = 0.9
    star = np.s_[100:102, 100:102]
    sky[star] = galaxy[star] = 0.9

    assert filtered(to_8_bits(sky), **settings)[star].min() > 0.85
    assert filtered(to_8_bits(galaxy), **settings)[star].max() < 0.4


def test_figure_4_soft_assignment_removes_most_of_the_steps_from_a_ramp():
    ramp = np.tile(np.arange(256) / 255, (64, 1))

    def roughness(**settings):
        change = filtered(ramp, **EXACT | settings) - ramp
        return np.abs(np.diff(change[32, 24:-24])).max()

    exact = roughness()
    hard = roughness(clusters=32)
    soft = roughness(clusters=32, softness=1.0)
    assert exact < 1e-5
    assert hard > 0.5 / 255
    assert soft < hard / 3
    assert roughness(clusters=32, softness=0.4) < hard
