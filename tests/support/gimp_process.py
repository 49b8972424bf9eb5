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
