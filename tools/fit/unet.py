# SPDX-License-Identifier: LGPL-3.0-or-later
"""The U-Net of core/ops/network/unet.h in PyTorch, and its weights as the core keeps them."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
import torch

from probes import Array

UNITS = 1024  # the core keeps each weight as a whole number of these parts
# It trains faster, but only on a processor that has it.
HAS_BFLOAT16 = torch.cpu._is_avx512_bf16_supported()
WARM_UP = 50  # steps
ADAM_RATE, MUON_RATE, MOMENTUM, DECAY = 0.01, 0.025, 0.93, 0.02


def convolution(inputs: int, outputs: int) -> Array:
    return torch.nn.Sequential(
        torch.nn.Conv2d(inputs, outputs, 3, padding=1, bias=False),
        torch.nn.BatchNorm2d(outputs),
        torch.nn.ReLU(inplace=True),
    )


def layers_for(inputs: int, widths: Sequence[int], outputs: int) -> Array:
    """In the order in which they run."""
    layers = [convolution(inputs, widths[0])]
    for finer, width in itertools.pairwise(widths):
        layers += [convolution(finer, width), convolution(width, width)]
    for level in reversed(range(len(widths) - 1)):
        layers.append(convolution(widths[level], widths[max(level - 1, 0)]))
    layers.append(torch.nn.Conv2d(widths[0], outputs, 1))
    return torch.nn.ModuleList(layers).to(memory_format=torch.channels_last)


def forward(layers: Array, values: Array) -> Array:
    """The two deepest levels must have the same width."""
    layer, skipped = iter(layers), []
    values = next(layer)(values)
    for _ in range((len(layers) - 2) // 3):
        skipped.append(values)
        values = next(layer)(torch.nn.functional.max_pool2d(values, 2))
        values = next(layer)(values)
    for own in reversed(skipped):
        values = next(layer)(own + torch.nn.functional.interpolate(values, scale_factor=2))
    return next(layer)(values)


def orthogonal(step: Array) -> Array:
    """By the Newton-Schulz iteration of K. Jordan et al., "Muon", 2024."""
    matrix = step.reshape(len(step), -1)
    matrix = matrix / (matrix.norm() + 1e-9)
    for _ in range(5):
        square = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * square @ square - 4.775 * square) @ matrix
    return matrix.reshape(step.shape)


def train(layers: Array, loss_at: Callable[[], Array], steps: int, fastest: float) -> None:
    """Muon moves the kernels, and Adam the rest. loss_at() runs the layers on a new batch."""
    kernels = [layer[0].weight for layer in layers[:-1]]
    momenta = [torch.zeros_like(kernel) for kernel in kernels]
    adam = torch.optim.Adam([p for p in layers.parameters() if all(p is not k for k in kernels)])
    layers.train()
    for step in range(1, steps + 1):
        pace = fastest * min(step / WARM_UP, 1, 1.4 * (1 - step / steps))
        layers.zero_grad()
        loss_at().backward()
        torch.nn.utils.clip_grad_norm_(layers.parameters(), 1)
        adam.param_groups[0]["lr"] = pace * ADAM_RATE
        adam.step()
        with torch.no_grad():
            for kernel, momentum in zip(kernels, momenta, strict=True):
                momentum.lerp_(kernel.grad, 1 - MOMENTUM)
                change = orthogonal(kernel.grad.lerp(momentum, MOMENTUM))
                kernel -= pace * MUON_RATE * (change + DECAY * kernel)
    layers.eval()


def flattened(layers: Array) -> Array:
    """Each layer's weights by output, input, row and column, and then its biases."""
    numbers = []
    for layer in layers:
        if isinstance(layer, torch.nn.Sequential):
            layer = torch.nn.utils.fuse_conv_bn_eval(layer[0], layer[1])
        numbers += [array.detach().numpy().ravel() for array in (layer.weight, layer.bias)]
    return np.int16(np.clip(np.rint(UNITS * np.hstack(numbers)), -32767, 32767))
