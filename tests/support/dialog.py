# SPDX-License-Identifier: LGPL-3.0-or-later
"""Works a procedure's real dialog with the pointer and the keys. It runs inside GIMP."""

import contextlib
import json
import os
import re
import signal
import subprocess
import threading
import time
from pathlib import Path

import numpy as np

from support.gimp_images import Gimp, call
from support.gui import screen_in, wait_for, windows, xdotool

PROBE = Path(os.environ["EDGEWISE_PROBE"])
# The dialog's state has followed an event by then, even on a busy machine.
REACTION_SECONDS = 0.25


class User:
    """Points are (x, y) in the layer, which must be fitted to the canvas."""

    def __init__(self, width, height):
        self.layer_size = np.array([width, height])
        self.screen = screen_in(PROBE.parent)
        self.window = self.corner = None

    def history(self):
        text = PROBE.read_text() if PROBE.exists() else ""
        return [json.loads(line) for line in text.split("\n")[:-1]]

    @property
    def state(self):
        return self.history()[-1]

    def text(self, label):
        return self.state[label][4]

    def find_window(self):
        wait_for(self.history, "the dialog")
        title = f"^{re.escape(self.state['title'])}$"
        wait_for(lambda: windows(title), "the dialog's window")
        self.window = windows(title)[0]
        xdotool("windowactivate", "--sync", self.window)
        self.locate()

    def locate(self):
        facts = subprocess.check_output(["xwininfo", "-id", self.window], text=True)
        self.corner = np.array(re.findall(r"Absolute.*: *(-?\d+)", facts), int)

    def box(self, widget):
        x, y, width, height, _ = self.state[widget]
        return self.corner + np.array([x, y]), np.array([width, height])

    def within(self, widget, across=0.5, down=0.5):
        corner, size = self.box(widget)
        return np.int32(corner + size * (across, down))

    def on_screen(self, point):
        corner, size = self.box("canvas")
        scale = min(size / self.layer_size)
        return np.int32(corner + size / 2 + (point - self.layer_size / 2) * scale)

    def picture(self):
        """The canvas, as RGB bytes."""
        (x, y), (width, height) = self.box("canvas")
        return self.screen[y : y + height, x : x + width, 2::-1].copy()

    def color_at(self, point):
        x, y = self.on_screen(point)
        return self.screen[y, x, 2::-1].astype(int)

    def settle(self):
        """Waits until the dialog has nothing left to do, and the screen stands still."""

        def is_quiet():
            before = len(self.history()), self.picture()
            time.sleep(REACTION_SECONDS)
            is_same = len(self.history()) == before[0] and np.array_equal(self.picture(), before[1])
            return is_same and self.text("activity") == ""

        wait_for(is_quiet, "the preview")

    def keys(self, *keys):
        xdotool("key", *keys)

    def point_at(self, place):
        xdotool("mousemove", *place)

    def click(self, place, button=1):
        xdotool("mousemove", *place, "click", button)

    def hold(self, *places, button=1):
        moves = [word for place in places[1:] for word in ("sleep", 0.03, "mousemove", *place)]
        xdotool("mousemove", *places[0], "mousedown", button, *moves)

    def drag(self, *places, button=1):
        self.hold(*places, button=button)
        xdotool("mouseup", button)

    def paint(self, *points, button=1):
        self.drag(*map(self.on_screen, points), button=button)

    def leave_canvas(self):
        """Takes the brush's outline out of the picture."""
        self.point_at(self.within("activity"))

    def at_full_size(self):
        """The layer's pixels as the canvas shows them. It must fit at 100%."""
        self.point_at(self.within("canvas"))
        self.keys("1")
        self.leave_canvas()
        self.settle()
        left, top = np.int32(np.floor((self.box("canvas")[1] - self.layer_size + 1) / 2))
        return self.picture()[top:, left:][: self.layer_size[1], : self.layer_size[0]] / 255

    def ok(self):
        self.keys("alt+o")


def use_dialog(name, image, layer, act, **arguments):
    """Opens the dialog, and calls act(user) on another thread, which must not call GIMP."""
    PROBE.unlink(missing_ok=True)
    user = User(layer.get_width(), layer.get_height())
    failures = []

    def work():
        try:
            user.find_window()
            act(user)
            wait_for(lambda: user.window not in windows(""), "the dialog to close")
        except BaseException as failure:
            failures.append(failure)
            with contextlib.suppress(IndexError, ProcessLookupError):
                os.kill(user.state["pid"], signal.SIGKILL)

    thread = threading.Thread(target=work)
    thread.start()
    try:
        return call(name, image, layer, Gimp.RunMode.INTERACTIVE, **arguments)
    finally:
        thread.join()
        if failures:
            raise failures[0]
