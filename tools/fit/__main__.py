# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fits the core's weights and networks, and scores them beside today's."""

import argparse
from pathlib import Path

import dust
import lift
import matte
import region
import shapes

parser = argparse.ArgumentParser(prog="./dev fit", description=__doc__)
parser.add_argument("data", type=Path, help="the folder of the benchmarks")
parser.add_argument("only", nargs="?", choices=["region", "matte", "lift", "dust", "shapes"])
parser.add_argument("--output", type=Path, default=Path("dist/fit"), help="default: %(default)s")
parser.add_argument("--generations", type=int, default=region.GENERATIONS, help="of CMA-ES")
parser.add_argument(
    "--scramble", action="store_true", help="start the finder far from today's weights"
)
arguments = parser.parse_args()
if not arguments.data.is_dir():
    parser.error(f"{arguments.data} is no folder")
arguments.output.mkdir(parents=True, exist_ok=True)


def save(today: Path, text: str) -> None:
    path = arguments.output / f"{today.parent.name}-{today.name}"
    path.write_text(text)
    print(f"Wrote {path}. Copy it over {today} only if it wins on the held-out cases.")


if arguments.only in (None, "region"):
    save(region.WEIGHTS, region.fit(arguments.data, arguments.generations, arguments.scramble))
for tool in (matte, lift, dust, shapes):
    if arguments.only in (None, tool.__name__):
        save(tool.WEIGHTS, tool.fit(arguments.data))
