# SPDX-License-Identifier: LGPL-3.0-or-later
"""The weighted median and mode, JPEG cleanup and detail, as a user meets them."""

import numpy as np
import pytest
from skimage import data

from bench.score import psnr
from reference.jpeg import shrink
from support.graph import filtered
from support.pictures import contrast, noise
from support.scenes import compressed


def every_method(test):
    for name, values in {
        "operation": ["edgewise:weighted-median", "edgewise:weighted-mode"],
        "models": ["adaptive", "uniform"],
        "weights": ["guided", "domain-transform"],
    }.items():
        test = pytest.mark.parametrize(name, values)(test)
    return test


@every_method
@pytest.mark.parametrize("channels", [1, 3])
def test_salt_and_pepper_goes_and_steps_stay(operation, models, weights, channels):
    random = np.random.default_rng(1)
    clean = np.kron(random.uniform(0.1, 0.9, (3, 4, channels)), np.ones((40, 40, 1)))
    dice = random.random((120, 160, 1))
    noisy = np.where(dice < 0.08, dice < 0.04, clean)
    result = filtered(noisy, operation=operation, radius=5, models=models, weights=weights)
    error = np.abs(result - clean)
    assert np.median(error) <= 0.01
    assert (error > 0.1).mean() < 0.01
    assert np.median(error[:, [39, 40, 79, 80]]) <= 0.02


@every_method
def test_a_16_bit_ramp_gets_no_bands(operation, models, weights):
    ramp = np.tile(np.rint(np.linspace(0, 65535, 4000)) / 65535, (20, 1))
    result = filtered(ramp, operation=operation, models=models, weights=weights)[10, 50:-50]
    assert np.abs(result - ramp[10, 50:-50]).max() < 1e-3
    assert np.abs(np.diff(result) * 4000 - 1).max() < 0.75


@every_method
def test_the_range_comes_from_the_data(operation, models, weights):
    photo = data.camera()[100:200, 150:300] / 255
    photo[:3], photo[3:6] = 0, 1
    settings = {"operation": operation, "models": models, "weights": weights}
    large = filtered(photo * 65535, **settings) / 65535
    assert np.abs(large - filtered(photo, **settings)).mean() < 1e-4


def test_jpeg_cleanup_is_its_formula(every_target):
    grey = data.camera()[100:163, 150:281] / 255
    result = filtered(grey, operation="edgewise:jpeg-cleanup")
    assert np.abs(result - shrink(grey, 0.14)).max() < 1e-5


@pytest.mark.parametrize(("quality", "strength"), [(10, 1.0), (30, 0.5), (70, 0.25)])
def test_jpeg_cleanup_comes_closer_to_the_original(quality, strength):
    photo = data.astronaut() / 255
    damaged = compressed(photo, quality)
    cleaned = filtered(damaged, operation="edgewise:jpeg-cleanup", strength=strength)
    assert psnr(cleaned, photo) > psnr(damaged, photo) + 0.4


@pytest.mark.parametrize("base", ["weighted-median", "weighted-mode", "guided", "bilateral"])
def test_detail_changes_and_an_edge_gets_no_halo(base, every_target):
    step = np.where(np.arange(200)[None, :, None] < 100, 0.2, 0.8)
    image = step + noise((200, 200, 3), 0.01)
    for amount, factor in [(1.0, 2), (-0.5, 0.5)]:
        result = filtered(image, operation="edgewise:detail", base=base, amount=amount)
        assert contrast(result[:, :60]) == pytest.approx(factor * 0.01, rel=0.1)
        assert np.abs((result - step).mean(axis=0)).max() < (0.025 if base == "guided" else 0.006)
