# SPDX-License-Identifier: LGPL-3.0-or-later
"""One GIMP that runs test after test. Starting it takes longer than most tests do."""

import os
import signal
import subprocess
import threading

import pytest

from support.gimp_process import CONSOLE, batch_options, without_broken_pipes

INSIDE = "EDGEWISE_TEST_IS_INSIDE_GIMP"
READY = "GIMP is ready for a test."
TIMEOUT = 600


def serve(descriptor_path):
    """Runs inside GIMP, until the pipe with the names of the tests is closed."""
    from support.gimp_images import Gimp

    with open(descriptor_path) as names:
        print(READY, flush=True)
        for name in names:
            Gimp.context_push()
            # Capturing would hide the warnings of libgimp.
            pytest.main(["-qs", "--tb=short", name.rstrip("\n")])
            Gimp.context_pop()
            for image in Gimp.get_images():
                image.delete()
            print(READY, flush=True)


class GimpServer:
    def __init__(self, variables):
        self.variables = variables
        self.process = None

    def start(self):
        # A plug-in inherits no descriptors from GIMP, so it opens the pipe by its path.
        self.read_end, self.write_end = os.pipe()
        path = f"/proc/{os.getpid()}/fd/{self.read_end}"
        tests = os.path.dirname(os.path.dirname(__file__))
        script = f"import sys; sys.path.append({tests!r}); "
        script += f"from support.gimp_server import serve; serve({path!r})"
        self.process = subprocess.Popen(
            [*CONSOLE, *batch_options(script)],
            env=os.environ | self.variables | {INSIDE: "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            process_group=0,  # so that a plug-in which hangs can be ended with GIMP
        )
        self.read_until_ready()

    def read_until_ready(self):
        watchdog = threading.Timer(TIMEOUT, os.killpg, [self.process.pid, signal.SIGKILL])
        watchdog.start()
        lines = []
        try:
            for line in self.process.stdout:
                if READY in line:
                    return without_broken_pipes("".join(lines))
                lines.append(line)
        finally:
            watchdog.cancel()
        self.stop()
        pytest.fail("GIMP has ended.\n" + "".join(lines), pytrace=False)

    def run_test(self, name):
        """Gives all that GIMP printed meanwhile."""
        if not self.process:
            self.start()
        os.write(self.write_end, f"{name}\n".encode())
        return self.read_until_ready()

    def stop(self):
        if self.process:
            os.close(self.write_end)
            os.close(self.read_end)
            self.process.communicate(timeout=TIMEOUT)
            self.process = None
