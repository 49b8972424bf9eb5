# SPDX-License-Identifier: LGPL-3.0-or-later
"""Counts what a GPU is asked to do. The counts hold on any device, so PoCL poses as one."""

import os
import subprocess
import sys

from bench.common import report

RENDER = """
import sys, numpy
from support.graph import Graph, to_buffer
graph = Graph(to_buffer(numpy.ones((2048, 2048, 3))), sys.argv[1], device="opencl")
graph.render_buffer(graph.pieces(height=128))
"""
MEGAPIXELS = 2048 * 2048 / 1e6


def main(_folder):
    layer = f"{os.environ['EDGEWISE_BUILD']}/tests/libmeddling-layer.so"
    print("OpenCL on a GPU, for a megapixel in strips: launches, transfers, megabytes moved")
    for name in ("guided-filter", "texture-filter"):
        command = [sys.executable, "-c", RENDER, f"edgewise:{name}"]
        environment = os.environ | {"OPENCL_LAYERS": layer, "MEDDLE": "gpu"}
        calls = subprocess.check_output(command, env=environment, text=True).splitlines()
        moves = [int(call.split()[1]) for call in calls if call.startswith("move")]
        launches = sum(call.startswith("launch") for call in calls)
        report(name, *(count / MEGAPIXELS for count in (launches, len(moves), sum(moves) / 1e6)))
