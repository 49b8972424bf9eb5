# SPDX-License-Identifier: LGPL-3.0-or-later
"""Writes the two graphs of SAM 2.1 tiny: graphs.py WEIGHTS FOLDER.

N. Ravi et al., "SAM 2: Segment Anything in Images and Videos", 2024. Its encoder is that of
C. Ryali et al., "Hiera: A Hierarchical Vision Transformer without the Bells-and-Whistles", 2023.
"""

import sys
from pathlib import Path

import numpy as np

from builder import Builder, Value

SIDE = 1024  # of the photo
GRID = 64  # tokens along a side of the embedding
MASK = 256  # pixels along a side of a mask
WIDTH = 256  # of a token in the decoder
MEAN, DEVIATION = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)  # of sRGB in ImageNet
# The width, the heads and each block's window. A stage's first block halves the side.
STAGES = [
    (96, 1, [8]),
    (192, 2, [8, 4]),
    (384, 4, [4, 14, GRID, 14, GRID, 14, GRID]),
    (768, 8, [14, 7]),
]
# The finer features lie in the order in which the decoder's doublings bring their pixels forth.
FEATURES = {"coarse": [GRID**2, WIDTH], "middle": [4 * GRID**2, 64], "fine": [MASK**2, 32]}
BACKBONE = "vision_encoder.backbone"


def into_windows(g: Builder, x: Value, side: int, window: int, width: int) -> Value:
    count = -(-side // window)
    if extra := count * window - side:
        x = g.op("Pad", g.reshape(x, side, side, width), g.integers(0, 0, 0, extra, extra, 0))
    return g.reshape(g.permute(x, [count, window, count, -1], [0, 2, 1, 3]), -1, width)


def out_of_windows(g: Builder, x: Value, side: int, window: int, width: int) -> Value:
    count = -(-side // window)
    x = g.permute(x, [count, count, window, -1], [0, 2, 1, 3])
    if count * window > side:
        x = g.reshape(x, count * window, count * window, width)
        x = g.slice(g.slice(x, 0, 0, side), 1, 0, side)
    return g.reshape(x, -1, width)


def pooled(g: Builder, x: Value, side: int, width: int) -> Value:
    """The greatest of each 2 x 2, in squares of this side."""
    for row in (side * width, width):
        pairs = g.reshape(x, -1, 2, row)
        x = g.op("Max", g.slice(pairs, 1, 0, 1), g.slice(pairs, 1, 1, 2))
    return g.reshape(x, -1, width)


def hiera_block(g: Builder, x: Value, name: str, side: int, window: int, heads: int) -> Value:
    tripled, before = g.index[f"{name}.attn.qkv.weight"]["shape"]
    width = tripled // 3
    normed = g.norm(x, f"{name}.layer_norm1", 1e-6)
    windows = into_windows(g, normed, side, window, before)
    groups = (-(-side // window)) ** 2
    matrix, bias = g.matrix(f"{name}.attn.qkv"), g.weight(f"{name}.attn.qkv.bias")
    qkv = [
        g.op("Gemm", windows, *(g.slice(w, 0, at, at + width) for w in (matrix, bias)), transB=1)
        for at in range(0, tripled, width)
    ]
    if width != before:
        x = pooled(g, g.linear(normed, f"{name}.proj"), side, width)
        qkv[0] = pooled(g, qkv[0], window, width)
        side, window = side // 2, window // 2
    attended = out_of_windows(g, g.attend(qkv, groups, width, heads), side, window, width)
    x = g.add(x, g.linear(attended, f"{name}.attn.proj"))
    hidden = g.linear(g.norm(x, f"{name}.layer_norm2", 1e-6), f"{name}.mlp.proj_in")
    return g.add(x, g.linear(g.op("Gelu", hidden), f"{name}.mlp.proj_out"))


def patches(g: Builder, photo: Value) -> Value:
    mean, deviation = (g.constant(np.reshape(v, (3, 1, 1))) for v in (MEAN, DEVIATION))
    kernel = (g.weight(f"{BACKBONE}.patch_embed.projection.{part}") for part in ("weight", "bias"))
    x = g.op("Div", g.op("Sub", photo, mean), deviation)
    x = g.op("Conv", x, *kernel, strides=[4, 4], pads=[3] * 4)
    size = g.integers(1, 96, MASK, MASK)
    places = g.op("Resize", g.weight(f"{BACKBONE}.pos_embed"), "", "", size, mode="cubic")
    x = g.permute(g.add(x, places), [96, -1], [1, 0])
    in_window = g.op(
        "Transpose", g.weight(f"{BACKBONE}.pos_embed_window", [96, 8, 1, 8]), perm=[1, 2, 3, 0]
    )
    return g.reshape(g.add(g.reshape(x, MASK // 8, 8, MASK // 8, 8, 96), in_window), -1, 96)


def narrowed(g: Builder, x: Value, first: str, second: str) -> Value:
    """Two linear layers as one, which the runtime works out as it loads."""
    matrix = g.op("MatMul", g.matrix(second), g.matrix(first))
    bias = g.linear(g.weight(f"{first}.bias", [1, WIDTH]), second)
    return g.op("Gemm", x, matrix, bias, transB=1)


def encoder(weights: Path) -> bytes:
    g = Builder(weights)
    x = patches(g, g.input("photo", [1, 3, SIDE, SIDE]))
    ends, side, number = [], MASK, 0
    for stage, (_, heads, windows) in enumerate(STAGES):
        for block, window in enumerate(windows):
            x = hiera_block(g, x, f"{BACKBONE}.blocks.{number}", side, window, heads)
            side //= 2 if stage > 0 and block == 0 else 1
            number += 1
        ends.append(x)
    neck, half = "vision_encoder.neck.convs", GRID // 2
    top = g.reshape(g.linear(ends[3], f"{neck}.0"), half, 1, half, 1, WIDTH)
    coarse = g.add(g.reshape(g.linear(ends[2], f"{neck}.1"), half, 2, half, 2, WIDTH), top)
    middle = narrowed(g, ends[1], f"{neck}.2", "mask_decoder.conv_s1")
    fine = narrowed(g, ends[0], f"{neck}.3", "mask_decoder.conv_s0")
    features = {
        "coarse": g.add(coarse, g.weight("no_memory_embedding")),
        "middle": g.permute(middle, [GRID, 2, GRID, -1], [0, 2, 1, 3]),
        "fine": g.permute(fine, [GRID, 2, 2, GRID, 2, -1], [0, 3, 1, 4, 2, 5]),
    }
    return g.finish("encoder", {name: (features[name], FEATURES[name]) for name in FEATURES})


def fourier(g: Builder, places: Value, name: str) -> Value:
    """Of places from 0 to 1."""
    centred = g.op("Mul", g.op("Sub", places, g.constant(0.5)), g.constant(4 * np.pi))
    angles = g.op("MatMul", centred, g.weight(f"{name}.positional_embedding"))
    return g.op("Concat", g.op("Sin", angles), g.op("Cos", angles), axis=1)


def grid_places(g: Builder) -> Value:
    steps = (np.arange(GRID) + 0.5) / GRID
    across, down = np.outer(steps, [1, 0]), np.outer(steps, [0, 1])[:, None]
    return g.reshape(g.add(g.constant(across), g.constant(down)), -1, 2)


def mask_embedding(g: Builder, mask: Value) -> Value:
    name = "prompt_encoder.mask_embed"
    for layer, (width, side) in enumerate([(4, MASK // 2), (16, GRID)], 1):
        kernel = (g.weight(f"{name}.conv{layer}.{part}") for part in ("weight", "bias"))
        rows = g.permute(g.op("Conv", mask, *kernel, strides=[2, 2]), [width, -1], [1, 0])
        rows = g.op("Gelu", g.norm(rows, f"{name}.layer_norm{layer}", 1e-6))
        if side > GRID:
            mask = g.permute(rows, [1, side, side, width], [0, 3, 1, 2])
    return rows


def attention(g: Builder, name: str, query: Value, key: Value, value: Value) -> Value:
    qkv = [g.linear(x, f"{name}.{c}_proj") for c, x in zip("qkv", (query, key, value), strict=True)]
    width = g.index[f"{name}.q_proj.bias"]["shape"][0]
    return g.linear(g.attend(qkv, 1, width, 8), f"{name}.o_proj")


def perceptron(g: Builder, x: Value, name: str) -> Value:
    for layer in ("proj_in", "layers.0"):
        if f"{name}.{layer}.bias" in g.index:
            x = g.op("Relu", g.linear(x, f"{name}.{layer}"))
    return g.linear(x, f"{name}.proj_out")


def two_way(g: Builder, prompts: Value, image: Value) -> tuple[Value, Value]:
    """The prompts and the image attend to each other in turn."""
    base, places = "mask_decoder.transformer", fourier(g, grid_places(g), "shared_image_embedding")
    tokens = prompts
    for layer in range(2):
        name = f"{base}.layers.{layer}"
        own = g.add(tokens, prompts) if layer else tokens
        heard = attention(g, f"{name}.self_attn", own, own, tokens)
        tokens = g.norm(g.add(tokens, heard) if layer else heard, f"{name}.layer_norm1", 1e-5)
        placed, own = g.add(image, places), g.add(tokens, prompts)
        seen = attention(g, f"{name}.cross_attn_token_to_image", own, placed, image)
        tokens = g.norm(g.add(tokens, seen), f"{name}.layer_norm2", 1e-5)
        tokens = g.add(tokens, perceptron(g, tokens, f"{name}.mlp"))
        tokens = g.norm(tokens, f"{name}.layer_norm3", 1e-5)
        own = g.add(tokens, prompts)
        told = attention(g, f"{name}.cross_attn_image_to_token", placed, own, tokens)
        image = g.norm(g.add(image, told), f"{name}.layer_norm4", 1e-5)
    placed, own = g.add(image, places), g.add(tokens, prompts)
    seen = attention(g, f"{base}.final_attn_token_to_image", own, placed, image)
    return g.norm(g.add(tokens, seen), f"{base}.layer_norm_final_attn", 1e-5), image


def doubled(g: Builder, x: Value, name: str, features: Value) -> Value:
    """A transposed convolution of 2 x 2. A token's four children follow each other."""
    before, width = g.index[f"{name}.weight"]["shape"][:2]
    matrix = g.op("Transpose", g.weight(f"{name}.weight", [before, width, 4]), perm=[0, 2, 1])
    bias = g.op("Tile", g.weight(f"{name}.bias"), g.integers(4))
    children = g.op("Gemm", x, g.reshape(matrix, before, -1), bias)
    return g.add(g.reshape(children, -1, width), features)


def decoder(weights: Path) -> bytes:
    g = Builder(weights)
    coarse, middle, fine = (g.input(name, shape) for name, shape in FEATURES.items())
    # A row of `kinds` has its 1 for: background, object, a box's first corner, or its last.
    points = g.add(
        fourier(g, g.input("points", ["count", 2]), "prompt_encoder.shared_embedding"),
        g.op("MatMul", g.input("kinds", ["count", 4]), g.matrix("prompt_encoder.point_embed")),
    )
    own = (g.matrix(f"mask_decoder.{n}") for n in ("obj_score_token", "iou_token", "mask_tokens"))
    prompts = g.op("Concat", *own, points, g.matrix("prompt_encoder.not_a_point_embed"), axis=0)
    mask, has_mask = g.input("mask", [1, 1, MASK, MASK]), g.input("has_mask", [1])
    last = "prompt_encoder.mask_embed.conv3"
    blank = g.weight("prompt_encoder.no_mask_embed.weight", [WIDTH])
    bias = g.add(blank, g.op("Mul", g.op("Sub", g.weight(f"{last}.bias"), blank), has_mask))
    dense = g.op(
        "Gemm", g.op("Mul", mask_embedding(g, mask), has_mask), g.matrix(last), bias, transB=1
    )
    tokens, x = two_way(g, prompts, g.add(coarse, dense))
    x = doubled(g, x, "mask_decoder.upscale_conv1", middle)
    x = g.op("Gelu", g.norm(x, "mask_decoder.upscale_layer_norm", 1e-6))
    x = g.op("Gelu", doubled(g, x, "mask_decoder.upscale_conv2", fine))
    heads = [
        perceptron(
            g, g.slice(tokens, 0, 2 + i, 3 + i), f"mask_decoder.output_hypernetworks_mlps.{i}"
        )
        for i in range(4)
    ]
    masks = g.op("Gemm", g.op("Concat", *heads, axis=0), x, transB=1)
    masks = g.permute(masks, [4, GRID, GRID, 2, 2, 2, 2], [0, 1, 3, 5, 2, 4, 6])
    overlaps = perceptron(g, g.slice(tokens, 0, 1, 2), "mask_decoder.iou_prediction_head")
    outputs = {"masks": (masks, [4, MASK, MASK]), "overlaps": (g.op("Sigmoid", overlaps), [4])}
    return g.finish("decoder", dict(outputs))


if __name__ == "__main__":
    for build in (encoder, decoder):
        Path(sys.argv[2], f"{build.__name__}.onnx").write_bytes(build(Path(sys.argv[1])))
