# SPDX-License-Identifier: LGPL-3.0-or-later
"""Time and memory as images and search ranges grow. Each case is a process, capped at 4 GB."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from gi.repository import GLib
from skimage import data

from bench.common import megabytes, report, timed
from support.graph import Gegl, Graph, to_buffer, write
from support.operations import ONE_INPUT, REQUIRED
from support.scans import scan_of
from support.scenes import compressed, moving_card

# These would find nothing to do in a clean photo.
FLAWED = {
    "edgewise:lift-texture": lambda: scan_of("canvas")[0],
    "edgewise:remove-dust": lambda: scan_of("dust")[0],
    "edgewise:dehaze": lambda: 0.4 + data.coffee() / 510,
    "edgewise:jpeg-repair": lambda: compressed(data.coffee() / 255, 30),
}
BAND = 400  # rows


def measure(work):
    """The seconds, the peak, and how much of that is neither old nor in GEGL's tile cache."""
    Path("/proc/self/clear_refs").write_text("5")
    cache = Gegl.stats().props
    before = megabytes("VmRSS") - cache.tile_alloc_total / 2**20
    own = []
    _, seconds = timed(
        work, lambda: own.append(megabytes("VmRSS") - cache.tile_alloc_total / 2**20)
    )
    return seconds, megabytes("VmHWM"), max(own) - before


def filter_16_bits(operation, side, settings, photo=None):
    """The photo, of 16 bits, is laid side by side as often as it fits."""
    resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
    # A filter that runs out of memory says so and passes its input through. That is no result.
    GLib.log_set_fatal_mask("GEGL", GLib.LogLevelFlags.LEVEL_MESSAGE)
    Gegl.config().props.tile_cache_size = 1 << 30
    source, target = (Gegl.Buffer.new("R'G'B' u16", 0, 0, side, side) for _ in range(2))
    if photo is None:
        photo = 65535 * (FLAWED[operation]() if operation in FLAWED else data.coffee() / 255)
    for y in range(0, side, BAND):
        rows = photo[np.arange(y, y + BAND) % len(photo)]
        write(source, np.float32(rows[:, np.arange(side) % photo.shape[1]] / 65535), 0, y)
    graph = Graph(source, operation, **settings)

    def work(sample):
        for piece in graph.pieces(height=128):
            graph.node.blit_buffer(target, piece, 0, Gegl.AbyssPolicy.NONE)
            sample()

    return measure(work)


def cut_out_16_bits(side):
    resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
    GLib.log_set_fatal_mask("GEGL", GLib.LogLevelFlags.LEVEL_MESSAGE)
    Gegl.config().props.tile_cache_size = 1 << 30
    photo, clean = (Gegl.Buffer.new("R'G'B' u16", 0, 0, side, side) for _ in range(2))
    rough, matte = (Gegl.Buffer.new("Y u16", 0, 0, side, side) for _ in range(2))
    band = np.tile(np.float32(data.coffee() / 255), (1, side // 600 + 1, 1))[:, :side]
    for y in range(0, side, len(band)):
        write(photo, band, 0, y)
        write(rough, np.float32(band[..., 0] * 0 + (np.arange(side) < y)), 0, y)

    def work(sample):
        refine = Graph(rough, "edgewise:refine-mask", photo, radius=0)
        for graph, target in [
            (refine, matte),
            (Graph(photo, "edgewise:decontaminate", matte), clean),
        ]:
            for piece in graph.pieces(height=128):
                graph.node.blit_buffer(target, piece, 0, Gegl.AbyssPolicy.NONE)
                sample()

    return measure(work)[:2]


def stereo(most):
    frame = moving_card((-20, 0), (-50, 0), size=(600, 1400))
    graph = Graph(
        to_buffer(frame(0)[0]), "edgewise:stereo-depth", to_buffer(frame(1)[0]), max_disparity=most
    )
    return measure(lambda sample: (graph.render_buffer(), sample()))[:2]


def alone(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main(_):
    print("From 10 to 100 MP: seconds at 100, their ratio, peak MB, our own MB at 10 and at 100")
    cases = [
        (operation, operation, REQUIRED.get(operation, {}))
        for operation in ONE_INPUT
        if operation != "edgewise:retouch-skin"
    ]  # which "skin" measures
    model = Path(__file__).with_name("table.model").read_text()  # the wood under the coffee
    for look in ("remove", "calm", "even", "color"):
        settings = {"model": model, "look": look}
        cases.append((f"the same with a model, {look}", "edgewise:smooth-texture", settings))
    for name, operation, settings in sorted(cases, key=lambda case: case[1]):
        small, large = (alone(filter_16_bits, operation, side, settings) for side in (3162, 10000))
        report(name, large[0], large[0] / small[0], large[1], small[2], large[2])
    report("Refining and cleaning 100 MP: seconds, peak MB", *alone(cut_out_16_bits, 10000))
    print("Stereo on 1400 x 600: seconds, peak MB")
    for most in (64, 640):
        report(f"{most} disparities", *alone(stereo, most))
