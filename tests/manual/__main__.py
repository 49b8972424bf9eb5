"""Writes docs/reference.md and the manual's pictures, from what is installed in GIMP."""

from pathlib import Path

from support.gimp_process import call_in_gimp

DOCS = Path(__file__).parents[2] / "docs"

(DOCS / "reference.md").write_text(call_in_gimp("manual.reference"))
print(call_in_gimp("manual.gallery", str(DOCS / "images")), end="")
