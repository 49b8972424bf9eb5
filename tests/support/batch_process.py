# SPDX-License-Identifier: LGPL-3.0-or-later
"""A batch in a GIMP of its own, which a test can limit, kill, and hear."""

import os
import resource
import signal
import subprocess
from pathlib import Path

from support.gimp_process import CONSOLE, batch_options, without_broken_pipes

TESTS = str(Path(__file__).parents[1])


def start_batches(folders, *jobs, limits=()):
    """Each job is the arguments of one batch. The limits are pairs of a resource and its amount."""
    script = f"import sys; sys.path.append({TESTS!r}); from support.gimp_images import batch; "
    for job in jobs or [{}]:
        # In one write, or GIMP's own output could come between.
        counts = f"batch({list(map(str, folders))!r}, **{job!r})"
        script += f"print('Counts: ' + str({counts}) + chr(10), end='', flush=True); "

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        for kind, amount in limits:
            resource.setrlimit(kind, (amount, amount))

    return subprocess.Popen(
        [*CONSOLE, *batch_options(script)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        preexec_fn=limit,
        start_new_session=True,
    )


def output_of(gimp):
    try:
        return without_broken_pipes(gimp.communicate(timeout=300)[0])
    finally:
        if gimp.poll() is None:
            os.killpg(gimp.pid, signal.SIGKILL)


def summaries(folders, *jobs, **options):
    return output_of(start_batches(folders, *jobs, **options))
