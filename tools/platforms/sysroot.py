# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes what Meson needs to build for a target: sysroot.py TARGET FOLDER [--tests]

Debian's headers serve every target. To link, empty libraries with the names and symbols of GIMP's
own are enough. The C++ libraries are built from source, and linked into our files.
"""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

from sources import source_of
from targets import GIMPS_LIBRARIES, TARGETS, Target

HERE = Path(__file__).resolve().parent
PACKAGES = ["gegl-0.4", "gimp-3.0", "gimpui-3.0", "gmodule-no-export-2.0"]
INTL_FUNCTIONS = ["gettext", "dgettext", "dcgettext", "bind_textdomain_codeset", "wbindtextdomain"]
# Debian leaves their header out. Only GEGL's own build needs any.
WINDOWS_GLIB_FUNCTIONS = """char* g_win32_get_package_installation_directory_of_module(void*);
char* g_win32_error_message(int);
char* g_win32_locale_filename_from_utf8(const char*);
"""
# On Windows a long has 32 bits, and paths and processes are other things.
WINDOWS_GLIB_CONFIG = [
    (r"signed long (gu?int64|gs?size|gu?intptr)", r"signed long long \1"),
    (r"##(U?)L\)", r"##\1LL)"),
    (r'"l([iu]?)"', r'"ll\1"'),
    (r"\((g|gu)long\) \((p|i|u)\)", r"(\1int64) (\2)"),
    (r"SIZEOF_LONG +8", "SIZEOF_LONG 4"),
    (r"G_(MAX|MIN)(S?)SIZE\s+G_M..(U?)LONG", r"G_\1\2SIZE G_\1\3INT64"),
    (r"#define G_OS_UNIX", "#define G_OS_WIN32\n#define G_PLATFORM_WIN32"),
    (r"#define (GLIB_HAVE_ALLOCA_H|G_VA_COPY_AS_ARRAY|G_HAVE_GNUC_VISIBILITY).*", ""),
    (r"G_THREADS_IMPL_POSIX", "G_THREADS_IMPL_WIN32"),
    (r'SUFFIX "so"', 'SUFFIX "dll"'),
    (r"typedef int GPid", "typedef void* GPid"),
    (r"""(DIR_SEPARATOR\w* ['"])/""", r"\1\\\\"),
    (r"""(SEARCHPATH_SEPARATOR\w* ['"]):""", r"\1;"),
]


def output_of(*command: str | Path) -> str:
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if run.returncode != 0:
        raise SystemExit(f"{run.stdout[-4000:]}\n{command[0]} has failed.")
    return run.stdout.strip()


def native_folder() -> Path:
    return Path(output_of("pkg-config", "--variable=libdir", "glib-2.0"))


def symbols_of(name: str) -> list[tuple[str, int]]:
    """Of Debian's library, each with its size if it is data, and else with 0."""
    listing = output_of("nm", "-DS", "--defined-only", native_folder() / f"lib{name}.so")
    found = re.findall(r"^\w+ (\w+) ([TDBR]) (\w+)", listing, re.M)
    return [(symbol, 0 if kind == "T" else int(size, 16)) for size, kind, symbol in found]


def write_import_library(target: Target, dll: str, exports: list[str], file: Path) -> None:
    definition = file.with_suffix(".def")
    definition.write_text("\n".join([f'LIBRARY "{dll}"', "EXPORTS", *exports, ""]))
    output_of(f"{target.tools}dlltool", "-d", definition, "-l", file)


def write_empty_library(target: Target, name: str, folder: Path) -> None:
    symbols, abi = symbols_of(name), GIMPS_LIBRARIES[name]
    if target.system == "windows":
        exports = [f"{symbol} DATA" if size else symbol for symbol, size in symbols]
        write_import_library(target, f"lib{name}-{abi}.dll", exports, folder / f"lib{name}.a")
        return
    source = folder / f"{name}.s"
    source.write_text(
        "".join(
            f"{'.data' if size else '.text'}\n.balign 16\n.globl {symbol}\n"
            f".type {symbol}, %{'object' if size else 'function'}\n"
            f"{symbol}: .zero {size or 4}\n.size {symbol}, {size or 4}\n"
            for symbol, size in symbols
        )
    )
    options = ["-shared", "-nostdlib", f"-Wl,-soname,lib{name}.so.{abi},-z,noexecstack"]
    output_of(*target.compiler, *options, source, "-o", folder / f"lib{name}.so")


def write_package(folder: Path, name: str, version: str, cflags: str, libs: str) -> None:
    (folder / "lib" / f"{name}.pc").write_text(
        f"pluginsdir=/gegl\ngimplibdir=/gimp\nName: {name}\nDescription:\nVersion: {version}\n"
        f"Cflags: -I{folder}/include {cflags}\nLibs: -L{folder}/lib {libs}\n"
    )


def add_gimps_libraries(target: Target, folder: Path) -> None:
    libs = [f"-l{name}" for name in GIMPS_LIBRARIES]
    for name in GIMPS_LIBRARIES:
        write_empty_library(target, name, folder / "lib")
    for name in ("gexiv2", "CL"):  # the rest of /usr/include is for this system only
        (folder / "include" / name).symlink_to(f"/usr/include/{name}")
    config = (native_folder() / "glib-2.0/include/glibconfig.h").read_text()
    if target.system == "windows":
        for pattern, replacement in WINDOWS_GLIB_CONFIG:
            config = re.sub(pattern, replacement, config)
        (folder / "include/glib").mkdir()
        (folder / "include/glib/gwin32.h").write_text(WINDOWS_GLIB_FUNCTIONS)
        (folder / "include/libintl.h").symlink_to(HERE / "windows_libintl.h")
        exports = [f"libintl_{name}" for name in INTL_FUNCTIONS]
        write_import_library(target, "libintl-8.dll", exports, folder / "lib/libintl.a")
        libs.append("-lintl")
    (folder / "include/glibconfig.h").write_text(config)
    for name in PACKAGES:
        version = output_of("pkg-config", "--modversion", name)
        folders = output_of("pkg-config", "--cflags-only-I", name).split()
        own = [f for f in folders if not f.endswith(("-linux-gnu", "glib-2.0/include"))]
        write_package(folder, name, version, " ".join(own), " ".join(libs))


def add_static_library(
    target: Target, folder: Path, name: str, sources: list[Path], includes: list[Path]
) -> None:
    flags = [f"-I{include}" for include in includes]

    def compiled(source: Path) -> Path:
        result = folder / "lib" / f"{name}-{source.stem}.o"
        output_of(
            "ccache", *target.compiler, "-O1", "-fPIC", "-w", *flags, "-c", source, "-o", result
        )
        return result

    with ThreadPoolExecutor(cpu_count()) as pool:
        objects = list(pool.map(compiled, sources))
    output_of(f"{target.tools}ar", "rcs", folder / "lib" / f"lib{name}.a", *objects)
    write_package(folder, name, "1", " ".join(flags), f"-l{name}")


def add_highway(target: Target, folder: Path) -> None:
    root = source_of("highway")
    parts = ["targets", "abort", "aligned_allocator", "per_target"]
    add_static_library(target, folder, "hwy", [root / f"hwy/{p}.cc" for p in parts], [root])
    write_package(
        folder, "libhwy", output_of("pkg-config", "--modversion", "libhwy"), f"-I{root}", "-lhwy"
    )


def add_test_libraries(target: Target, folder: Path) -> None:
    test, mock = (Path("/usr/src/googletest", name) for name in ("googletest", "googlemock"))
    sources = [test / "src/gtest-all.cc", test / "src/gtest_main.cc", mock / "src/gmock-all.cc"]
    add_static_library(
        target, folder, "gtest", sources, [test, test / "include", mock, mock / "include"]
    )
    for alias in ("gtest_main", "gmock"):
        (folder / f"lib/{alias}.pc").write_text((folder / "lib/gtest.pc").read_text())
    root = source_of("rapidcheck")
    includes = [root / "include", root / "extras/gtest/include"]
    add_static_library(target, folder, "rapidcheck", sorted(root.glob("src/**/*.cpp")), includes)


def link_arguments(target: Target, folder: Path) -> list[str]:
    if target.system == "windows":
        return ["-static", f"-L{folder}/lib"]
    if "-stdlib=libc++" in target.compiler:
        return []
    output_of(
        *target.compiler, "-O1", "-fPIC", "-c", HERE / "old_glibc.cpp", "-o", folder / "old.o"
    )
    script = f"-Wl,--version-script={HERE}/exports.map"
    return ["-static-libstdc++", "-static-libgcc", f"{folder}/old.o", script, "-Wl,-z,relro,-z,now"]


def write_cross_file(target: Target, folder: Path) -> None:
    (folder / "cross.ini").write_text(
        f"[host_machine]\nsystem = '{target.system}'\ncpu_family = '{target.cpu}'\n"
        f"cpu = '{target.cpu}'\nendian = 'little'\n"
        f"[binaries]\ncpp = {['ccache', *target.compiler]}\nar = '{target.tools}ar'\n"
        f"strip = '{target.tools}strip'\nwindres = '{target.tools}windres'\n"
        "pkg-config = 'pkg-config'\n"
        f"[properties]\npkg_config_libdir = '{folder}/lib'\nneeds_exe_wrapper = true\n"
        f"[built-in options]\ncpp_args = ['-isystem', '{folder}/include']\n"
        f"cpp_link_args = {link_arguments(target, folder)}\n"
    )


def main(name: str, path: str, *options: str) -> None:
    target, folder = TARGETS[name], Path(path)
    if not (folder / "cross.ini").exists():
        output_of("rm", "-rf", folder)
        for part in ("include", "lib"):
            (folder / part).mkdir(parents=True)
        add_gimps_libraries(target, folder)
        add_highway(target, folder)
        write_cross_file(target, folder)
    if "--tests" in options and not (folder / "lib/rapidcheck.pc").exists():
        add_test_libraries(target, folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
