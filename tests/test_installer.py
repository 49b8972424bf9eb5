# SPDX-License-Identifier: LGPL-3.0-or-later
"""The archive's installer, in a home with every kind of GIMP. Text stands in for the binaries."""

import os
import platform
import shutil
import subprocess
from pathlib import Path

import pytest

PACKAGING = Path(__file__).parents[1] / "packaging"
SYSTEM = f"Linux {platform.machine()}"
FLATPAK, SNAP = ".var/app/org.gimp.GIMP", "snap/gimp/current"
PROFILES = [".config/GIMP/3.0", ".config/GIMP/3.2", f"{FLATPAK}/config/GIMP/3.0"]
DATA = [".local/share", f"{FLATPAK}/data"]


@pytest.fixture
def home(tmp_path):
    (folder := tmp_path / "Zoë's home").mkdir()
    return folder


def run(script, home, version="1", system=SYSTEM):
    archive = home.with_name("an archive")
    shutil.rmtree(archive, ignore_errors=True)
    shutil.copytree(PACKAGING, archive)
    names = [
        "edgewise",
        "bin/edgewise",
        "edgewise.so",
        "libedgewise-loader.so",
        f"manual/{version}.html",
    ]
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
    (home / SNAP / ".config/GIMP/3.0").mkdir(parents=True)
    assert "Snap runs no plug-in" in run("install", home).stderr
    assert "Start it once" in run("install", home).stderr
    (home / PROFILES[0]).mkdir(parents=True)
    assert "is for Darwin arm64" in run("install", home, system="Darwin arm64").stderr
    assert files_in(home) == {}


@pytest.mark.parametrize("sdk", ["Contents", "Contents/Resources"], ids=["3.2", "3.0"])
def test_the_build_for_macos_finds_the_sdk(sdk, home):
    def found():
        command = ["bash", "-c", 'source tools/macos.sh && sdk_in "$0"', home]
        environment = {"checkout": ".", "PATH": "/usr/bin"}
        return subprocess.run(
            command, cwd=PACKAGING.parent, env=environment, capture_output=True, text=True
        )

    assert found().returncode == 1
    (folder := home / sdk / "lib/pkgconfig").mkdir(parents=True)
    (folder / "gimp-3.0.pc").touch()
    assert found().stdout == f"{home / sdk}\n"


@pytest.mark.parametrize("bundle", [None, "another program's", "GIMP's"])
def test_the_launcher_starts_the_plug_in_by_the_loader_of_gimps_appimage(bundle, home):
    def script(file):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text('#!/bin/sh\nprintf "%s\\n" "$0" "$@"\n')
        file.chmod(0o755)
        return str(file)

    own = shutil.copy(
        Path(os.environ["EDGEWISE_BUILD"], "plugin/loader/launcher"), home / "edgewise"
    )
    expected = [script(home / "bin/edgewise"), "-gimp", "a b"]
    libraries = home / f"app/usr/lib/{platform.machine()}-linux-gnu"
    loader = script(
        libraries / ("ld-linux-x86-64.so.2" if "x86" in SYSTEM else "ld-linux-aarch64.so.1")
    )
    if bundle == "GIMP's":
        (libraries / "libgimp-3.0.so.0").touch()
        expected[:0] = (
            loader,
            "--library-path",
            f"{libraries}:{libraries.parent}",
            "--argv0",
            str(own),
        )
    environment = {"APPDIR": str(home / "app")} if bundle else {}
    assert (
        subprocess.check_output([own, "-gimp", "a b"], env=environment, text=True).splitlines()
        == expected
    )
