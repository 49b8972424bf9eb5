# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes a C++ header that holds OpenCL source files as strings: embed.py HEADER SOURCE..."""

import sys
from pathlib import Path


def main(header: str, *sources: str) -> None:
    lines = ["#pragma once", "namespace edgewise::opencl::sources {"]
    for source in map(Path, sources):
        name = "k" + source.stem.title().replace("_", "")
        text = source.read_text(encoding="ascii")
        lines.append(f'inline constexpr const char* {name} = R"cl({text})cl";')
    Path(header).write_text("\n".join([*lines, "}", ""]), encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:])
