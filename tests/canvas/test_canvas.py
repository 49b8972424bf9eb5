# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs canvas_test.cpp."""

import os
import subprocess
from pathlib import Path


def test_the_worker_and_the_viewport_under_thread_sanitizer():
    program = Path(os.environ["EDGEWISE_BUILD"]) / "tests" / "canvas-tests"
    run = subprocess.run([program], capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout + run.stderr
