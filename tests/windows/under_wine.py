# SPDX-License-Identifier: LGPL-3.0-or-later
"""The Windows build under Wine. ./dev test-windows runs this, and ./dev test does not."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support.operations import OPERATIONS, REQUIRED, graph_for, second_image
from support.scenes import compressed, moving_card

ROOT = Path(__file__).parents[2]
BUILDS = Path(os.environ["EDGEWISE_BUILD"]).parent
BUILD, GEGL = BUILDS / "windows-x86_64", BUILDS / "gegl-for-wine"
USER = "Zoë van Ærø"


class Windows:
    def __init__(self, prefix):
        own = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("GEGL", "XDG"))
        }
        self.environment = own | {
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=",
            "WINEPATH": str(GEGL / "bin"),
            "USER": USER,
        }
        self.run("wineboot")
        self.data = prefix / "drive_c/users" / USER / "AppData"
        self.setup = max((ROOT / "dist").glob("*-setup.exe"))

    def run(self, *command, check=True, **variables):
        environment = self.environment | variables
        # Wine's services would keep a pipe open.
        with open(BUILDS / "wine.log", "w+", errors="replace") as log:
            run = subprocess.run(
                ["wine", *map(str, command)],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=600,
            )
            log.seek(0)
            output = log.read()
        assert not check or run.returncode == 0, output
        return output

    def probe(self, *arguments, **variables):
        return self.run(BUILD / "tests/probe.exe", *arguments, **variables)

    def our_files(self):
        return {
            str(p.relative_to(self.data))
            for p in self.data.rglob("*")
            if p.is_file() and "dgewise" in str(p.relative_to(self.data))
        }


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    system = Windows(tmp_path_factory.mktemp("wine"))
    system.run(system.setup, "/S", check=False)
    assert system.our_files() == set(), "it must wait for GIMP's first start"
    for version in ("2.10", "3.0", "3.2"):
        (system.data / "Roaming/GIMP" / version).mkdir(parents=True)
    system.run(system.setup, "/S")
    yield system
    subprocess.run(["wineserver", "--kill"], env=system.environment, check=False)


def test_the_cores_tests(windows):
    assert "[  PASSED  ]" in windows.run(BUILD / "tests/core-tests.exe", "--gtest_brief=1")


@pytest.mark.parametrize("operation", OPERATIONS)
def test_an_operation_gives_the_pixels_that_it_gives_on_linux(operation, windows, tmp_path):
    photo = np.dstack([compressed(moving_card((0, 0), (0, 0))(0)[0], 30), np.ones((240, 320))])
    np.float32(photo).tofile(tmp_path / "input-pixels")
    np.float32(second_image(operation, photo)).tofile(tmp_path / "aux-pixels")
    (tmp_path / "model").write_text(REQUIRED.get(operation, {}).get("model", ""))
    assert "edgewise" not in windows.probe("filter", tmp_path, 320, 240, operation)
    result = np.fromfile(tmp_path / "output", np.float32).reshape(photo.shape)
    # The two C libraries round some functions differently.
    assert np.abs(result - graph_for(operation, photo).render()).max() < 1 / 255


def test_the_module_is_found_translated_and_looks_for_opencl(windows):
    report = windows.probe("devices")
    assert f"{USER}\\AppData\\Local\\gegl-0.4\\plug-ins\\edgewise.dll" in report
    assert "libOpenCL" not in report
    assert "Dunst" in windows.probe("title", "edgewise:dehaze", LANGUAGE="de", LANG="de_DE")


def test_a_batch_finds_names_outside_ascii(windows, tmp_path):
    (folder := tmp_path / "été 写真" / "Ærø").mkdir(parents=True)
    (folder / "猫.JPG").write_text("four")
    assert windows.probe("list", folder.parent).splitlines()[-1] == "Ærø\\猫.JPG 4"


def test_a_network_share_and_a_folder_with_an_accent_keep_their_names(windows):
    shutil.copy(BUILD / "tests/probe.exe", windows.data)
    names = windows.run(
        windows.data / "probe.exe", "real", r"\\server\share\a\..\b.jpg"
    ).splitlines()
    assert names[-2] == r"\\server\share\b.jpg"
    assert USER in names[-1]
    assert b"activeCodePage" in (BUILD / "plugin/procedures/edgewise.exe").read_bytes()


def test_glib_and_gegl_export_all_that_the_plug_in_imports():
    sys.path.append(str(ROOT / "tools/platforms"))
    from check_imports import TARGETS, headers_of, imports_of

    target = TARGETS["windows-x86_64"]
    imports = imports_of(target, BUILD / "plugin/procedures/edgewise.exe")
    at_hand = [dll for dll in imports if dll.startswith("lib") and (GEGL / "bin" / dll).exists()]
    assert len(at_hand) >= 6
    for dll in at_hand:
        assert set(imports[dll]) - set(headers_of(target, GEGL / "bin" / dll).split()) == set()


def test_the_installer_upgrades_and_uninstalls(windows):
    installed = windows.our_files()
    for version in ("3.0", "3.2"):
        assert f"Roaming/GIMP/{version}/plug-ins/edgewise/edgewise.exe" in installed
    assert not any("2.10" in name for name in installed)
    module = windows.data / "Local/gegl-0.4/plug-ins/edgewise.dll"
    module.write_text("an older version")
    (windows.data / "Roaming/GIMP/3.0/plug-ins/edgewise/manual/gone.html").touch()
    windows.run(windows.setup, "/S")
    assert windows.our_files() == installed
    assert module.read_bytes().startswith(b"MZ")
    windows.run(windows.data / "Local/Programs/Edgewise/uninstall.exe", "/S")
    subprocess.run(["wineserver", "--wait"], env=windows.environment, check=True)
    assert windows.our_files() == set()
