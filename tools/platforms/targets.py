# SPDX-License-Identifier: LGPL-3.0-or-later
"""The systems that Edgewise is built for on Debian, and the libraries that it may need there."""

from dataclasses import dataclass

# GIMP brings these wherever it runs, and their names have lasted. The value is the ABI's number.
GIMPS_LIBRARIES = {
    **dict.fromkeys(["glib-2.0", "gobject-2.0", "gmodule-2.0", "gio-2.0"], 0),
    **dict.fromkeys(["babl-0.1", "gegl-0.4", "gtk-3", "gdk-3", "atk-1.0"], 0),
    **dict.fromkeys(["pango-1.0", "pangocairo-1.0"], 0),
    **{f"gimp{part}-3.0": 0 for part in ("", "base", "color", "config", "ui", "widgets")},
    "cairo": 2,
}
OLDEST_GLIBC = (2, 36)  # Debian 12, the base of GIMP's AppImage


@dataclass(frozen=True)
class Target:
    system: str
    cpu: str
    tools: str  # the start of their names
    compiler: tuple[str, ...]


TARGETS = {
    "linux-x86_64": Target("linux", "x86_64", "x86_64-linux-gnu-", ("x86_64-linux-gnu-g++",)),
    "linux-aarch64": Target("linux", "aarch64", "aarch64-linux-gnu-", ("aarch64-linux-gnu-g++",)),
    "windows-x86_64": Target(
        "windows", "x86_64", "x86_64-w64-mingw32ucrt-", ("x86_64-w64-mingw32ucrt-g++",)
    ),
    # It stands in for macOS.
    "libc++": Target("linux", "x86_64", "", ("clang++", "-stdlib=libc++")),
}
