# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs clang-tidy on a build folder's sources, but not again on those that passed as they are."""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]


def fingerprint(entry: dict[str, str], tools: bytes) -> str:
    """Covers the flags and our own files that a source includes, wherever the checkout is."""
    words = shlex.split(entry["command"])
    flags = words[: words.index("-MD")]
    rule = subprocess.check_output([*flags, "-MM", entry["file"]], cwd=entry["directory"])
    digest = hashlib.sha256(tools + " ".join(flags).replace(str(CHECKOUT), "").encode())
    for name in shlex.split(rule.decode().replace("\\\n", " "))[1:]:
        digest.update(Path(entry["directory"], name).read_bytes())
    return digest.hexdigest()


def main(build: Path, passed: Path) -> int:
    passed.mkdir(parents=True, exist_ok=True)
    tools = subprocess.check_output(["clang-tidy", "--version"])
    tools += b"".join((CHECKOUT / folder / ".clang-tidy").read_bytes() for folder in (".", "tests"))

    def check(entry: dict[str, str]) -> bool:
        stamp = passed / fingerprint(entry, tools)
        if stamp.exists():
            return True
        command = ["clang-tidy", "--quiet", "-p", ".", entry["file"]]
        run = subprocess.run(command, cwd=build, capture_output=True, text=True)
        if run.returncode == 0:
            stamp.touch()
        else:
            print(run.stdout or run.stderr, flush=True)
        return run.returncode == 0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(check, json.loads((build / "compile_commands.json").read_text())))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
