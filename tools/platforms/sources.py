# SPDX-License-Identifier: LGPL-3.0-or-later
"""Unpacks the upstream source of a Debian package, from the mirror that apt already uses."""

import os
import subprocess
import sys
import tarfile
from pathlib import Path

FOLDER = Path(os.environ["EDGEWISE_CACHE"], "sources")


def apt_get(*arguments: str) -> str:
    options = {
        "Dir::Etc::SourceList": FOLDER / "sources.list",
        "Dir::Etc::SourceParts": "-",
        "Dir::State::Lists": FOLDER / "lists",
        "Dir::Cache": FOLDER / "cache",
    }
    command = ["apt-get", "-q", *(f"-o{name}={value}" for name, value in options.items())]
    run = subprocess.run([*command, *arguments], cwd=FOLDER, capture_output=True, text=True)
    return run.stderr


def source_of(package: str) -> Path:
    target = FOLDER / package
    if target.exists():
        return target
    (FOLDER / "lists" / "partial").mkdir(parents=True, exist_ok=True)
    binary = Path("/etc/apt/sources.list").read_text()
    (FOLDER / "sources.list").write_text(binary.replace("deb ", "deb-src "))
    # Debian's own patches may be missing from a mirror, and are not needed.
    errors = apt_get("update") + apt_get("source", "--download-only", package)
    archives = sorted(FOLDER.glob(f"{package}_*.orig.tar.?z"))
    if not archives:
        raise SystemExit(f"The source of {package} could not be fetched:\n{errors}")
    partial = FOLDER / f"{package}.partial"
    with tarfile.open(archives[-1]) as archive:
        archive.extractall(partial, filter="tar")
    first, *others = partial.iterdir()
    return (partial if others else first).rename(target)


if __name__ == "__main__":
    print(source_of(sys.argv[1]))
