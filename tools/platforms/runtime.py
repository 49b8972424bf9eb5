# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fetches Microsoft's own build of ONNX Runtime for a package: runtime.py TARGET FOLDER.

The folder then holds the library, under the name that the plug-in looks for, and its notices.
"""

import hashlib
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

VERSION = "1.22.1"
# The wheel's platform, the library in it, our name for that, and the wheel's SHA-256.
WHEELS = {
    "linux-x86_64": (
        "manylinux_2_28_x86_64",
        f"libonnxruntime.so.{VERSION}",
        "libonnxruntime.so",
        "2d39a530aff1ec8d02e365f35e503193991417788641b184f5b1e8c9a6d5ce8d",
    ),
    "linux-aarch64": (
        "manylinux_2_28_aarch64",
        f"libonnxruntime.so.{VERSION}",
        "libonnxruntime.so",
        "984cea2a02fcc5dfea44ade9aca9fe0f7a8a2cd6f77c258fc4388238618f3928",
    ),
    "windows-x86_64": (
        "win_amd64",
        "onnxruntime.dll",
        "onnxruntime.dll",
        "6a64291d57ea966a245f749eb970f4fa05a64d26672e05a83fdb5db6b7d62f87",
    ),
    "macos": (
        "macosx_13_0_universal2",
        f"libonnxruntime.{VERSION}.dylib",
        "libonnxruntime.dylib",
        "a938d11c0dc811badf78e435daa3899d9af38abee950d87f3ab7430eb5b3cf5a",
    ),
}


def main(target: str, folder: Path) -> None:
    platform, library, name, checksum = WHEELS[target]
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--quiet", "--no-deps", "--only-binary=:all:", "--python-version=3.12"]
        options += [f"--platform={platform}", f"--dest={scratch}", f"onnxruntime=={VERSION}"]
        subprocess.run([sys.executable, "-m", "pip", "download", *options], check=True)
        (path,) = Path(scratch).iterdir()
        if hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
            raise SystemExit(f"{path.name} is not the file that was checked")
        with zipfile.ZipFile(path) as wheel:
            (folder / name).write_bytes(wheel.read(f"onnxruntime/capi/{library}"))
            texts = (wheel.read(f"onnxruntime/{n}") for n in ("LICENSE", "ThirdPartyNotices.txt"))
            (folder / "NOTICES-onnxruntime.txt").write_bytes(b"\n\n".join(texts))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
