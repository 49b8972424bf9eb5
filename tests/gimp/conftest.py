# SPDX-License-Identifier: LGPL-3.0-or-later
"""A test marked `in_gimp` runs inside gimp-console: there, a second pytest runs that one test."""

import os
import re

import pytest

from support.gimp_process import run_in_gimp

INSIDE = "EDGEWISE_TEST_IS_INSIDE_GIMP"
START = "The test starts."


def pytest_configure(config):
    config.addinivalue_line("markers", "in_gimp: runs inside gimp-console")


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if INSIDE in os.environ or not pyfuncitem.get_closest_marker("in_gimp"):
        return None
    # Capturing would hide the warnings of libgimp.
    arguments = ["-qs", "--tb=short", str(pyfuncitem.config.rootpath / pyfuncitem.nodeid)]
    script = f"import pytest; print({START!r}, flush=True); pytest.main({arguments!r})"
    output = run_in_gimp(script, **{INSIDE: "1"})
    # GIMP has warnings of its own as it starts and ends, and when it closes a plug-in's pipe first.
    test = re.search(f"{START}(.*)^1 passed", output, re.M | re.S)
    if not test or re.search("(CRITICAL|WARNING)(?!.*gimp_flush)", test[1]):
        pytest.fail(output, pytrace=False)
    return True
