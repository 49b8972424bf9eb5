# SPDX-License-Identifier: LGPL-3.0-or-later
"""The archive's installer, in a home with every kind of GIMP. Text stands in for the binaries."""

import platform
import shutil
import subprocess
from pathlib import Path

import pytest

PACKAGING = Path(__file__).parents[1] / "packaging"
SYSTEM = f"Linux {platform.machine()}"
FLATPAK, SNAP = ".var/app/org.gimp.GIMP", "snap/gimp/current"
PROFILES = [".config/GIMP/3.0", ".config/GIMP/3.2", f"{FLATPAK}/config/GIMP/3.0"]
DATA = [".local/share", f"{FLATPAK}/data", f"{SNAP}/.local/share"]


@pytest.fixture
def home(tmp_path):
    (folder := tmp_path / "Zoë's home").mkdir()
    return folder


def run(script, home, version="1", system=SYSTEM):
    archive = home.with_name("an archive")
    shutil.rmtree(archive, ignore_errors=True)
    shutil.copytree(PACKAGING, archive)
    names = ["edgewise", "edgewise.so", "libedgewise-loader.so", f"manual/{version}.html"]
    for name in [*names, "locale/de/LC_MESSAGES/edgewise.mo"]:
        (archive / name).parent.mkdir(parents=True, exist_ok=True)
        (archive / name).write_text(version)
    (archive / "platform").write_text(system)
    environment = {"HOME": str(home), "PATH": "/usr/bin"}
    return subprocess.run([archive / script], env=environment, capture_output=True, text=True)


def files_in(home):
    return {str(p.relative_to(home)): p.read_text() for p in home.rglob("*") if p.is_file()}


def test_it_installs_upgrades_and_removes(home):
    for folder in [*PROFILES, SNAP, ".config/GIMP/2.10", f"{PROFILES[0]}/plug-ins"]:
        (home / folder).mkdir(parents=True)
    (home / PROFILES[0] / "plug-ins" / "another").write_text("2")
    assert run("install", home).stdout.count("Installed") == len(PROFILES) + len(DATA)
    assert "Replacing" in run("install", home, "2").stdout
    files = files_in(home)
    assert set(files.values()) == {"2"}
    assert not any("2.10" in name for name in files)
    for folder in DATA:
        assert f"{folder}/gegl-0.4/plug-ins/edgewise.so" in files
    for folder in PROFILES:
        assert f"{folder}/plug-ins/edgewise/gegl/edgewise.so" in files
        assert f"{folder}/modules/libedgewise-loader.so" in files
    assert run("uninstall", home).returncode == 0
    assert list(files_in(home)) == [f"{PROFILES[0]}/plug-ins/another"]


def test_it_says_why_it_cannot(home):
    assert "Start it once" in run("install", home).stderr
    (home / PROFILES[0]).mkdir(parents=True)
    assert "is for Darwin arm64" in run("install", home, system="Darwin arm64").stderr
    assert files_in(home) == {}
