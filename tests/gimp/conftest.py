# SPDX-License-Identifier: LGPL-3.0-or-later
"""A test marked `in_gimp` runs inside gimp-console: there, a second pytest runs that one test."""

import os
import re

import pytest

from support.gimp_server import INSIDE, GimpServer

SERVERS = pytest.StashKey[dict[bool, GimpServer]]()  # by whether they have the network
# GIMP has a warning of its own when it closes a plug-in's pipe first.
COMPLAINT = re.compile(r".*(?:CRITICAL|WARNING|-Message|-Warning|-Error)(?!.*gimp_flush).*")


@pytest.fixture
def folders(tmp_path):
    """For a batch. The output folder does not exist yet."""
    (tmp_path / "in").mkdir()
    return tmp_path / "in", tmp_path / "new" / "out"


def pytest_configure(config):
    config.addinivalue_line("markers", "in_gimp(network=False): runs inside gimp-console")
    config.addinivalue_line("markers", "gimp_says(pattern): GIMP may show such messages")


def needs_network(item):
    return any(mark.kwargs.get("network") for mark in item.iter_markers("in_gimp"))


@pytest.fixture(autouse=True)
def weights_if_needed(request):
    return request.getfixturevalue("weights") if needs_network(request.node) else None


def pytest_unconfigure(config):
    for server in config.stash.get(SERVERS, {}).values():
        server.stop()


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if INSIDE in os.environ or not pyfuncitem.get_closest_marker("in_gimp"):
        return None
    config = pyfuncitem.config
    has_network = needs_network(pyfuncitem)
    variables = (
        {"EDGEWISE_NETWORK": str(pyfuncitem.funcargs["weights_if_needed"])} if has_network else {}
    )
    server = config.stash.setdefault(SERVERS, {}).setdefault(has_network, GimpServer(variables))
    output = server.run_test(config.rootpath / pyfuncitem.nodeid)
    asked = [mark.args[0] for mark in pyfuncitem.iter_markers("gimp_says")]
    unasked = [c for c in COMPLAINT.findall(output) if not any(re.search(a, c) for a in asked)]
    if unasked or not re.search(r"^1 passed(?!.*error)", output, re.M):
        server.stop()  # or its state might fail the next test too
        pytest.fail(output, pytrace=False)
    return True
