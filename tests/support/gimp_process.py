"""Starts GIMP without a window."""

import os
import subprocess


def run_in_gimp(script, timeout=600, **environment):
    """Runs Python code, and gives all that GIMP printed."""
    command = ["gimp-console", "--no-interface", "--no-data", "--new-instance"]
    command += ["--batch-interpreter=python-fu-eval", "--batch", script, "--quit"]
    return subprocess.run(
        command,
        env=os.environ | environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=timeout,
    ).stdout


def call_in_gimp(module, *arguments):
    """Calls the module's inside() in GIMP, and gives what is printed meanwhile."""
    mark = "print('<mark>', flush=True)"
    output = run_in_gimp(f"import {module} as m; {mark}; m.inside(*{arguments!r}); {mark}", None)
    parts = output.split("<mark>\n")
    if len(parts) != 3:
        raise SystemExit(output)
    return parts[1]
