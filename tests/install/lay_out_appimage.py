# SPDX-License-Identifier: LGPL-3.0-or-later
"""Copies this system's GIMP into a folder, laid out as GIMP's AppImage is.

lay_out_appimage.py FOLDER APPRUN takes the script that starts it from GIMP's source. The programs
find the libraries and the loader by their own paths, so nothing else is told where those lie.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

LIBRARIES = f"usr/lib/{platform.machine()}-linux-gnu"
PARTS = [
    "usr/bin/gimp-3.*",
    "usr/bin/gimp-console-3.*",
    f"{LIBRARIES}/gimp/3.0/plug-ins/script-fu",
    f"{LIBRARIES}/gimp/3.0/plug-ins/file-jpeg",
    f"{LIBRARIES}/babl-0.1",
    f"{LIBRARIES}/gegl-0.4",
    f"{LIBRARIES}/gdk-pixbuf-2.0",
    f"{LIBRARIES}/girepository-1.0",
    "usr/share/gimp",
    "usr/share/glib-2.0/schemas",
    "usr/share/icons/Adwaita",
    "usr/share/mime",
    "etc/gimp",
]
# Debian's GIMP cannot be moved without the first three.
PLACES = {
    "GIMP3_DATADIR": "usr/share/gimp/3.0",
    "GIMP3_PLUGINDIR": f"{LIBRARIES}/gimp/3.0",
    "GIMP3_SYSCONFDIR": "etc/gimp/3.0",
    "BABL_PATH": f"{LIBRARIES}/babl-0.1",
    "GEGL_PATH": f"{LIBRARIES}/gegl-0.4",
    "GI_TYPELIB_PATH": f"{LIBRARIES}/girepository-1.0",
    "GDK_PIXBUF_MODULE_FILE": f"{LIBRARIES}/gdk-pixbuf-2.0/2.10.0/loaders.cache",
}


def main(folder, start_script):
    for part in (found for pattern in PARTS for found in Path("/").glob(pattern)):
        target = folder / part.relative_to("/")
        target.parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if part.is_dir() else shutil.copy)(part, target)
    binaries = [p for p in folder.rglob("*") if p.is_file() and p.open("rb").read(4) == b"\x7fELF"]
    listing = subprocess.run(["ldd", *binaries], capture_output=True, text=True).stdout
    for library in set(re.findall(r"^\t(?:\S+ => )?(/\S+) \(", listing, re.M)):
        shutil.copy(library, folder / LIBRARIES)
    # A search path of a library's own would hide the program's.
    for library in (path for path in folder.rglob("*.so*") if path.is_file()):
        if subprocess.run(
            ["patchelf", "--print-rpath", library], capture_output=True
        ).stdout.strip():
            subprocess.run(["patchelf", "--remove-rpath", library], check=True)
    (loader,) = (folder / LIBRARIES).glob("ld-linux*")
    for program in (binary for binary in binaries if ".so" not in binary.name):
        way = os.path.relpath(folder / LIBRARIES, program.parent)
        for change in (
            ["--set-interpreter", f"./{LIBRARIES}/{loader.name}"],
            ["--force-rpath", "--set-rpath", f"$ORIGIN/{way}"],
        ):
            subprocess.run(["patchelf", *change, program], check=True)
    cache = folder / PLACES["GDK_PIXBUF_MODULE_FILE"]
    cache.write_text(cache.read_text().replace('"/usr/', '"./usr/'))
    lines = [f'export {name}="$APPDIR/{place}"' for name, place in PLACES.items()]
    # The AppImage of 3.2 has all of its libraries preloaded, in GIMP and in whatever that starts.
    every_library = f'$(printf "%s:" "$APPDIR/{LIBRARIES}"/lib*.so*)'
    lines += [f'[ -z "$PRELOADS" ] || export LD_PRELOAD="{every_library}"']
    lines += ['exec "$APPDIR/usr/bin/$PROGRAM"-3.* "$@"']
    (folder / "AppRun").write_text("\n".join([start_script.read_text(), *lines, ""]))
    (folder / "AppRun").chmod(0o755)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
