# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs the benchmarks. Without a data folder, it runs only those that need none."""

import argparse
import importlib
from pathlib import Path

NEED_NO_DATA = ["speed", "sizes", "transfers", "memory", "batch"]
NAMES = [
    *NEED_NO_DATA,
    "brush",
    "textures",
    "shoot",
    "scans",
    "skin",
    "latency",
    "dialogs",
    "boundaries",
    "models",
    "photo",
    "cutout",
    "subjects",
    "scribble",
    "motion",
    "video",
]

parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
parser.add_argument("data", type=Path, nargs="?")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of: {' '.join(NAMES)}")
arguments = parser.parse_args()
if arguments.data and not arguments.data.is_dir():
    parser.error(f"{arguments.data} is no folder")
if unknown := set(arguments.names) - set(NAMES):
    parser.error(f"there is no benchmark called {', '.join(unknown)}")
for name in arguments.names or (NAMES if arguments.data else NEED_NO_DATA):
    importlib.import_module(f"bench.{name}").main(arguments.data and arguments.data.resolve())
