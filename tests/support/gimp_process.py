# SPDX-License-Identifier: LGPL-3.0-or-later
"""Starts GIMP without a window."""

import os
import re
import subprocess

CONSOLE = ["gimp-console", "--no-interface", "--no-data"]


def batch_options(script):
    return ["--new-instance", "--batch-interpreter=python-fu-eval", "--batch", script, "--quit"]


def without_broken_pipes(output):
    """A plug-in that ends may warn of its closed pipe at any time, even within another's line."""
    return re.sub(r"\n\([^\n]*gimp_flush\(\): error: Broken pipe\n", "", output)


def run_in_gimp(script, timeout=600, options=(), **environment):
    """Runs Python code, and gives all that GIMP printed."""
    run = subprocess.run(
        [*CONSOLE, *options, *batch_options(script)],
        env=os.environ | environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=timeout,
    )
    return without_broken_pipes(run.stdout)


def call_in_gimp(module, *arguments, run=run_in_gimp):
    """Calls the module's inside() in GIMP, and gives what is printed meanwhile."""
    mark = "print('<mark>', flush=True)"
    output = run(f"import {module} as m; {mark}; m.inside(*{arguments!r}); {mark}", timeout=None)
    parts = output.split("<mark>\n")
    if len(parts) != 3:
        raise SystemExit(output)
    return parts[1]
