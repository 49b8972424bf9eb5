# SPDX-License-Identifier: LGPL-3.0-or-later
import pytest

from support.targets import at_most, supported_targets


@pytest.fixture(params=supported_targets())
def every_target(request):
    with at_most(request.param):
        yield
