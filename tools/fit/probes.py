# SPDX-License-Identifier: LGPL-3.0-or-later
"""The core, as the fitting programs call it."""

import ctypes
import os
from pathlib import Path
from typing import Any

Array = Any  # NumPy's types are not needed to lint

CORE = Path(__file__).parents[2] / "core"
library = ctypes.CDLL(f"{os.environ['EDGEWISE_BUILD']}/tests/libfit-probes.so")


def pointer(array: Array) -> ctypes.c_void_p:
    assert array.flags.c_contiguous
    return ctypes.c_void_p(array.ctypes.data)


class View(ctypes.Structure):
    """EdgewiseImage."""

    _fields_ = (
        ("pixels", ctypes.c_void_p),
        *((name, ctypes.c_int) for name in ("width", "height", "channels")),
        ("stride", ctypes.c_size_t),
    )


def view_of(image: Array) -> Any:
    """For floats with three colours, which must outlive it."""
    return ctypes.byref(View(pointer(image), image.shape[1], image.shape[0], 3, 0))
