# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes a C++ header that holds the graphs as bytes: embed.py HEADER GRAPH..."""

import sys
from pathlib import Path

if __name__ == "__main__":
    arrays = "".join(
        f"inline constexpr unsigned char k{path.stem.title()}[] = "
        f"{{{','.join(map(str, path.read_bytes()))}}};\n"
        for path in map(Path, sys.argv[2:])
    )
    Path(sys.argv[1]).write_text(f"#pragma once\nnamespace edgewise::network {{\n{arrays}}}\n")
