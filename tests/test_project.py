# SPDX-License-Identifier: LGPL-3.0-or-later
"""Checks of the project's own files and commands."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from skimage import io

from support.gimp_process import run_in_gimp
from support.pictures import contrast, two_textures

ROOT = Path(__file__).parents[1]


def demo(folder, *arguments):
    command = [sys.executable, ROOT / "tools" / "demo.py", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_demo_writes_before_and_after(tmp_path):
    name = 'it\'s "my" $(photo).png'
    photo = two_textures()
    io.imsave(tmp_path / name, np.rint(photo * 255).astype(np.uint8))
    assert demo(tmp_path, name, "10", "10", "40", "40").returncode == 0
    before, after = np.hsplit(io.imread(tmp_path / "demo.png")[100:] / 255, 2)
    assert np.array_equal(before, photo[100:])
    assert contrast(after[:, :190]) < 0.15 * contrast(before[:, :190])


def test_the_demo_shows_a_large_photo_whole_and_in_detail_and_needs_no_patch(tmp_path):
    photo = two_textures(1800, 600)
    io.imsave(tmp_path / "large.png", np.rint(photo * 255).astype(np.uint8))
    assert demo(tmp_path, "large.png").returncode == 0
    picture = io.imread(tmp_path / "demo.png") / 255
    assert picture.shape == (300 + 400, 2 * 900, 3)
    before, after = np.hsplit(picture[300:], 2)
    assert np.array_equal(before, photo[100:500, 450:1350])
    assert contrast(after[:, :440]) < 0.15 * contrast(before[:, :440])


def test_the_demo_says_why_it_fails(tmp_path):
    (tmp_path / "notes.txt").write_text("no photo")
    run = demo(tmp_path, "notes.txt")
    assert run.returncode == 1
    assert "Unknown file type" in run.stderr
    assert not (tmp_path / "demo.png").exists()


def test_every_file_with_messages_is_listed_for_translation():
    with_messages = {
        str(path.relative_to(ROOT))
        for folder in ("core", "opencl", "plugin")
        for path in (ROOT / folder).rglob("*.[ch]*")
        if re.search(r'\b(_|translatable)\(\s*"', path.read_text())
    }
    assert with_messages == set((ROOT / "po" / "POTFILES").read_text().split())


def test_each_procedure_has_its_place_in_the_installed_manual_and_no_link_is_broken():
    manual = Path(os.environ["GIMP3_DIRECTORY"], "plug-ins", "edgewise", "manual")
    names = re.findall(
        r"^#+ `?(plug-in-edgewise-[\w-]+)", (ROOT / "docs/reference.md").read_text(), re.M
    )
    assert len(names) >= 16
    assert [name for name in names if not (manual / f"{name}.html").exists()] == []
    for page in manual.glob("*.html"):
        for file, anchor in re.findall(
            r'(?:href|src)="(?!http)([^"#]*)#?([^"]*)"', page.read_text()
        ):
            target = manual / (file or page.name)
            assert target.exists(), (page.name, file)
            assert not anchor or f'id="{anchor}"' in target.read_text(), (page.name, file, anchor)


def test_the_reference_page_is_current():
    script = f"import sys; sys.path += [{str(ROOT / 'tests')!r}]; import manual.reference as m"
    script += "; m.inside()"
    assert (ROOT / "docs" / "reference.md").read_text() in run_in_gimp(script), "run ./dev manual"


def test_the_plug_in_needs_only_libraries_that_keep_their_names_in_gimp_3_2():
    plug_in = Path(os.environ["GIMP3_DIRECTORY"], "plug-ins", "edgewise", "edgewise")
    listing = subprocess.check_output(["readelf", "--dynamic", plug_in], text=True)
    needed = re.findall(r"NEEDED.*\[(.*)\]", listing)
    lasting = r"ld-|lib(gimp|gegl|babl|glib|gio|gobject|gmodule|gtk|gdk|atk|cairo|pango|"
    lasting += r"hwy|stdc|gcc|[cm]\.)"
    assert "libgimp-3.0.so.0" in needed
    assert [name for name in needed if not re.match(lasting, name)] == []
