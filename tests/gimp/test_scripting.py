# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs the examples of docs/scripting.md, in a locale with a decimal comma."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from skimage import io

from support.gimp_process import run_in_gimp
from support.graph import filtered
from support.pictures import contrast, two_textures

PAGE = (Path(__file__).parents[2] / "docs" / "scripting.md").read_text()
TEXTURES = two_textures()


def example(language, number=0):
    return re.findall(f"```{language}\n(.*?)```", PAGE, re.S)[number]


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"], check=True)
    environment = os.environ | {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}
    assert subprocess.check_output(["locale", "decimal_point"], env=environment) == b",\n"
    return environment


@pytest.fixture
def run(tmp_path, german):
    def run_on_textures(command):
        io.imsave(tmp_path / "in.png", np.rint(TEXTURES * 255).astype(np.uint8))
        subprocess.run(command, shell=True, cwd=tmp_path, env=german, check=True, timeout=300)
        return io.imread(tmp_path / "out.png")[..., :3] / 255

    return run_on_textures


@pytest.mark.parametrize(("language", "name"), [("python", "smooth.py"), ("scheme", "smooth.scm")])
def test_a_script_smooths_the_selected_texture(language, name, run, tmp_path):
    (tmp_path / name).write_text(example(language))
    result = run(re.search(f"`(gimp-console .* {name})`", PAGE)[1])
    assert contrast(result[150:, 80:190]) <= 0.15 * contrast(TEXTURES[150:, 80:190])
    assert np.abs(result - TEXTURES)[:, 200:].mean() <= 0.005
    for model in tmp_path.glob("*.model"):
        expected = filtered(TEXTURES, model=model.read_text(), softness=0.5)
        assert np.abs(expected - result).mean() < 2e-3


def test_the_gegl_command_runs_the_operation(run):
    assert np.abs(run(example("sh")) - filtered(TEXTURES, radius=8)).mean() < 2e-3


def test_the_parallel_recipe_shares_a_folder_and_fails_with_a_file(tmp_path):
    (tmp_path / "in").mkdir()
    for name in "abc":
        io.imsave(tmp_path / "in" / f"{name}.png", np.rint(TEXTURES * 255).astype(np.uint8))
    (tmp_path / "folder.py").write_text(example("python", 1))
    assert subprocess.run(example("sh", 1), shell=True, cwd=tmp_path, timeout=300).returncode == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.png", "b.png", "c.png"]
    (tmp_path / "in" / "d.png").write_text("no picture")
    assert subprocess.run(example("sh", 1), shell=True, cwd=tmp_path, timeout=300).returncode != 0


def test_operations_and_procedures_speak_the_users_language(german, tmp_path):
    script = (
        "from gi.repository import Gegl; Gegl.init(None);"
        "print(ascii(Gegl.Operation.find_property('edgewise:dehaze', 'strength').nick));"
        "print(Gimp.get_pdb().lookup_procedure('plug-in-edgewise-refine-selection').get_menu_label())"
    )
    # Settings of its own keep the German labels from the other tests.
    (tmp_path / "plug-ins").symlink_to(Path(os.environ["GIMP3_DIRECTORY"]) / "plug-ins")
    output = run_in_gimp(script, **german | {"LANGUAGE": "de", "GIMP3_DIRECTORY": str(tmp_path)})
    assert ascii("Stärke") in output
    assert "_Kante verfeinern..." in output
