# SPDX-License-Identifier: LGPL-3.0-or-later
"""Our graphs against the makers' own outputs, and our declarations against the real headers."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import onnxruntime
from skimage import data

from support.operations import DATA

ROOT = Path(__file__).parents[2]
GRAPHS = ROOT / "plugin/network"


def test_the_committed_graphs_are_what_the_program_writes(weights, tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "tools/network/graphs.py", weights, tmp_path], check=True
    )
    for name in ("encoder.onnx", "decoder.onnx"):
        assert (tmp_path / name).read_bytes() == (GRAPHS / name).read_bytes(), name


def test_the_graphs_give_the_outputs_of_the_makers_reference(weights, tmp_path):
    shutil.copy(weights, tmp_path / "model.safetensors")
    encoder, decoder = (
        onnxruntime.InferenceSession(shutil.copy(GRAPHS / f"{name}.onnx", tmp_path))
        for name in ("encoder", "decoder")
    )
    photo = np.float32(data.astronaut().repeat(2, 0).repeat(2, 1) / 255).transpose(2, 0, 1)
    names = ["coarse", "middle", "fine"]
    features = dict(zip(names, encoder.run(names, {"photo": photo[None]}), strict=True))
    reference, first = np.load(DATA / "network-reference.npz"), np.zeros((256, 256), np.float32)
    for number in range(3):
        prompts = {
            "points": np.float32((reference[f"points{number}"] + 0.5) / 1024),
            "kinds": np.eye(4, dtype=np.float32)[reference[f"kinds{number}"]],
            "mask": first[None, None],
            "has_mask": np.float32([number == 2]),
        }
        masks, overlaps = decoder.run(None, features | prompts)
        first = masks[1] if number == 0 else first
        assert np.abs(masks[1:, ::4, ::4] - reference[f"masks{number}"]).max() < 0.02
        assert np.abs(overlaps[1:] - reference[f"overlaps{number}"]).max() < 1e-4


CONSTANTS = {
    "kOrtLogFatal": "ORT_LOGGING_LEVEL_FATAL",
    "kOrtFloat": "ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT",
    "kOrtDeviceAllocator": "OrtDeviceAllocator",
    "kOrtDefaultMemory": "OrtMemTypeDefault",
    "kCurlProgressData": "CURLOPT_XFERINFODATA",
    "kCurlProgressFunction": "CURLOPT_XFERINFOFUNCTION",
    "kCurlMaxRedirects": "CURLOPT_MAXREDIRS",
    "kCurlLowSpeedLimit": "CURLOPT_LOW_SPEED_LIMIT",
    "kCurlLowSpeedTime": "CURLOPT_LOW_SPEED_TIME",
    "kCurlSslOptions": "CURLOPT_SSL_OPTIONS",
    "kCurlNativeAuthorities": "CURLSSLOPT_NATIVE_CA",
    "kCurlErrorSize": "CURL_ERROR_SIZE",
}
# Pointers are all alike to a call, and so are an enum and an int.
SIGNATURES = """
template <class T> using Plain = std::conditional_t<std::is_pointer_v<T>, void*,
                                 std::conditional_t<std::is_enum_v<T>, int, T>>;
template <class R, class... A> auto plain(R (*)(A...)) -> Plain<R> (*)(Plain<A>...);
template <class S> auto plain(Slot<S>) -> decltype(plain(static_cast<S*>(nullptr)));
"""


def test_our_declarations_agree_with_the_headers():
    text = (GRAPHS / "abi.h").read_text()
    slots, numbers = re.findall(r"\sk(\w+)\{", text), re.findall(r"(k\w+) = ", text)
    checks = [f"k{name}.index * sizeof(void*) == offsetof(OrtApi, {name})" for name in slots]
    checks += [
        f"std::is_same_v<decltype(plain(k{n})), decltype(plain(OrtApi::{n}))>" for n in slots
    ]
    checks += [
        f"{name} == int{{{CONSTANTS.get(name, 'CURLOPT_' + name[5:].upper())}}}"
        for name in numbers
        if name != "kOrtVersion"
    ]
    assert len(checks) > 50
    headers = ("curl/curl.h", "onnxruntime/onnxruntime_c_api.h", "abi.h")
    source = "".join(f"#include <{name}>\n" for name in headers)
    source += "using namespace edgewise::network::abi;" + SIGNATURES
    source += "".join(f"static_assert({check});\n" for check in checks)
    command = ["g++", "-std=c++20", "-fsyntax-only", f"-I{GRAPHS}", "-xc++", "-"]
    subprocess.run(command, input=source, text=True, check=True)
