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
    common = [
        "--cross-file",
        f"{folder}/cross.ini",
        f"--prefix={folder}",
        "--libdir=lib",
        "-Doptimization=1",
        "-Ddebug=false",
    ]
    output_of("meson", "setup", "--reconfigure", work, source_of(package), *common, *options)
    return work


def main(sysroot: Path, glib: Path, folder: Path) -> None:
    if (folder / "done").exists():
        return
    for part in ("bin", "lib/pkgconfig", "lib/gegl-0.4", "lib/babl-0.1"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    adopt_glib(glib, folder)
    shutil.copy(output_of(COMPILER, "-print-file-name=libwinpthread-1.dll"), folder / "bin")
    (folder / "include/gio").mkdir(parents=True, exist_ok=True)
    for way in ("input", "output"):  # Debian leaves these headers out
        declaration = f"void* g_win32_{way}_stream_new(void*, int);\n"
        (folder / f"include/gio/gwin32{way}stream.h").write_text(declaration)
    cflags = [
        f"-I{sysroot}/include",
        f"-I{folder}/include",
        "-I/usr/include/glib-2.0",
        "-I/usr/include/babl-0.1",
    ]
    libs = [f"-L{folder}/lib", *(f"-l{name}" for name in [*GLIB, "intl"])]
    for name in GLIB + UNUSED:
        (folder / f"lib/pkgconfig/{name}.pc").write_text(
            f"Name: {name}\nDescription:\nVersion: 2.84\n"
            f"Cflags: {' '.join(cflags)}\nLibs: {' '.join(libs)}\n"
        )
    machine = (sysroot / "cross.ini").read_text().split("[properties]")[0]
    (folder / "cross.ini").write_text(
        f"{machine}c = ['ccache', '{COMPILER}']\n"
        f"[properties]\npkg_config_libdir = '{folder}/lib/pkgconfig'\nneeds_exe_wrapper = true\n"
        "[built-in options]\nc_args = ['-w', '-fpermissive']\nc_link_args = ['-static-libgcc']\n"
    )
    babl = build("babl", folder, "-Dwith-docs=false", "-Denable-gir=false", "-Dwith-lcms=false")
    # Of its extensions, only that for XYZ is needed. Each variant serves some processors.
    extensions = [f"extensions/{cpu}CIE.dll" for cpu in ("", "x86-64-v2-", "x86-64-v3-")]
    output_of("ninja", "-C", babl, "babl/libbabl-0.1-0.dll", *extensions)
    for extension in extensions:
        shutil.copy(babl / extension, folder / "lib/babl-0.1")
    shutil.copy(babl / "babl/libbabl-0.1-0.dll", folder / "bin")
    shutil.copy(babl / "babl/libbabl-0.1.dll.a", folder / "lib")
    template = (folder / "lib/pkgconfig/glib-2.0.pc").read_text()
    (folder / "lib/pkgconfig/babl-0.1.pc").write_text(f"{template.strip()} -lbabl-0.1\n")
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
