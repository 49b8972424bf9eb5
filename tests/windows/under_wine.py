# SPDX-License-Identifier: LGPL-3.0-or-later
"""The Windows build under Wine. ./dev test-windows runs this, and ./dev test does not."""

import os
import re
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support.gimp_process import run_in_gimp
from support.operations import OPERATIONS, REQUIRED, graph_for, second_image
from support.scans import scan_of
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
    photo = compressed(moving_card((0, 0), (0, 0))(0)[0], 30)
    if operation == "edgewise:remove-dust":  # or it would find nothing to do
        photo = scan_of("dust")[0][:240, :320]
    photo = np.dstack([photo, np.ones((240, 320))])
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


@pytest.fixture(scope="module")
def in_gimp(windows, tmp_path_factory):
    """Runs a job of in_gimp.py in this system's GIMP, with the installed Windows plug-in."""
    settings = tmp_path_factory.mktemp("gimp")
    program = windows.data / "Roaming/GIMP/3.0/plug-ins/edgewise/edgewise.exe"
    (settings / "plug-ins/edgewise").mkdir(parents=True)
    (settings / "plug-ins/edgewise/edgewise").symlink_to(Path(__file__).with_name("plug_in.sh"))
    own = {name: value for name, value in windows.environment.items() if name.startswith("WINE")}
    variables = own | {
        "BRIDGE": str(BUILD / "tests/bridge.exe"),
        "USER": USER,
        "PROGRAM": str(program),
        "GIMP3_DIRECTORY": str(settings),
    }

    def run(job, *arguments, **more):
        script = f"import runpy, sys; sys.path.append({str(ROOT / 'tests')!r}); "
        script += f"runpy.run_path({str(Path(__file__).with_name('in_gimp.py'))!r})"
        script += f"[{job!r}](*{tuple(map(str, arguments))!r}); print('The job is ' + 'done.')"
        output = run_in_gimp(script, options=["--no-shm"], **variables | more)
        assert "The job is done." in output, output
        assert not re.search("CRITICAL|GIMP-Error", output.split("The job is done.")[0]), output

    return run


@pytest.mark.parametrize("job", ["main_job", "saved_model", "graphics_card"])
def test_the_plug_in(job, in_gimp, tmp_path):
    in_gimp(job, tmp_path)


def test_the_plug_in_runs_the_network(in_gimp, weights):
    in_gimp("cut_out", EDGEWISE_NETWORK=str(weights))


def test_a_batch_delivers_whole_files_and_spares_a_running_one(windows, tmp_path):
    (folder := tmp_path / "été").mkdir()
    (folder / f".edgewise-work-{uuid.uuid4()}").mkdir()
    (folder / "猫.png").write_text("an earlier result")
    Image.new("RGB", (30, 20)).save(tmp_path / "a.png")
    assert windows.probe("deliver", tmp_path / "a.png", folder / "猫.png").split()[-1] == "PNG"
    assert [path.name for path in folder.iterdir()] == ["猫.png"]
    assert (folder / "猫.png").read_bytes() == (tmp_path / "a.png").read_bytes()


def test_glib_and_gegl_export_all_that_the_plug_in_imports():
    sys.path.append(str(ROOT / "tools/platforms"))
    from check_imports import TARGETS, headers_of, imports_of

    target = TARGETS["windows-x86_64"]
    imports = imports_of(target, BUILD / "plugin/procedures/edgewise.exe")
    at_hand = [
        dll for dll in imports if re.match("lib(glib|gobject|gmodule|gio|gegl|babl|intl)-", dll)
    ]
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
