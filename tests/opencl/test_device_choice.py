# SPDX-License-Identifier: LGPL-3.0-or-later
"""The `device` property, with a real driver and with broken ones. Each case is a process."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support.graph import filtered
from support.pictures import two_textures

LAYER = Path(os.environ["EDGEWISE_BUILD"]) / "tests" / "libmeddling-layer.so"
KERNELS = {"edgewise:guided-filter": "sum_rows", "edgewise:texture-filter": "gather_votes"}
RENDER_TWICE_IN_STRIPS = """
import ctypes, sys, numpy
from support.graph import Gegl, Graph, to_buffer
from support.pictures import two_textures
operation, device, use_opencl, output = sys.argv[1:]
if use_opencl == "True":
    Gegl.config().props.use_opencl = True
graph = Graph(to_buffer(two_textures(700, 400)), operation, device=device)
graph.render(graph.pieces(height=128))
ctypes.CDLL(None).puts(b"second render")
graph.set(device=device)
numpy.save(output, graph.render(graph.pieces(height=128), channels=3))
"""

every_operation = pytest.mark.parametrize("operation", KERNELS)


@pytest.fixture
def render(tmp_path):
    def checked_run(operation, device="opencl", use_opencl=False, **environment):
        """Requires the processor's picture. Gives the driver's calls, and our messages."""
        output = tmp_path / "result.npy"
        run = subprocess.run(
            [
                sys.executable,
                "-c",
                RENDER_TWICE_IN_STRIPS,
                operation,
                device,
                f"{use_opencl}",
                output,
            ],
            env=os.environ
            | {"PYTHONPATH": str(Path(__file__).parents[1]), "OPENCL_LAYERS": str(LAYER)}
            | environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert run.returncode == 0, run.stderr
        expected = filtered(two_textures(700, 400), operation=operation, device="cpu")
        assert np.mean(np.abs(np.load(output) - expected) > 1e-5) < 0.001
        messages = [line for line in run.stderr.splitlines() if "edgewise" in line]
        return run.stdout.splitlines(), messages

    return checked_run


@every_operation
def test_opencl_runs_on_the_device_and_compiles_once(operation, render):
    calls, messages = render(operation)
    assert messages == []
    assert calls.count(f"launch {KERNELS[operation]}") >= 8
    builds = [call for call in calls if call.startswith("build")]
    assert len(builds) == len(set(builds)) > 0


@pytest.mark.parametrize(
    ("device", "switch", "meddle", "on_device"),
    [
        ("auto", "ours", "gpu", True),
        ("auto", "gegl", "gpu", True),
        ("auto", "off", "gpu", False),
        ("auto", "ours", "", False),
        ("auto", "ours", "wrong-gpu", False),
        ("auto", "ours", "slow-gpu", False),
        ("cpu", "ours", "gpu", False),
    ],
)
def test_auto_needs_consent_and_a_gpu_that_wins(
    device, switch, meddle, on_device, render, tmp_path
):
    (tmp_path / "edgewise").mkdir()
    if switch == "ours":
        (tmp_path / "edgewise" / "use-graphics-card").touch()
    environment = {"MEDDLE": meddle, "XDG_CONFIG_HOME": str(tmp_path)}
    if meddle != "slow-gpu":
        environment["LD_PRELOAD"] = str(LAYER.with_name("libstill-clock.so"))
    calls, messages = render("edgewise:guided-filter", device, switch == "gegl", **environment)
    assert messages == []
    assert ("launch sum_rows" in calls[calls.index("second render") :]) == on_device


def test_auto_without_a_driver_is_silent(render, tmp_path):
    assert render("edgewise:guided-filter", "auto", True, OCL_ICD_VENDORS=str(tmp_path))[1] == []


@every_operation
def test_a_gpu_gets_one_block_for_all_strips(operation, render):
    calls, _ = render(operation, MEDDLE="gpu")
    assert calls[calls.index("second render") :].count(f"launch {KERNELS[operation]}") == 2


@every_operation
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("library", "libOpenCL.so.1 could not be loaded"),
        ("platform", "no device"),
        ("build", "did not compile"),
        ("allocation", "out of memory"),
        ("queued", "CL_EVENT_COMMAND_EXECUTION_STATUS"),
        ("late-launch", "clEnqueueNDRangeKernel"),
    ],
)
def test_a_failure_gives_the_processors_result_and_one_warning(
    operation, fault, cause, render, tmp_path
):
    environment = {"MEDDLE": fault}
    if fault == "library":
        (tmp_path / "libOpenCL.so.1").write_text("not a library")
        environment["LD_LIBRARY_PATH"] = str(tmp_path)
    if fault == "platform":
        environment["OCL_ICD_VENDORS"] = str(tmp_path)
    _, (warning,) = render(operation, **environment)
    assert "WARNING" in warning
    assert cause in warning


def test_the_module_does_not_link_to_opencl():
    module = Path(os.environ["GEGL_PATH"]) / "edgewise.so"
    needs = subprocess.check_output(["objdump", "-p", module], text=True)
    assert "libhwy" in needs
    assert "OpenCL" not in needs
