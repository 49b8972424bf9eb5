# SPDX-License-Identifier: LGPL-3.0-or-later
"""Chooses the instruction set that Highway dispatches to, in the module that GEGL has loaded."""

import contextlib
import ctypes
import ctypes.util

HIGHWAY = ctypes.CDLL(ctypes.util.find_library("hwy"))
X86_TARGETS = {"AVX-512": 1 << 8, "AVX2": 1 << 9, "SSE4": 1 << 11, "SSE2": 1 << 14}


def supported_targets():
    function = HIGHWAY["_ZN3hwy16SupportedTargetsEv"]
    function.restype = ctypes.c_int64
    bits = function()
    return [name for name, bit in X86_TARGETS.items() if bits & bit] or ["native"]


@contextlib.contextmanager
def at_most(target):
    disable = HIGHWAY["_ZN3hwy14DisableTargetsEl"]
    disable(ctypes.c_int64(X86_TARGETS.get(target, 1) - 1))
    try:
        yield
    finally:
        disable(ctypes.c_int64(0))
