# SPDX-License-Identifier: LGPL-3.0-or-later
"""The quality of the photo tools, at their defaults."""

import numpy as np

from bench import score
from bench.common import files, read_grey, read_rgb, report
from support.graph import Graph, data_buffer, filtered, to_buffer
from support.scenes import compressed, flash_pair


def mean_psnr(operation, pairs, **settings):
    return np.mean([score.psnr(filtered(a, operation=operation, **settings), b) for a, b in pairs])


def depth_errors(path):
    truth = read_grey(path)
    part = np.s_[: len(truth) // 8 * 8, : truth.shape[1] // 8 * 8]
    small, guide = (
        data_buffer(score.coarse_depth(truth[part])),
        to_buffer(read_rgb(path.with_name("left.png"))[part]),
    )
    graphs = [
        Graph(small, "edgewise:joint-upsample", guide, method=m)
        for m in ("guided", "median", "mode")
    ]
    return [score.depth_error(graph.render_data(), truth[part]) for graph in graphs]


def flash_scores(photo):
    clean, noisy, flash = flash_pair(photo)
    alone = max(
        mean_psnr(f"edgewise:{name}", [(noisy, clean)], **settings)
        for name, settings in [
            ("guided-filter", {"radius": 2}),
            ("bilateral", {"range_sigma": 15.0}),
            ("jpeg-cleanup", {}),
        ]
    )
    return (
        score.psnr(noisy, clean),
        alone,
        mean_psnr("edgewise:flash-denoise", [(noisy, clean)], aux=to_buffer(flash)),
    )


def main(folder):
    photos = [read_rgb(path) for path in files(folder, "photos/kodim*")]
    jpegs = [(compressed(photo, 10), photo) for photo in photos]
    hazy = [
        (read_rgb(path), read_rgb(str(path).replace("hazy.jpg", "clear.png")))
        for path in files(folder, "haze/sots*.hazy.jpg")
    ]
    print("Photo tools: before, and after")
    report(
        "jpeg-cleanup, dB", *(mean_psnr(op, jpegs) for op in ("gegl:nop", "edgewise:jpeg-cleanup"))
    )
    for quality in (10, 40, 75, 92):
        whole = [(compressed(photo, quality), photo) for photo in photos]
        cropped = [(a[5:, 3:], b[5:, 3:]) for a, b in whole]
        gains = [
            mean_psnr("edgewise:jpeg-repair", p) - mean_psnr("gegl:nop", p)
            for p in (whole, cropped)
        ]
        report(f"jpeg-repair at quality {quality}, gain in dB: whole, cropped", *gains)
    report("dehaze, dB", *(mean_psnr(op, hazy) for op in ("gegl:nop", "edgewise:dehaze")))
    report(
        "flash-denoise, dB: noisy, best alone, ours",
        *np.mean(list(map(flash_scores, photos)), axis=0),
    )
    report(
        "joint-upsample, error: guided, median, mode",
        *np.mean([depth_errors(p) for p in files(folder, "stereo/*/truth.png")], axis=0),
    )
