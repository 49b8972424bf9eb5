# SPDX-License-Identifier: LGPL-3.0-or-later
"""The video procedures and the background effect in real GIMP, on clips with true masks."""

from pathlib import Path

import numpy as np

from bench.common import files, peak_of_plug_in, read_grey, read_rgb, report
from bench.score import flicker, overlap, psnr
from support.gimp_process import call_in_gimp
from support.graph import filtered
from support.pictures import noise


def inside(folder):
    from support.gimp_images import Gimp, call, mask_of, new_clip, set_selection, stored

    def clip_with(frames, mask):
        image, layers = new_clip(frames, Gimp.Precision.U16_NON_LINEAR)
        set_selection(image, mask)
        return image, layers

    for clip in files(Path(folder), "video/*"):
        frames = np.array([read_rgb(path) for path in files(clip, "??.jpg")])
        masks = [read_grey(path) for path in files(clip, "??.mask.png")]
        print(clip.name)
        image, layers = clip_with(frames, masks[0])
        call("video-select", image, layers[0])
        report(
            "video-select, overlap", np.mean(list(map(overlap, map(mask_of, layers), masks))[1:])
        )
        model = call("background-effect", image, layers[0])
        weights = filtered(
            frames[20], operation="edgewise:background-effect", model=model, effect="weights"
        )[..., 0]
        report(
            "background-effect, frame 20: overlap, kept",
            overlap(weights, masks[20]),
            (weights[masks[20] > 0.5] > 0.5).mean(),
        )

        clean = frames[:8]
        noisy = np.clip(clean + noise(clean.shape, 0.03), 0, 1)
        image, layers = clip_with(noisy, 0 * masks[0])
        call("video-smooth", image, layers[0])
        alone = [
            np.array(
                [
                    filtered(f, operation="edgewise:guided-filter", radius=r, smoothing=s)
                    for f in noisy
                ]
            )
            for r in (1, 2)
            for s in (0.04, 0.06)
        ]
        results = {
            "best frame by frame": max(alone, key=lambda result: psnr(result, clean)),
            "video-smooth": np.array([stored(layer) for layer in layers]),
        }
        for name, result in results.items():
            report(f"{name}: dB, flicker", psnr(result, clean), flicker(result, clean))

    print("Peak MB of the plug-in, with 8 and with 80 frames")
    for name in ("video-smooth", "video-select"):
        clips = [
            clip_with([frames[i % 8, ::2, ::2] for i in range(count)], masks[0][::2, ::2])
            for count in (8, 80)
        ]
        report(name, *(peak_of_plug_in(lambda c=c, n=name: call(n, c[0], c[1][0])) for c in clips))


def main(folder):
    print(call_in_gimp(__name__, str(folder)), end="")
