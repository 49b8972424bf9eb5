# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes docs/reference.md and the manual's pictures, from what is installed in GIMP."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import cv2

from support.gimp_process import call_in_gimp, run_in_gimp
from support.network import weights

DOCS = Path(__file__).parents[2] / "docs"

(DOCS / "reference.md").write_text(call_in_gimp("manual.reference"))
print(
    call_in_gimp(
        "manual.gallery",
        str(DOCS / "images"),
        run=partial(run_in_gimp, EDGEWISE_NETWORK=str(weights())),
    ),
    end="",
)
with tempfile.TemporaryDirectory() as folder:
    subprocess.run([sys.executable, DOCS.parent / "tools" / "demo.py"], cwd=folder, check=True)
    demo = cv2.imread(f"{folder}/demo.png")
    cv2.imwrite(str(DOCS / "images" / "demo.jpg"), demo, [cv2.IMWRITE_JPEG_QUALITY, 85])
