# SPDX-License-Identifier: LGPL-3.0-or-later
"""The fitting programs, on generated cases."""

import importlib
import sys
from pathlib import Path

import numpy as np
import pytest
from skimage import data

from bench.overlays import gain
from support.pictures import two_textures
from support.scans import scan_of


@pytest.fixture
def load(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, str(Path(__file__).parents[1] / "tools/fit")])
    return importlib.import_module


def test_the_search_mends_spoiled_weights(load, monkeypatch, tmp_path):
    region, cases = load("region"), load("region_cases")
    photo = two_textures()
    truth = np.float32(np.indices(photo.shape[:2])[1] < 200)
    labelled = cases.Labelled(photo, truth, (10, 10, 40, 40))
    case = cases.Case(cases.Graph(photo), labelled, labelled.patch)
    weights = region.todays_weights()
    assert case.overlap(weights) > 0.95

    names = [name for name, _ in region.MEMBER.findall(region.WEIGHTS.read_text())]
    while case.overlap(weights) > 0.6:
        weights[names.index("prior_bias")] *= 1.5
    found = region.search([case], weights, 15, np.random.default_rng(0))
    assert case.overlap(found) > 0.95

    (tmp_path / "weights.h").write_text(region.header_with(found))
    monkeypatch.setattr(region, "WEIGHTS", tmp_path / "weights.h")
    assert np.array_equal(region.todays_weights(), found)


def test_the_fitter_reads_the_networks_that_the_core_has(load):
    assert len(load("matte").todays_networks()) == 3


def test_the_fitted_steps_of_lifting_learn_to_take_a_grain(load):
    lift = load("lift")
    scan, right, _ = scan_of("film")
    case = lift.Scan(scan, right)
    weights = lift.train_networks([case], 400, np.random.default_rng(0))
    assert 2 * len(weights) == len(lift.numbers_in(lift.WEIGHTS))
    assert gain(case.lifted(weights), scan, right) > 2


def test_the_fitted_rounds_learn_to_tell_dust(load, monkeypatch):
    dust = load("dust")
    monkeypatch.setattr(dust, "STEPS", 600)
    random = np.random.default_rng(0)
    weights = dust.train_rounds(dust.scans([data.astronaut()], 16, random), random)
    assert len(weights) == len(dust.numbers_in(dust.WEIGHTS))
    scan, right, _ = scan_of("dust")
    assert gain(dust.cleaned(scan, weights), scan, right) > 3


def test_the_shapes_are_learned_and_the_core_runs_their_network_as_it_was_trained(load):
    shapes, unet, torch = load("shapes"), load("unet"), load("torch")
    torch.set_num_threads(1)
    assert shapes.text_of(shapes.todays_weights()) == shapes.WEIGHTS.read_text()
    layers, photos, random = shapes.untaught(), [data.astronaut()], np.random.default_rng(0)
    for lesson, steps in zip(shapes.LESSONS, (150, 20), strict=True):
        shapes.teach(
            layers, photos, [shapes.Place(0, 1, 225, 105)], lesson._replace(steps=steps), random
        )
    weights = unet.flattened(layers)
    assert len(weights) == len(shapes.todays_weights())
    scan, right, _ = scan_of("dust", "rocket")
    assert gain(shapes.cleaned(scan, weights), scan, right) > 3

    chances = np.empty((2, *scan.shape[:2]), np.uint8)
    shapes.library.shapes_chances(
        shapes.view_of(scan), shapes.pointer(weights), len(weights), shapes.pointer(chances)
    )
    odds = unet.forward(layers, torch.tensor(shapes.features_of(scan))[None])
    expected = torch.pixel_shuffle(odds, 2)[0].sigmoid().detach().numpy()
    # At the border, the two take their means differently. The core drops chances up to a half.
    found, expected = (a[:, 64:-64, 64:-64] for a in (chances / 255, expected))
    assert np.abs(found - expected)[(found > 0) | (expected > 0.52)].max() < 0.05
