# SPDX-License-Identifier: LGPL-3.0-or-later
"""Adds libgimp to what gegl_for_wine.py has built: libgimp_for_wine.py SYSROOT FOLDER

With it the Windows plug-in runs under Wine, and talks to this system's GIMP. It can show no window
and read no metadata: the libraries for those are stand-ins that stop the program when called.
"""

import re
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

from gegl_for_wine import COMPILER, TARGET
from sources import source_of
from sysroot import output_of, symbols_of, write_import_library
from targets import GIMPS_LIBRARIES

WINDOWS = ["gtk-3", "gdk-3", "atk-1.0", "pango-1.0", "pangocairo-1.0", "cairo", "pangoft2-1.0"]
STAND_INS = [*WINDOWS, "gimpui-3.0", "gimpwidgets-3.0", "gdk_pixbuf-2.0", "gexiv2", "fontconfig"]
PARTS = ["base", "color", "config", "math"]  # all go into one DLL, to which the others forward
TEXTS = {
    **dict.fromkeys(
        ["GETTEXT_PACKAGE", "GIMP_PACKAGE", "GIMPDIR", "PACKAGE_NAME", "PACKAGE_STRING"], "gimp"
    ),
    **{f"GIMP_{kind}_VERSION": "3.0" for kind in ("DATA", "PLUGIN", "SYSCONF", "USER", "APP")},
    **dict.fromkeys(["PREFIX", "EXEC_PREFIX", "LOCALEDIR", "PLUGINDIR"], "/"),
    **dict.fromkeys(["GIMPDATADIR", "GIMPSYSCONFDIR"], "/"),
}
ENUM_TEMPLATE = [
    "--fhead=#include <libgimp/gimp.h>\n#include <libgimpbase/gimpbase-private.h>\n",
    "--vhead=GType @enum_name@_get_type(void) { static const G@Type@Value values[] = {",
    '--vprod={@VALUENAME@, "@VALUENAME@", "@valuenick@"},',
    "--vtail={0}}; static GType type;"
    ' return type ?: (type = g_@type@_register_static("@EnumName@", values)); }',
]


def add_stand_in(name: str, folder: Path) -> None:
    functions = [symbol for symbol, size in symbols_of(name) if size == 0]
    source = folder / f"libgimp-build/{name}.c"
    source.write_text(
        "#include <stdio.h>\n#include <stdlib.h>\n"
        'static void stop(const char* name) { fprintf(stderr, "No %s\\n", name); exit(3); }\n'
        + "".join(f"void {function}(void) {{ stop(__func__); }}\n" for function in functions)
    )
    dll = f"lib{name}-{GIMPS_LIBRARIES.get(name, 0)}.dll"
    output_of(COMPILER, "-shared", source, "-o", folder / "bin" / dll)
    write_import_library(TARGET, dll, functions, folder / f"lib/lib{name}.a")


def sources_of_libgimp(root: Path, work: Path) -> list[Path]:
    listing = (root / "libgimp/meson.build").read_text().split("libgimp_headers_introspectable")[0]
    enums = work / "gimpenums.c"
    enums.write_text(
        output_of("glib-mkenums", *ENUM_TEMPLATE, root / "libgimp/gimpenums.h")
        + (root / "libgimp/gimpenums.c.tail").read_text()
    )
    return [
        enums,
        *(root / "libgimp" / name for name in re.findall(r"^  '([\w-]+\.c)',", listing, re.M)),
        *(source for part in PARTS for source in root.glob(f"libgimp{part}/gimp*.c")),
    ]


def main(sysroot: Path, folder: Path) -> None:
    work, dll = folder / "libgimp-build", folder / "bin/libgimp-3.0-0.dll"
    if (work / "done").exists():
        return
    output_of("rm", "-rf", work)
    work.mkdir()
    root, lcms = source_of("gimp"), source_of("lcms2")
    (work / "config.h").write_text("".join(f'#define {k} "{v}"\n' for k, v in TEXTS.items()))
    for stamp in ("pdbgen", "gimpbaseenums", "gimpcompatenums", "gimpconfigenums"):
        (work / f"stamp-{stamp}.h").touch()
    (work / "fontconfig").symlink_to("/usr/include/fontconfig")
    (work / "gimpversion.h").symlink_to("/usr/include/gimp-3.0/libgimpbase/gimpversion.h")
    own = [work, root, root / "libgimp", lcms / "include", folder / "include"]
    flags = [f"-I{include}" for include in own]
    flags += re.findall(r"-I\S+", (sysroot / "lib/gimp-3.0.pc").read_text())
    flags += [f"-DGIMP{part.upper()}_COMPILATION" for part in ["", *(f"_{p}" for p in PARTS)]]

    def compiled(source: Path) -> Path:
        result = work / f"{source.parent.name}-{source.stem}.o"
        output_of("ccache", COMPILER, "-w", "-fpermissive", *flags, "-c", source, "-o", result)
        return result

    with ThreadPoolExecutor(cpu_count()) as pool:
        list(pool.map(lambda name: add_stand_in(name, folder), STAND_INS))
        objects = list(pool.map(compiled, [*sources_of_libgimp(root, work), *lcms.glob("src/*.c")]))
    needs = ["glib-2.0", "gobject-2.0", "gio-2.0", "intl", "babl-0.1", "ole32", "uuid", *STAND_INS]
    libraries = [f"{folder}/gegl-build/gegl/libgegl-0.4.dll.a", *(f"-l{name}" for name in needs)]
    options = ["-shared", "-static-libgcc", "-Wl,--export-all-symbols", f"-L{folder}/lib"]
    # ONNX Runtime needs DXGI. Wine's own starts OpenGL as it loads, and can deadlock there with
    # GIO's thread that lists the applications. So it is loaded before any thread starts.
    libraries += ["-Wl,--undefined=CreateDXGIFactory", "-ldxgi"]
    output_of(COMPILER, *options, *objects, *libraries, "-o", dll)
    for part in ("base", "color"):
        forwards = work / f"{part}.def"
        lines = [f'{s} = "{dll.name}.{s}"' for s, _ in symbols_of(f"gimp{part}-3.0")]
        forwards.write_text("\n".join(["EXPORTS", *lines, ""]))
        output_of(COMPILER, "-shared", forwards, "-o", folder / f"bin/libgimp{part}-3.0-0.dll")
    (work / "done").touch()


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
