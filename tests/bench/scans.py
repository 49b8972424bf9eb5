# SPDX-License-Identifier: LGPL-3.0-or-later
"""Lifting a texture and removing dust: the gains, what a clean print loses, and the times."""

import json
from pathlib import Path

import numpy as np

from bench import overlays, texture_score
from bench.common import files, median_seconds, read_grey, read_rgb, report
from bench.textures import photo_of
from support.gimp_process import call_in_gimp

LIFT, DUST = "edgewise:lift-texture", "edgewise:remove-dust"
TIMED_KINDS, TIMED_SIDES, ROUNDS = ("silk", "halftone", "film", "dust"), (2048, 4896), 2


def main(folder):
    from support.graph import Gegl, Graph, to_buffer

    print(call_in_gimp("bench.scans", str(folder)), end="")
    print("Over a Gaussian blur with its measuring, at 4 MP and at 24 MP")
    clean = overlays.print_of(read_rgb(files(folder, "photos/large-cat.jpg")[0]), TIMED_SIDES[0])
    for kind in TIMED_KINDS:
        ratios = []
        scan = np.dstack(
            [next(overlays.cases([clean], kind))[0], np.ones(clean.shape[:2], np.float32)]
        )
        for side in TIMED_SIDES:
            source = to_buffer(np.tile(scan, (3, 3, 1))[:side, :side])
            target = source.dup()

            def run(operation, source=source, target=target, **settings):
                graph = Graph(source, operation, **settings)
                for strip in graph.pieces(height=128):
                    graph.node.blit_buffer(target, strip, 0, Gegl.AbyssPolicy.NONE)

            runs = {
                "ours": lambda kind=kind: run(DUST if kind == "dust" else LIFT),
                "blur": lambda: run("gegl:gaussian-blur", std_dev_x=8.0, std_dev_y=8.0),
            }
            seconds = median_seconds(runs, ROUNDS if side == TIMED_SIDES[0] else 1)
            ratios.append(seconds["ours"] / seconds["blur"])
        report(kind, *ratios)


def from_patch(scan, patch, method):
    """The result, and whether it was lifted. A patch that is refused changes nothing."""
    from support import gimp_images as gimp

    image, layer = gimp.new_image(scan)
    gimp.select(image, *patch)
    try:
        model = gimp.call("smooth-texture", image, layer, method=method, merge=method == "lift")
        return gimp.stored(layer), model.startswith("edgewise-overlay")
    except gimp.ProcedureError:
        return scan, False
    finally:
        image.delete()


def inside(folder):
    from support.graph import filtered

    folder = Path(folder)
    prints = overlays.open_prints(folder)
    sets = {kind: list(overlays.cases(prints, kind)) for kind in overlays.KINDS}
    pairs = [
        (read_rgb(str(p).replace(".right", "")), read_rgb(p))
        for p in files(folder, "noise/*.right.jpg")
    ]
    sets["real noise"] = [(scan, right, overlays.calm_patch(right)) for scan, right in pairs]
    print(
        "Gain in dB: mean and worst; the most that a patch loses; patches refused; lifted by auto"
    )
    for kind, cases in sets.items():
        operation = DUST if kind == "dust" else LIFT
        gains = [overlays.gain(filtered(a, operation=operation), a, b) for a, b, _ in cases]
        more = []
        if kind != "dust":
            results = [from_patch(a, patch, "lift") for a, _, patch in cases]
            losses = [
                own - overlays.gain(result, a, b)
                for own, (result, lifted), (a, b, _) in zip(gains, results, cases, strict=True)
                if lifted
            ]
            more = [
                max(losses),
                len(cases) - len(losses),
                sum(from_patch(a, p, "auto")[1] for a, _, p in cases),
            ]
        report(f"{kind}, {len(cases)} cases", np.mean(gains), min(gains), *more)
    errors = [np.mean((filtered(a, operation=LIFT) - a) ** 2) for a in prints]
    report("The worst clean print, in dB", -10 * np.log10(max(errors)))
    changed = [np.mean(np.abs(filtered(a, operation=DUST) - a).max(2) > 5 / 255) for a in prints]
    report("The most of one that is taken for dust, in %", 100 * max(changed))
    for name in ("regions", "surfaces"):
        lifted = [
            from_patch(read_rgb(photo_of(p)), texture_score.patch_of(read_grey(p)), "auto")[1]
            for p in files(folder, f"{name}/*.truth.png")
        ]
        report(f"Of {len(lifted)} {name}, taken for a paper", sum(lifted))
    lifted = []
    for path in (folder / "scenes.json", Path(__file__).with_name("held_out_scenes.json")):
        for scene in json.loads(path.read_text()).values():
            photo = read_rgb(folder / scene["photo"])
            lifted.append(
                from_patch(photo, texture_score.in_pixels(scene["patch"], photo), "auto")[1]
            )
    report(f"Of {len(lifted)} scenes, taken for a paper", sum(lifted))
