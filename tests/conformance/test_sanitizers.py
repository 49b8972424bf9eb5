# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs test_any_setting.py against builds of the module with sanitizers."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

BUILDS = Path(os.environ["EDGEWISE_BUILD"]).parent


@pytest.mark.parametrize(
    ("build", "runtime", "tests"), [("address", "asan", ""), ("thread", "tsan", "several_threads")]
)
def test_a_sanitizer_finds_nothing(build, runtime, tests, tmp_path):
    sanitizers = "address,undefined" if build == "address" else build
    subprocess.run(
        [Path(__file__).parents[2] / "tools/tasks.sh", "sanitized", build, sanitizers], check=True
    )
    for module in Path(os.environ["GEGL_PATH"]).iterdir():
        ours = BUILDS / build / "plugin" / "operations" / module.name
        (tmp_path / module.name).symlink_to(ours if module.stem == "edgewise" else module)
    # The C++ library must be there from the start, for the sanitizer to see exceptions.
    libraries = [
        subprocess.check_output(["g++", f"-print-file-name=lib{name}.so"], text=True).strip()
        for name in (runtime, "stdc++")
    ]
    environment = {
        "GEGL_PATH": str(tmp_path),
        "LD_PRELOAD": " ".join(libraries),
        "ASAN_OPTIONS": "detect_leaks=0:use_sigaltstack=0",  # PoCL's LLVM sets a stack of its own
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
        # GLib's locks are invisible to it, so the threads are the test's and not GEGL's.
        "TSAN_OPTIONS": "halt_on_error=1:ignore_noninstrumented_modules=1",
        "GEGL_THREADS": "1" if build == "thread" else "2",
    }
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-qsx",
        "-k",
        tests,
        Path(__file__).with_name("test_any_setting.py"),
    ]
    run = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=1800
    )
    assert run.returncode == 0, run.stdout[-2000:] + run.stderr[-6000:]


@pytest.mark.parametrize(
    ("fault", "report"),
    [("none", ""), ("overrun", "heap-buffer-overflow"), ("stale", "heap-use-after-free")],
)
def test_asan_sees_the_misuse_of_a_plane(fault, report):
    program = Path(os.environ["EDGEWISE_BUILD"], "tests", "planted-faults")
    run = subprocess.run(
        [program, fault], env={"ASAN_OPTIONS": "detect_leaks=0"}, capture_output=True, text=True
    )
    assert report in run.stderr
    assert (run.returncode == 0) == (fault == "none"), run.stderr
