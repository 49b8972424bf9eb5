# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs the C++ tests of this folder."""

import os
import subprocess
from pathlib import Path


def test_the_worker_the_plan_runner_and_the_viewport_under_thread_sanitizer():
    program = Path(os.environ["EDGEWISE_BUILD"]) / "tests" / "canvas-tests"
    # GLib's locks are invisible to TSan, so only our own code is watched.
    options = {"TSAN_OPTIONS": "ignore_noninstrumented_modules=1", "GEGL_THREADS": "1"}
    run = subprocess.run(
        [program], env=os.environ | options, capture_output=True, text=True, timeout=120
    )
    assert run.returncode == 0, run.stdout + run.stderr
