# SPDX-License-Identifier: LGPL-3.0-or-later
"""Seeded sizes, regions and settings from the whole legal ranges. The sanitizers run this too."""

import os
import random
import re
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest

from support.operations import DATA, NOTHING_FOUND, OPERATIONS, graph_for, legal_value, settings_of
from support.pictures import two_textures
from support.portrait import MODEL, portrait
from support.scans import scan_of

SEEDS = range(int(os.environ.get("EDGEWISE_SEEDS", 4)))


def any_photo(dice):
    width, height = (dice.choice([1, 2, dice.randint(3, 40), dice.randint(41, 150)]) for _ in "xy")
    photo = np.dstack([two_textures(width, height), np.ones((height, width))])
    photo[: dice.randint(0, height), : dice.randint(0, width // 2), 3] = dice.choice([0, 0.5])
    return photo[..., dice.choice([[0], [0, 3], [0, 1, 2], [0, 1, 2, 3]])]


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("seed", SEEDS)
def test_changed_settings_in_pieces_are_a_fresh_whole(operation, seed, take_messages):
    dice = random.Random(f"{operation} {seed}")
    photo = any_photo(dice)
    settings = {spec.name: legal_value(spec, dice) for spec in settings_of(operation)}
    settings |= {"device": "cpu"} if "device" in settings else {}
    if operation == "edgewise:stereo-depth":  # an empty range is an error
        settings["min-disparity"] = min(settings["min-disparity"], settings["max-disparity"] - 1)
    if operation == "edgewise:smooth-texture" and seed % 2 == 1:
        settings["model"] = (DATA / "version-2.model").read_text()
    graph = graph_for(operation, photo, origin=(dice.randint(-99, 99), dice.randint(-99, 99)))
    graph.render()
    graph.set(**settings)
    result = graph.render(graph.pieces(dice.randint(30, 150), dice.randint(30, 150)))
    assert np.isfinite(result).all(), settings
    assert np.abs(result - graph_for(operation, photo, **settings).render()).max() < 1e-3, settings
    assert [message for message in take_messages() if not re.search(NOTHING_FOUND, message)] == []


def test_graphs_on_several_threads_share_pools_and_devices():
    jobs = [("edgewise:guided-filter", {"device": "opencl"}), ("edgewise:bilateral", {})] * 2
    jobs += [("edgewise:texture-filter", {"device": "opencl"}), ("edgewise:weighted-median", {})]
    graphs = [graph_for(name, two_textures(), **settings) for name, settings in jobs * 2]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda graph: graph.render(graph.pieces(height=128)), graphs))
    for result, (name, settings) in zip(results, jobs * 2, strict=True):
        assert np.abs(result - graph_for(name, two_textures(), **settings).render()).max() < 1e-5


@pytest.mark.parametrize("kind", ["silk", "halftone", "dust"])
def test_a_scan_in_pieces_is_the_whole(kind):
    """The random photos are too small to show a pattern, and have no dust."""
    scan = np.dstack([scan_of(kind)[0], np.ones((448, 448))])[:203, :261]
    scan[150:, :40, 3] = 0
    operation = "edgewise:remove-dust" if kind == "dust" else "edgewise:lift-texture"
    graph, whole = graph_for(operation, scan), graph_for(operation, scan).render()
    assert np.abs(whole - scan).max() > 0.05
    assert np.abs(graph.render(graph.pieces(130, 202)) - whole).max() < 1e-5


@pytest.mark.parametrize("degrees", [0, 27], ids=["its own photo", "another shot"])
def test_a_portrait_in_pieces_is_the_whole(degrees):
    """The random photos have no face."""
    photo = cv2.resize(portrait()[0], (360, 360), interpolation=cv2.INTER_AREA)
    photo = cv2.warpAffine(photo, cv2.getRotationMatrix2D((180, 180), degrees, 1), (360, 360))
    settings = {"model": MODEL.read_text(), "pores": 0.5}
    graph, whole = (graph_for("edgewise:retouch-skin", photo, **settings) for _ in range(2))
    assert np.abs(whole.render(channels=3) - photo).max() > 0.05
    assert np.abs(graph.render(graph.pieces(130, 202)) - whole.render()).max() < 1e-5
