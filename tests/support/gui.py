# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs GIMP with its windows on a display of its own, and works it from the keyboard."""

import contextlib
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np

from support.gimp_process import batch_options, without_broken_pipes

SETTINGS = (
    '(show-welcome-dialog no) (config-version "3.999") (check-updates no) (save-session-info no)'
)
# GIMP 3.2.6 prints these about its input devices at the first key, also without Edgewise.
GIMPS_OWN = "gimp_flush|GDK_IS_DEVICE|GIMP_IS_DEVICE_INFO"


@contextlib.contextmanager
def started(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def run_with_windows(script, folder, timeout=300, size="1400x900", **variables):
    """Runs Python inside GIMP, and gives all that it printed. The screen is a file in `folder`."""
    (folder / "gimprc").write_text(SETTINGS)
    # A dialog's last values must reach no other run. The list of plug-ins saves seconds.
    shared, own = Path(os.environ["GIMP3_DIRECTORY"]), folder / "settings"
    own.mkdir()
    (own / "plug-ins").symlink_to(shared / "plug-ins")
    with contextlib.suppress(FileNotFoundError):
        shutil.copy(shared / "pluginrc", own)
    quiet = {"stderr": subprocess.DEVNULL}
    screen = ["-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-fbdir", folder]
    with started("Xvfb", *screen, stdout=subprocess.PIPE, text=True, **quiet) as server:
        environment = os.environ | {
            "DISPLAY": f":{server.stdout.readline().strip()}",
            "NO_AT_BRIDGE": "1",
            "GIMP3_DIRECTORY": str(own),
            "GTK_MODULES": f"{os.environ['EDGEWISE_BUILD']}/tests/libdialog-probe.so",
            "EDGEWISE_PROBE": f"{folder}/probe",
            **variables,
        }
        options = ["--no-splash", "--no-fonts", "--console-messages", "--gimprc", folder / "gimprc"]
        command = ["gimp", *options, *batch_options(script)]
        with started("openbox", env=environment, **quiet):
            output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
            run = subprocess.run(command, env=environment, timeout=timeout, **output)
            return without_broken_pipes(run.stdout)


def run_job(job, folder, may_say="gimp_flush", **options):
    """Calls a test file's function inside GIMP. Any other complaint before GIMP ends fails it."""
    script = f"import runpy, sys; sys.path.append({str(Path(__file__).parents[1])!r}); "
    script += f"runpy.run_path({job.__code__.co_filename!r})[{job.__name__!r}](); "
    output = run_with_windows(
        script + "print('The job is ' + 'done.', flush=True)", folder, **options
    )
    during, done, _ = output.partition("The job is done.")
    assert done, output
    assert not re.search(
        rf"(CRITICAL|WARNING|GIMP-Error|-Warning)(?!.*({GIMPS_OWN}|{may_say}))", during
    ), output


def screen_in(folder):
    """The live pixels, as blue, green, red and a spare byte. The file has the XWD format."""
    file = np.memmap(f"{folder}/Xvfb_screen0", np.uint8, "r")
    width, height = file[16:24].view(">u4")
    return file[-4 * int(width * height) :].reshape(height, width, 4)


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)


def xdotool(*words):
    return subprocess.run(
        ["xdotool", *map(str, words)], capture_output=True, text=True
    ).stdout.strip()


def windows(title):
    """A search breaks off if any window closes meanwhile, which says nothing about this one."""
    command = ["xdotool", "search", "--onlyvisible", "--name", title]
    while True:
        search = subprocess.run(command, capture_output=True, text=True)
        if "BadWindow" not in search.stderr:
            return search.stdout.split()


def press(title, *keys):
    """Waits for the window, and types into it."""
    wait_for(lambda: windows(title), f"the window {title}")
    xdotool("windowactivate", "--sync", windows(title)[0])
    time.sleep(1)
    xdotool("key", "--delay", 600, *keys)
