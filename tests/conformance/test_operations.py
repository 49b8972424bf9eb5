# SPDX-License-Identifier: LGPL-3.0-or-later
"""The rules that hold for every operation. A new one is found and tested by itself."""

import random
import re

import cv2
import numpy as np
import pytest

from bench import overlays
from support.graph import Gegl, Graph, to_buffer, write
from support.operations import (
    DATA,
    NOTHING_FOUND,
    ONE_INPUT,
    OPERATIONS,
    graph_for,
    has_aux,
    second_image,
)
from support.pictures import to_8_bits
from support.scans import honeycomb
from support.scenes import compressed, moving_card

PHOTO = to_8_bits(0.25 + 0.7 * moving_card((0, 0), (0, 0), size=(200, 600))(0)[0])

# Settings that take another path through the code.
OTHER_PATHS = [
    ("co-occurrence", {"radius": 12}),
    ("co-occurrence", {"radius": 30}),
    ("co-occurrence", {"rolling": True}),
    ("co-occurrence", {"model": (DATA / "version-1.model").read_text(), "selectivity": 0.0}),
    ("smooth-texture", {"model": (DATA / "version-2-card.model").read_text()}),
    ("smooth-texture", {"keep_fine": 0.5, "size": 20.0}),
    ("smooth-texture", {"size": 0.5}),
    ("select-texture", {"radius": 0}),
    ("detail", {"spare_noise": True}),
    ("decontaminate", {"remove_spill": True}),
    ("dehaze", {"partly_hazy": True}),
    ("guided-filter", {"radius": 40, "guide": "luminance"}),
    ("guided-filter", {"subsample": 3, "guide": "per-channel"}),
    ("guided-filter", {"device": "opencl"}),
    ("texture-filter", {"window_long": 32}),
    ("texture-filter", {"device": "opencl"}),
    ("bilateral", {"spatial_sigma": 20.0}),
    ("bilateral", {"spatial_sigma": 60.0, "iterations": 2}),
    ("weighted-median", {"radius": 10}),
    ("weighted-median", {"radius": 17}),
    ("weighted-mode", {"models": "uniform", "weights": "domain-transform"}),
]
PATHS = [(name, {}) for name in OPERATIONS] + [(f"edgewise:{n}", s) for n, s in OTHER_PATHS]
# These mix layers by the guided filter, whose rounding depends on the block.
ROUNDED = {"edgewise:refine-mask", "edgewise:flash-denoise", "edgewise:joint-guided-filter"}
# These mean to change a flat colour.
RESTYLING = {"edgewise:cartoon", "edgewise:cartoon-drawing"}
# What a tool says if it finds no strokes, no sample or no texture.
NOTHING_MARKED = (
    "no strokes|No stroke marks|Only transparent pixels|Nothing of the layer is selected|"
    + NOTHING_FOUND
)

every_path = pytest.mark.parametrize(("operation", "settings"), PATHS)
every_operation = pytest.mark.parametrize("operation", OPERATIONS)


@pytest.fixture(autouse=True)
def no_warning(capfd):
    yield
    assert not {"WARNING", "CRITICAL"} & set(capfd.readouterr().err.replace("-", " ").split())


@pytest.fixture
def threads():
    config = Gegl.config().props
    before = config.threads
    yield lambda count: setattr(config, "threads", count)
    config.threads = before


def assert_only(causes, messages):
    assert [message for message in messages if not re.search(causes, message)] == []


def rounding(operation):
    return 1e-3 if operation in ROUNDED else 1e-6


# These act only on what they can measure.
DAMAGES = {
    "edgewise:jpeg-repair": lambda: compressed(PHOTO, 20),
    "edgewise:lift-texture": lambda: PHOTO + honeycomb(PHOTO.shape, 7),
    "edgewise:remove-dust": lambda: overlays.dust(np.random.default_rng(0), np.float32(PHOTO))[0],
}


def photo_for(operation):
    return DAMAGES.get(operation, PHOTO.copy)()


@pytest.fixture
def may_find_nothing(take_messages):
    """For a picture that is so odd that a tool may see no damage in it."""
    yield
    assert_only(NOTHING_FOUND, take_messages())


@every_path
def test_pieces_threads_and_position_change_nothing(operation, settings, threads):
    photo = photo_for(operation)
    threads(1)
    whole = graph_for(operation, photo, **settings).render()
    assert np.abs(whole[..., :3] - photo).mean() > 0.002

    threads(8)
    graph = graph_for(operation, photo, origin=(-1234, 77), **settings)
    pieces = graph.pieces(97, 61)
    random.Random(1).shuffle(pieces)
    assert np.abs(graph.render(pieces) - whole).max() < rounding(operation)


@every_path
@pytest.mark.usefixtures("may_find_nothing")
def test_upstream_operations_are_asked_for_enough(operation, settings):
    def render(*size):
        graph = graph_for(operation, photo_for(operation), **settings)
        for pad in ["input"] + ["aux"] * has_aux(operation):
            between = graph.root.create_child("gegl:opacity")
            between.set_property("value", 0.75)
            graph.node.get_producer(pad, None).link(between)
            between.connect_to("output", graph.node, pad)
        return graph.render(graph.pieces(*size))

    assert np.abs(render(97, 61) - render()).max() < rounding(operation)


@every_operation
def test_a_zoomed_out_view_is_the_result_made_small(operation):
    whole = Graph(to_buffer(graph_for(operation, photo_for(operation)).render()), "gegl:nop")
    errors = np.abs(graph_for(operation, photo_for(operation)).view(0.25) - whole.view(0.25))
    # A seam would pass a test of the whole mean, but not of each row's and column's.
    assert max(errors.mean(axis=(0, 2)).max(), errors.mean(axis=(1, 2)).max()) < 0.01


@every_path
def test_painting_on_an_input_is_followed(operation, settings):
    images = [photo_for(operation).copy(), second_image(operation, photo_for(operation))]
    graph = graph_for(operation, *images, **settings)
    first = graph.render()
    for image, buffer in zip(images, [graph.buffer, graph.aux], strict=True):
        if buffer:
            image[20:120, 400:520] = image[90:190, 270:390]
            write(buffer, image[20:120, 400:520], 400, 20)
            assert np.array_equal(
                graph.render(), graph_for(operation, *images, **settings).render()
            )
    assert not np.array_equal(graph.render(), first)


@every_path
@pytest.mark.usefixtures("may_find_nothing")
def test_alpha_is_kept_and_hides_its_color(operation, settings):
    alpha = np.clip(np.random.default_rng(1).normal(0.7, 0.5, (200, 600, 1)), 0, 1)
    alpha[100:150, 50:280] = 0
    results = [
        graph_for(
            operation, np.dstack([np.where(alpha > 0, PHOTO, hidden), alpha]), **settings
        ).render()
        for hidden in ([1, 0, 0], [0, 0, 1])
    ]
    visible = alpha[..., 0] > 0
    assert np.array_equal(results[0][visible], results[1][visible])
    is_a_map = has_aux(operation) and np.all(results[0][..., 3] == 1)
    assert is_a_map or np.array_equal(results[0][..., 3:], alpha.astype(np.float32))


@every_path
@pytest.mark.usefixtures("may_find_nothing")
def test_transparent_pixels_do_not_count_as_black(operation, settings):
    visible = np.random.default_rng(1).random(PHOTO.shape[:2]) > 0.2
    second = second_image(operation, PHOTO)
    whole, holed = (
        graph_for(operation, np.dstack([PHOTO, alpha]), second, **settings).render()[visible]
        for alpha in (np.ones_like(visible), visible)
    )
    # As black, a fifth of the pixels would take away about 0.1.
    assert abs((holed - whole)[:, :3].mean()) < 0.01


@every_path
def test_non_finite_pixels_spoil_nothing(operation, settings):
    image = photo_for(operation).copy()
    image[10, 10, 0], image[100, 300, 1], image[199, 0, 2] = np.nan, np.inf, -np.inf
    result = graph_for(operation, image, **settings).render(channels=3)
    good = np.isfinite(image).all(axis=2)
    assert np.isfinite(result[good]).all()
    if operation in ONE_INPUT:
        assert np.array_equal(np.isfinite(result), np.isfinite(image))
    clean = graph_for(operation, photo_for(operation), **settings).render(channels=3)
    assert np.median(np.abs(result - clean)[good]) < 0.01


@every_operation
@pytest.mark.parametrize(("gain", "offset"), [(65535, 0), (1, -2), (131070, -65535)])
@pytest.mark.usefixtures("may_find_nothing")
def test_far_values_give_finite_results(operation, gain, offset):
    result = graph_for(operation, PHOTO * gain + offset).render(channels=3)
    assert np.isfinite(result).all()
    if operation in set(ONE_INPUT) - RESTYLING:
        assert np.median(result) == pytest.approx(np.median(PHOTO * gain + offset), rel=0.5)


@pytest.mark.parametrize("operation", ONE_INPUT)
@pytest.mark.usefixtures("may_find_nothing")
def test_grey_stays_grey(operation):
    result = graph_for(operation, np.dstack([photo_for(operation)[..., 0]] * 3)).render(channels=3)
    assert np.ptp(result, axis=2).max() < 1e-6


@every_operation
@pytest.mark.parametrize("grey", [False, True])
@pytest.mark.usefixtures("may_find_nothing")
def test_the_precision_of_the_input_hardly_matters(operation, grey):
    image = PHOTO[:, 200:500, 0] if grey else PHOTO[:, 200:500]
    expected = graph_for(operation, image).render()
    for stored_as in ["R'G'B' u8", "R'G'B'A u16", "R~G~B~ u32", "RGBA float", "RaGaBaA float"]:
        stored_as = stored_as.replace("R'G'B'", "Y'").replace("R~G~B~", "Y~") if grey else stored_as
        stored_as = stored_as.replace("RGB", "Y").replace("RaGaBa", "Ya") if grey else stored_as
        result = graph_for(operation, image, stored_as=stored_as).render()
        is_data = operation == "edgewise:joint-upsample" and grey  # and so filtered as it is stored
        limit = 1e-4 if operation in ONE_INPUT else 1e-3  # a mask's pixel may fall either way
        assert np.abs(result - expected).mean() < (0.02 if is_data else limit), stored_as


@every_path
@pytest.mark.parametrize("alpha", [0, 1])
def test_a_constant_image_of_any_shape_is_no_problem(operation, settings, alpha, take_messages):
    for shape in [(1, 1), (1, 700), (700, 1), (40, 40)]:
        image = np.full((*shape, 4), (0.2, 0.4, 0.1, alpha))
        result = graph_for(operation, image, **settings).render()
        assert np.isfinite(result).all()
        if operation in set(ONE_INPUT) - RESTYLING:
            assert np.abs(result - image).max() < 1e-6
    assert_only(NOTHING_MARKED, take_messages())


@pytest.mark.parametrize("operation", sorted(set(OPERATIONS) - set(ONE_INPUT)))
def test_a_missing_second_image_gives_the_input_and_one_message(operation, take_messages):
    graph = Graph(to_buffer(PHOTO), operation)
    assert np.abs(graph.render(graph.pieces(97, 61), channels=3) - PHOTO).max() < 1e-6
    (message,) = take_messages()
    assert "needs a second image" in message
    for second in (np.zeros((200, 600, 4)), np.zeros((200, 600)), np.ones((1, 1))):
        assert np.isfinite(graph_for(operation, PHOTO, second).render()).all()
    assert_only(f"{NOTHING_MARKED}|differ in size", take_messages())


@every_operation
@pytest.mark.parametrize("pad", ["input", "aux"])
def test_an_endless_or_absent_input_is_no_problem(operation, pad, take_messages):
    graph = graph_for(operation, cv2.resize(PHOTO, (50, 50)))
    pad = pad if has_aux(operation) else "input"
    graph.root.create_child("gegl:checkerboard").connect_to("output", graph.node, pad)
    assert np.isfinite(graph.render()).all()
    graph.node.disconnect(pad)
    assert np.isfinite(graph.render()).all()
    assert_only(f"{NOTHING_MARKED}|differ in size|endless|needs a second image", take_messages())


@every_operation
def test_every_setting_has_a_label_and_help(operation):
    assert Gegl.Operation.get_key(operation, "description")
    for spec in Gegl.Operation.list_properties(operation):
        assert spec.nick[0].isupper()
        assert spec.blurb.endswith(".")
