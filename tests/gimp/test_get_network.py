# SPDX-License-Identifier: LGPL-3.0-or-later
"""Getting the network, from a server on this machine, and doing without it."""

import os
import time

import pytest

from support.gimp_process import run_in_gimp
from support.gui import run_job
from support.network import PLACE, as_new_user, hub, send

PRELUDE = f"""
import sys; sys.path.append({os.path.dirname(os.path.dirname(__file__))!r})
from support.gimp_images import *
def attempt(name, *more, **arguments):
    try: call(name, *more, **arguments); print('outcome: done', flush=True)
    except ProcedureError as error: print('outcome:', error, flush=True)
"""


def outcomes(script, **variables):
    output = run_in_gimp(PRELUDE + script, **variables)
    return [line[9:] for line in output.splitlines() if line.startswith("outcome: ")], output


def test_each_failure_of_a_download_is_named_and_leaves_no_file(weights, tmp_path):
    whole = weights.read_bytes()

    def redirect(request):
        request.send_response(302)
        request.send_header("Location", "/elsewhere")
        request.end_headers()

    answers = [
        lambda r: r.send_error(404),
        lambda r: send(r, whole[:5000], len(whole)),
        lambda r: send(r, b"<html>Please sign in</html>"),
        lambda r: send(r, whole + b"more"),
        lambda r: send(r, whole[:-1] + b"?"),
        redirect,
        lambda r: send(r, whole),
    ]
    seen = []

    def answer(request):
        seen.append((request.path, list(kept.glob("*"))))
        answers[len(seen) - 1](request)

    with hub(answer) as address:
        variables, kept = as_new_user(tmp_path, address)
        script = "for _ in range(7): attempt('get-network')\nprint(call('about'))"
        found, output = outcomes(script, **variables)
    expected = [
        "404",
        "download failed",
        "another file",
        "another file",
        "checksum",
        "done",
        "done",
    ]
    assert [word in text for word, text in zip(expected, found, strict=True)] == [True] * 7, found
    assert seen == [(PLACE, [])] * 6 + [("/elsewhere", [])]  # and none once it is there
    assert [path.read_bytes() == whole for path in kept.iterdir()] == [True]
    assert "Network: SAM 2.1 tiny" in output


def test_a_file_takes_the_place_of_the_download(weights, tmp_path):
    (tmp_path / "cut").write_bytes(weights.read_bytes()[:1000])
    os.mkfifo(tmp_path / "pipe")
    files = [str(path) for path in (*(tmp_path / n for n in ("cut", "pipe", "none")), weights)]
    asked = []
    with hub(asked.append) as address:
        variables, kept = as_new_user(tmp_path, address)
        script = f"for f in {files + files[:1]!r}: attempt('get-network', file=as_file(f))"
        found, _ = outcomes(script, **variables)
    expected = ["is damaged", "cannot be read", "does not exist", "done", "is damaged"]
    assert [word in text for word, text in zip(expected, found, strict=True)] == [True] * 5, found
    assert [path.stat().st_size for path in kept.iterdir()] == [weights.stat().st_size]
    assert asked == []


CUT_OUT = """
photo = np.full((120, 160, 3), 0.2, np.float32); photo[30:90, 40:110] = 0.9, 0.5, 0.1
sheet = np.zeros((120, 160, 4), np.float32); sheet[55:65, 55:95] = 1
image, layer = new_image(photo); strokes = add_layer(image, sheet)
attempt('select-subject', image, layer, scribbles=strokes, network='on')
print('outcome:', selection_of(image).max())
attempt('select-subject', image, layer, scribbles=strokes)
print('outcome:', np.abs(selection_of(image) - (photo[..., 0] > 0.5)).mean() < 0.01)
"""


@pytest.mark.parametrize("lack", ["runtime", "weights", "damage", "memory"])
def test_without_the_network_colors_decide_and_the_tool_says_why(lack, weights, tmp_path):
    variables, script = {"EDGEWISE_NETWORK": str(weights)}, CUT_OUT
    if lack == "runtime":
        variables["EDGEWISE_RUNTIME"], cause = str(tmp_path / "none.so"), "ONNX Runtime 1.18"
    elif lack == "weights":
        variables, cause = as_new_user(tmp_path, "")[0], "has not been downloaded"
    elif lack == "damage":
        damaged = bytearray(weights.read_bytes())
        damaged[80_000_000] ^= 1
        (tmp_path / "w").write_bytes(damaged)
        variables["EDGEWISE_NETWORK"], cause = str(tmp_path / "w"), "is damaged"
    else:  # GIMP hands its limit on to each plug-in that it starts
        limit = "resource.prlimit(os.getppid(), resource.RLIMIT_DATA, (450 << 20, -1))\n"
        script = script.replace("attempt", "import os, resource; " + limit + "attempt", 1)
        variables["GEGL_THREADS"], cause = "2", "memory"
    found, output = outcomes(script, **variables)
    assert cause in found[0], output
    assert found[1:] == ["0.0", "done", "True"], output
    assert any(cause in line and "colors and patterns" in line for line in output.splitlines())


def the_dialog_asks_first_and_can_be_cancelled():
    import numpy as np

    from support import gimp_images as gimp
    from support.dialog import use_dialog
    from support.gui import press, wait_for

    kept = os.environ["XDG_DATA_HOME"] + "/edgewise"

    def open_offer(user):
        wait_for(lambda: "get-network" in user.state and "canvas" in user.state, "the offer")
        assert "not been downloaded" in user.text("network-notice")
        user.click(user.within("get-network"))
        wait_for(lambda: "terms" in user.state, "the terms")

    def act(user):
        open_offer(user)
        assert all(word in user.text("terms") for word in ("155.9", "Apache", "127.0.0.1"))
        press("^Get the Network$", "alt+d")
        wait_for(lambda: "progress" in user.state, "the progress")
        press("^Get the Network$", "Escape")
        open_offer(user)
        assert not os.path.exists(kept)
        press("^Get the Network$", "alt+d")
        wait_for(
            lambda: "canvas" in user.state and "network-notice" not in user.state, "the network"
        )
        user.paint((70, 60), (80, 60))
        user.settle()
        user.ok()

    photo = np.full((120, 160, 3), 0.2, np.float32)
    photo[30:90, 40:110] = 0.9, 0.5, 0.1
    image, layer = gimp.new_image(photo)
    use_dialog("select-subject", image, layer, act)
    assert np.abs(gimp.selection_of(image) - (photo[..., 0] > 0.5)).mean() < 0.02
    assert len(os.listdir(kept)) == 1


def the_main_job_protects_once_the_network_has_come():
    from skimage import data

    from bench.texture_score import crop
    from support import gimp_images as gimp
    from support.dialog import use_dialog
    from support.graph import filtered
    from support.gui import press, wait_for

    def act(user):
        user.paint((328, 25), (328, 150))
        user.paint((133, 25), (123, 150))
        wait_for(lambda: "get-network" in user.state, "the offer")
        user.settle()
        user.click(user.within("get-network"))
        press("^Get the Network$", "alt+d")
        wait_for(lambda: "canvas" in user.state and "network-notice" not in user.state, "it")
        wait_for(lambda: any(map(says_not_yet, user.history())), "the network to start")
        wait_for(lambda: not says_not_yet(user.state), "the protecting")
        user.settle()
        user.ok()

    def says_not_yet(state):
        return "status" in state and "not protected in this picture yet" in state["status"][4]

    photo = data.astronaut() / 255
    model = use_dialog("smooth-texture", *gimp.new_image(photo), act)
    mask = filtered(
        photo, operation="edgewise:smooth-texture", model=model, tolerance=1.0, output_mode="mask"
    )
    assert crop(mask, (36, 7, 52, 32)).mean() < 0.02


def test_the_offer_in_the_main_job(weights, tmp_path):
    with hub(lambda request: send(request, weights.read_bytes())) as address:
        variables, _ = as_new_user(tmp_path, address)
        run_job(the_main_job_protects_once_the_network_has_come, tmp_path, **variables)


def test_the_offer_in_a_dialog(weights, tmp_path):
    whole, asked = weights.read_bytes(), []

    def answer(request):
        asked.append(request.path)
        send(request, whole if len(asked) > 1 else whole[:1000], len(whole))
        time.sleep(20 if len(asked) == 1 else 0)

    with hub(answer) as address:
        variables, _ = as_new_user(tmp_path, address)
        run_job(the_dialog_asks_first_and_can_be_cancelled, tmp_path, **variables)
    assert asked == [PLACE] * 2
