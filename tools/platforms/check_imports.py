# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fails if a file needs more than the system and GIMP have: check_imports.py TARGET FILE..."""

import re
import subprocess
import sys

from sources import source_of
from targets import GIMPS_LIBRARIES, OLDEST_GLIBC, TARGETS, Target

LINUX_OWN = r"lib[cm]\.so\.6|ld-linux[\w-]*\.so\.\d"
WINDOWS_OWN = r"(kernel32|advapi32|api-ms-win-crt-[\w-]+)\.dll"


def headers_of(target: Target, file: str) -> str:
    return subprocess.check_output([f"{target.tools}objdump", "-p", file], text=True)


def imports_of(target: Target, file: str) -> dict[str, list[str]]:
    """The symbols that a Windows file takes from each DLL."""
    parts = headers_of(target, file).split("\tDLL Name: ")[1:]
    return {
        part.split()[0]: re.findall(r"^\t\w+ .* (\w+)$", part.split("\n\n")[0], re.M)
        for part in parts
    }


def faults_on_linux(target: Target, file: str) -> list[str]:
    headers = headers_of(target, file)
    allowed = [f"lib{name}.so.{abi}" for name, abi in GIMPS_LIBRARIES.items()]
    needed = re.findall(r"NEEDED +(\S+)", headers)
    faults = [name for name in needed if name not in allowed and not re.fullmatch(LINUX_OWN, name)]
    faults += re.findall(r"R(?:UN)?PATH +\S+", headers)
    symbols = subprocess.check_output([f"{target.tools}nm", "-Du", file], text=True)
    for symbol, major, minor in re.findall(r"(\w+)@GLIBC_(\d+)\.(\d+)", symbols):
        if (int(major), int(minor)) > OLDEST_GLIBC:
            faults.append(f"{symbol} of glibc {major}.{minor}")
    return faults


def faults_on_windows(target: Target, file: str) -> list[str]:
    allowed = [f"lib{name}-{abi}.dll" for name, abi in GIMPS_LIBRARIES.items()] + ["libintl-8.dll"]
    faults = []
    for dll, symbols in imports_of(target, file).items():
        if not symbols or (dll not in allowed and not re.fullmatch(WINDOWS_OWN, dll, re.I)):
            faults.append(dll)
        elif own := re.fullmatch(r"lib(gimp\w*)-3\.0-0\.dll", dll):
            (listing,) = source_of("gimp").glob(f"libgimp*/{own[1]}.def")
            exported = listing.read_text().split()
            faults += [f"{symbol} of {dll}" for symbol in symbols if symbol not in exported]
    return faults


def main(name: str, *files: str) -> None:
    target = TARGETS[name]
    for file in files:
        check = faults_on_windows if target.system == "windows" else faults_on_linux
        if faults := check(target, file):
            raise SystemExit(f"{file} needs what a user may not have: {', '.join(faults)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
