# SPDX-License-Identifier: LGPL-3.0-or-later
"""Builds just enough of GEGL for Windows to run our module: gegl_for_wine.py SYSROOT GLIB FOLDER

FOLDER/bin then holds the DLLs under the names that GIMP has, and FOLDER/lib the operations.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from sources import source_of
from sysroot import output_of, write_import_library
from targets import TARGETS

TARGET = TARGETS["windows-x86_64"]
COMPILER = f"{TARGET.tools}gcc"
GLIB = ["glib-2.0", "gobject-2.0", "gmodule-2.0", "gio-2.0"]
# GEGL's build asks for these, but the parts that are built here use none of them.
UNUSED = ["gthread-2.0", "gio-windows-2.0", "json-glib-1.0", "libjpeg", "libpng"]


def adopt_glib(glib: Path, folder: Path) -> None:
    """conda-forge's DLLs lack the "lib" in their names, so each gets one that forwards to it."""
    for dll in (glib / "Library/bin").glob("*.dll"):
        shutil.copy(dll, folder / "bin")
    for name in [f"{library}-0" for library in GLIB] + ["intl-8"]:
        listing = subprocess.run(
            ["gendef", "-", folder / f"bin/{name}.dll"], capture_output=True, text=True, check=True
        )
        exports = re.findall(r"^(\w+)( DATA)?$", listing.stdout.split("EXPORTS")[1], re.M)
        imports = folder / f"lib/lib{name[:-2]}.a"
        write_import_library(TARGET, f"lib{name}.dll", [s + kind for s, kind in exports], imports)
        forwards = folder / f"lib/{name}-forwards.def"
        forwards.write_text("EXPORTS\n" + "".join(f'{s} = "{name}.dll.{s}"\n' for s, _ in exports))
        output_of(COMPILER, "-shared", forwards, "-o", folder / f"bin/lib{name}.dll")


def build(package: str, folder: Path, *options: str) -> Path:
    work = folder / f"{package}-build"
    shutil.rmtree(work, ignore_errors=True)
    common = [
        "--cross-file",
        f"{folder}/cross.ini",
        f"--prefix={folder}",
        "--libdir=lib",
        "-Doptimization=1",
        "-Ddebug=false",
    ]
    output_of("meson", "setup", work, source_of(package), *common, *options)
    return work


def main(sysroot: Path, glib: Path, folder: Path) -> None:
    if (folder / "done").exists():
        return
    for part in ("bin", "lib/pkgconfig", "lib/gegl-0.4"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    adopt_glib(glib, folder)
    cflags = [f"-I{sysroot}/include", "-I/usr/include/glib-2.0"]
    libs = [f"-L{folder}/lib", *(f"-l{name}" for name in [*GLIB, "intl"])]
    for name in GLIB + UNUSED:
        (folder / f"lib/pkgconfig/{name}.pc").write_text(
            f"Name: {name}\nDescription:\nVersion: 2.84\n"
            f"Cflags: {' '.join(cflags)}\nLibs: {' '.join(libs)}\n"
        )
    machine = (sysroot / "cross.ini").read_text().split("[properties]")[0]
    (folder / "cross.ini").write_text(
        f"{machine}c = ['ccache', '{COMPILER}']\nwindres = '{TARGET.tools}windres'\n"
        f"[properties]\npkg_config_libdir = '{folder}/lib/pkgconfig'\nneeds_exe_wrapper = true\n"
        "[built-in options]\nc_args = ['-w', '-fpermissive']\nc_link_args = ['-static-libgcc']\n"
    )
    babl = build("babl", folder, "-Dwith-docs=false", "-Denable-gir=false", "-Dwith-lcms=disabled")
    output_of("meson", "install", "-C", babl)
    gegl = build("gegl", folder, "-Dintrospection=false", "--auto-features=disabled")
    output_of("ninja", "-C", gegl, "gegl/libgegl-0.4-0.dll")
    shutil.copy(gegl / "gegl/libgegl-0.4-0.dll", folder / "bin")
    root = source_of("gegl")
    includes = [
        gegl,
        gegl / "gegl",
        root,
        root / "gegl",
        *(root / "gegl").glob("*/"),
        folder / "include/babl-0.1",
    ]
    for operation in ("core/nop", "common/buffer-source"):
        source = root / f"operations/{operation}.c"
        flags = [*cflags, *(f"-I{include}" for include in [*includes, source.parent])]
        needs = [f"{gegl}/gegl/libgegl-0.4.dll.a", *libs, "-lbabl-0.1", "-static-libgcc"]
        output_of(
            COMPILER,
            "-w",
            "-shared",
            *flags,
            source,
            *needs,
            "-o",
            folder / f"lib/gegl-0.4/{source.stem}.dll",
        )
    (folder / "done").touch()


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
