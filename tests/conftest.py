# SPDX-License-Identifier: LGPL-3.0-or-later
"""An operation that fails passes its input through with a message. No test may overlook that."""

import pytest
from gi.repository import GLib

from support import network

LEVELS = GLib.LogLevelFlags
SERIOUS = LEVELS.LEVEL_MESSAGE | LEVELS.LEVEL_WARNING | LEVELS.LEVEL_CRITICAL


@pytest.fixture(scope="session")
def weights():
    """The network's file. Only a hub that does not give it skips a test."""
    try:
        return network.weights()
    except network.UnavailableError as error:
        pytest.skip(str(error))


@pytest.fixture(autouse=True)
def take_messages():
    """A function that gives what was logged since its last call. What is left fails the test."""
    logged = []

    def take():
        return [logged.pop(0) for _ in range(len(logged))]

    handler = GLib.log_set_handler("GEGL", SERIOUS, lambda _, __, text: logged.append(text))
    yield take
    GLib.log_remove_handler("GEGL", handler)
    assert logged == [], "The test did not ask for these messages."
