# SPDX-License-Identifier: LGPL-3.0-or-later
"""Smooths a photo in GIMP's batch mode, and writes it beside the original as demo.png.

Without a patch, every texture is smoothed. A large photo is shown reduced, over a detail at 100%.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TOOLS = Path(__file__).resolve().parent

# Mr. Lee's lantern (CC0), at its full 13 MP, and a patch of the paper beside the writing.
SAMPLE = TOOLS.parent / "docs" / "images" / "lantern.jpg"
SAMPLE_PATCH = [975, 900, 190, 380]
SAMPLE_DETAIL = [1290, 1190]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev demo", description=__doc__)
    parser.add_argument("photo", type=Path, nargs="?")
    parser.add_argument("patch", type=int, nargs="*", help="X Y WIDTH HEIGHT to learn from")
    arguments = parser.parse_args()
    if len(arguments.patch) not in (0, 4):
        parser.error("a patch is four numbers: X Y WIDTH HEIGHT")
    photo: Path = arguments.photo or SAMPLE
    output = Path("demo.png").resolve()
    if not photo.is_file():
        parser.error(f"there is no file {photo}")
    if output.exists() and output.samefile(photo):
        parser.error("the result would replace the photo: rename the photo first")

    with tempfile.TemporaryDirectory() as folder:
        outcome = Path(folder) / "outcome"
        # The job travels as data, so that no file name can turn into code.
        job = {
            "photo": str(photo.resolve()),
            "patch": arguments.patch if arguments.photo else SAMPLE_PATCH,
            "detail": [] if arguments.photo else SAMPLE_DETAIL,
            "output": str(output),
            "outcome": str(outcome),
        }
        command = ["gimp-console", "--no-interface", "--no-data", "--no-fonts", "--new-instance"]
        command += ["--batch-interpreter=python-fu-eval", "--batch=-", "--quit"]
        gimp = subprocess.run(
            command,
            input=(TOOLS / "demo_in_gimp.py").read_bytes(),
            env=os.environ | {"EDGEWISE_DEMO": json.dumps(job)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
        )
        failure = outcome.read_text() if outcome.exists() else gimp.stdout.decode(errors="replace")
    if failure:
        sys.exit(f"The demo failed: {failure}")
    print(f"Wrote {output}: before on the left, after on the right.")


if __name__ == "__main__":
    main()
