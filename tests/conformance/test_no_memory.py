# SPDX-License-Identifier: LGPL-3.0-or-later
"""Memory runs out at many points of each operation. That is a message, and never an abort."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support.operations import OPERATIONS, graph_for
from support.pictures import two_textures

LIBRARY = Path(os.environ["EDGEWISE_BUILD"]) / "tests" / "libfailing-new.so"
POINTS = 24


def run_out_of_memory(operation):
    allow = ctypes.CDLL(LIBRARY).allow_allocations
    photo = two_textures(120, 90)
    expected = graph_for(operation, photo).render()
    allow(-1)
    graph_for(operation, photo).render()
    needed = allow(-1)
    # Threads take from a pool in any order, so the count varies a little.
    early, late = np.arange(POINTS // 2), np.linspace(0.05, 0.8, POINTS // 2) * needed
    for count in [*np.minimum(early, late[-1]), *late]:
        graph = graph_for(operation, photo)
        allow(int(count))
        result = graph.render(channels=3)
        allow(-1)
        assert np.abs(result - photo).max() < 1e-6, count
    assert np.array_equal(graph_for(operation, photo).render(), expected)


@pytest.mark.parametrize("operation", OPERATIONS)
def test_the_input_passes_through_with_one_message(operation):
    environment = {"LD_PRELOAD": str(LIBRARY), "PYTHONPATH": str(Path(__file__).parents[1])}
    command = [sys.executable, __file__, operation]
    run = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stderr.count("not enough memory") == POINTS, run.stderr


if __name__ == "__main__":
    run_out_of_memory(sys.argv[1])
