# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs the C++ tests, so that one command and one summary cover everything."""

import os
import subprocess
from pathlib import Path

import pytest

PROGRAM = Path(os.environ["EDGEWISE_BUILD"]) / "tests" / "core-tests"


def names():
    listing = subprocess.check_output([PROGRAM, "--gtest_list_tests"], text=True)
    suite = None
    for line in listing.splitlines():
        if line.startswith("  "):
            yield suite + line.split()[0]
        else:
            suite = line.split()[0]


@pytest.mark.parametrize("name", list(names()))
def test_core(name):
    run = subprocess.run([PROGRAM, f"--gtest_filter={name}"], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "[  PASSED  ] 1 test" in run.stdout
