# SPDX-License-Identifier: LGPL-3.0-or-later
"""Builds an ONNX graph that holds no weights, and names their places in the makers' file."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

Value = str  # the name of a tensor in the graph
# The runtime is handed the file under this name, wherever it lies.
WEIGHTS_NAME = "model.safetensors"
# Their fused attention and GELU take half of the time and memory of the standard's pieces.
RUNTIMES_OWN = {"MultiHeadAttention", "Gelu"}


class Builder:
    def __init__(self, weights: Path) -> None:
        with weights.open("rb") as file:
            length = int.from_bytes(file.read(8), "little")
            self.index = json.loads(file.read(length))
        self.first_byte = 8 + length
        self.nodes: list[Any] = []
        self.tensors: dict[str, Any] = {}
        self.inputs: list[Any] = []

    def input(self, name: str, shape: Sequence[int | str]) -> Value:
        self.inputs.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, shape))
        return name

    def weight(self, name: str, shape: Sequence[int] | None = None) -> Value:
        entry = self.index[name]
        start, end = entry["data_offsets"]
        tensor = TensorProto(
            name=f"w{start}",
            dims=shape or entry["shape"],
            data_type=TensorProto.FLOAT,
            data_location=TensorProto.EXTERNAL,
        )
        place = {"location": WEIGHTS_NAME, "offset": self.first_byte + start, "length": end - start}
        for key, value in place.items():
            tensor.external_data.add(key=key, value=str(value))
        return str(self.tensors.setdefault(tensor.name, tensor).name)

    def constant(self, values: Any, kind: type = np.float32) -> Value:
        tensor = numpy_helper.from_array(np.array(values, kind), f"c{len(self.tensors)}")
        self.tensors[tensor.name] = tensor
        return str(tensor.name)

    def integers(self, *values: int) -> Value:
        return self.constant(values, np.int64)

    def op(self, kind: str, *inputs: Value, **attributes: Any) -> Value:
        output = f"t{len(self.nodes)}"
        domain = "com.microsoft" if kind in RUNTIMES_OWN else None
        self.nodes.append(helper.make_node(kind, inputs, [output], output, domain=domain, **attributes))
        return output

    def add(self, a: Value, b: Value) -> Value:
        return self.op("Add", a, b)

    def reshape(self, x: Value, *shape: int) -> Value:
        return self.op("Reshape", x, self.integers(*shape))

    def permute(self, x: Value, shape: Sequence[int], order: Sequence[int]) -> Value:
        return self.op("Transpose", self.reshape(x, *shape), perm=order)

    def slice(self, x: Value, axis: int, start: int, end: int) -> Value:
        return self.op("Slice", x, self.integers(start), self.integers(end), self.integers(axis))

    def matrix(self, name: str) -> Value:
        """Of a linear layer or a 1 x 1 convolution, with a row for each output."""
        return self.weight(f"{name}.weight", self.index[f"{name}.weight"]["shape"][:2])

    def linear(self, x: Value, name: str) -> Value:
        """Here and below, a tensor has a row for each token."""
        return self.op("Gemm", x, self.matrix(name), self.weight(f"{name}.bias"), transB=1)

    def norm(self, x: Value, name: str, epsilon: float) -> Value:
        scale, bias = self.weight(f"{name}.weight"), self.weight(f"{name}.bias")
        return self.op("LayerNormalization", x, scale, bias, epsilon=epsilon)

    def attend(self, qkv: Sequence[Value], groups: int, width: int, heads: int) -> Value:
        """Tokens attend to those of their own group."""
        grouped = (self.reshape(x, groups, -1, width) for x in qkv)
        return self.reshape(self.op("MultiHeadAttention", *grouped, num_heads=heads), -1, width)

    def finish(self, name: str, outputs: dict[str, tuple[Value, Sequence[int]]]) -> bytes:
        described = []
        for title, (value, shape) in outputs.items():
            self.nodes.append(helper.make_node("Reshape", [value, self.integers(*shape)], [title], title))
            described.append(helper.make_tensor_value_info(title, TensorProto.FLOAT, shape))
        graph = helper.make_graph(self.nodes, name, self.inputs, described, [*self.tensors.values()])
        versions = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(graph, opset_imports=versions, ir_version=8)
        return bytes(model.SerializeToString())
