"""Starts real GIMP in batch mode."""

import subprocess


def run_in_gimp(script, interpreter="python-fu-eval", env=None):
    command = ["gimp-console", "--no-interface", "--no-data", "--no-fonts", "--new-instance"]
    command += [f"--batch-interpreter={interpreter}", "--batch", script, "--quit"]
    return subprocess.run(
        command,
        env=env,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=300,
    )
