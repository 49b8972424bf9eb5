# SPDX-License-Identifier: LGPL-3.0-or-later
"""Trains the U-Net that finds dust by its shape."""

import textwrap
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import torch

import unet
from bench import overlays
from bench.common import files, report
from dusty_scans import Place, Scan, any_place, any_scale, dusted, print_at, saved
from probes import CORE, Array, library, pointer, view_of

WEIGHTS = CORE / "tools/dust/shapes.inc"
# Besides the large photos, for their many kinds of things.
SMALL_PHOTOS = ["photos/kodim*.png", "bsds/*.jpg", "subjects/*.jpg", "scribble/*.jpg"]
SMALL_PHOTOS += ["matting/gt??.png", "haze/*.clear.*", "flash/*.flash.*"]
LEAST_SIDE, LARGE_PER_SMALL = 300, 1.5

# As in core/tools/dust/shapes.cpp.
INPUTS, WIDTHS, OUTPUTS = 12, (12, 24, 32, 32, 32), 8
MEAN_WINDOW, OPENINGS = (17, 17), (5, 13)
LEAST_GRAIN, LEAST_COLOR, LEAST_ROOM = 0.002, 0.15, 0.2

# Eyes, teeth, whiskers and jewellery, in percent of the photo. They are model-labelled.
DEAR_PLACES: dict[str, list[tuple[float, float]]] = {
    "large-cafe.jpg": [(57, 45), (61, 45), (58.5, 52), (61, 76)],
    "large-collie.jpg": [(53, 35), (56.5, 35.5)],
    "large-couple.jpg": [(23.5, 29.5), (30, 29.5), (66.5, 39.5), (73, 38), (77.5, 43), (26, 88)],
    "large-portrait-grey-wall.jpg": [(40, 42.5), (61, 42.5)],
    "large-portrait-short-hair.jpg": [(54.5, 47), (77.5, 47.5)],
    "large-tabby.jpg": [(30, 34), (41, 31.5), (20, 48), (48, 45), (47, 22)],
    "kodim04.png": [(44, 43.5), (70, 46), (48, 63)],
}


class Lesson(NamedTuple):
    steps: int
    pace: float  # of the usual rates of learning
    marks: tuple[int, ...]  # a scan has one of these counts
    disc_share: float  # of the specks, which are as round and opaque as a catchlight
    additions: float  # times their usual shares
    dear_share: float  # of the scans, which show one of DEAR_PLACES
    dear_harm: float  # times the usual, there and on the additions


# Much dust teaches its shapes quickly. The second lesson teaches what a user would miss.
LESSONS = (
    Lesson(26000, 1, (0, 1, 3, 6, 12, 18, 24), 0, 1, 0, 1),
    Lesson(7000, 0.35, (0, 1, 2, 4, 8, 12, 18), 0.25, 1.3, 0.1, 3),
)
BATCH = 8
DUST, CLEAN = 0.3, 0.04  # of a mark's shape; the rim between them is neither
HARM = 2  # of filling a clean pixel, against leaving a dusty one. The fill takes its neighbours too
# Places where the network took picture for dust come again, as this share of each batch.
HARD_SHARE, HARD_PLACES, HARD_LOSS = 0.25, 3000, 25


def cells_of(planes: Array) -> Array:
    """The four pixels of each square, as four planes of half the size."""
    return np.stack([plane[y::2, x::2] for plane in planes for y in (0, 1) for x in (0, 1)])


def grey_of(pixels: Array) -> Array:
    return cv2.transform(pixels, np.full((1, 3), 1 / 3, np.float32))


def features_of(pixels: Array) -> Array:
    cells = cells_of([grey_of(pixels)])
    own, lightest, darkest = cells.mean(0), cells.max(0), cells.min(0)
    red, green, blue = cv2.split(cv2.resize(pixels, own.shape[::-1], interpolation=cv2.INTER_AREA))
    color = np.sqrt((red - green) ** 2 + (green - blue) ** 2 + (blue - red) ** 2)
    mean, grain, usual_color = (
        cv2.blur(plane, MEAN_WINDOW) for plane in (own, np.abs(cells - own).mean(0), color)
    )
    grain += LEAST_GRAIN
    detail = (cells - mean) / grain
    features = [*detail / np.sqrt(4 + 4 * np.abs(detail)), 4 * own - 2, 20 * np.sqrt(grain) - 2]
    features += [4 * color, 4 * (color - usual_color) / (usual_color + LEAST_COLOR)]
    for side in OPENINGS:
        for how, peak, end in ((cv2.MORPH_OPEN, lightest, 1), (cv2.MORPH_CLOSE, darkest, 0)):
            ground = cv2.morphologyEx(own, how, np.ones((side, side)))
            features.append(6 * np.abs(peak - ground) / (np.abs(end - ground) + LEAST_ROOM))
    return np.float32(features)


def targets_of(scan: Scan, dearness: float) -> tuple[Array, Array]:
    """Whether each pixel is light dust or dark dust, and how much that counts."""
    grey = grey_of(scan.clean)
    contrast = np.abs(grey_of(scan.pixels) - grey)
    # A mark that the grain hides counts for little, and each pixel of a large one for less.
    seen = np.clip(contrast / (0.04 + 2 * scan.grain) - 0.3, 0, 1) * (1 + contrast / 0.08)
    seen /= 0.3 + 3 * cv2.blur(np.maximum(*scan.shapes), (19, 19))
    detail = grey - cv2.blur(grey, (15, 15))
    harm = HARM * (0.2 + dearness * np.maximum(np.array([detail, -detail]) / 0.08, 0))
    is_dust = scan.shapes > DUST
    shares = np.where(is_dust, seen, harm * (scan.shapes < CLEAN))
    return np.float32(cells_of(is_dust)), np.float32(cells_of(shares))


def teach(
    layers: Array, photos: list[Array], dear: list[Place], lesson: Lesson, random: Array
) -> None:
    """On the weighted cross-entropy."""
    hard: list[Place] = []

    def example() -> tuple[Place | None, Array, Array, Array]:
        """Gives its place, unless that is dear."""
        if random.random() < lesson.dear_share:
            where = dear[random.integers(len(dear))]
            place = where._replace(scale=any_scale(photos[where.photo], random))
            scan = dusted(
                print_at(photos, place, random), lesson.marks, lesson.disc_share, 0, random
            )
            return (
                None,
                features_of(saved(scan.pixels, random)),
                *targets_of(scan, lesson.dear_harm),
            )
        again = len(hard) > HARD_PLACES / 10 and random.random() < HARD_SHARE
        place = hard[random.integers(len(hard))] if again else any_place(photos, random)
        scan = dusted(
            print_at(photos, place, random),
            lesson.marks,
            lesson.disc_share,
            lesson.additions,
            random,
        )
        dearness = lesson.dear_harm if scan.has_addition else 1
        return (
            place if dearness == 1 else None,
            features_of(saved(scan.pixels, random)),
            *targets_of(scan, dearness),
        )

    def loss_at() -> Array:
        places, *arrays = zip(*(example() for _ in range(BATCH)), strict=True)
        features, truth, shares = (torch.tensor(np.stack(a)) for a in arrays)
        with torch.autocast("cpu", enabled=unet.HAS_BFLOAT16):
            odds = unet.forward(layers, features.to(memory_format=torch.channels_last))
        odds = odds.float().contiguous()
        losses = torch.nn.functional.binary_cross_entropy_with_logits(
            odds, truth, shares, reduction="none"
        )
        wrong = (losses.detach() * (odds > -1) * (1 - truth)).sum((1, 2, 3))
        hard.extend(
            each for each, loss in zip(places, wrong, strict=True) if each and loss > HARD_LOSS
        )
        del hard[:-HARD_PLACES]
        return 50 * losses.mean()

    unet.train(layers, loss_at, lesson.steps, lesson.pace)


def untaught() -> Array:
    torch.manual_seed(0)
    layers = unet.layers_for(INPUTS, WIDTHS, OUTPUTS)
    torch.nn.init.constant_(layers[-1].bias, -5)  # dust is rare
    return layers


def photos_in(folder: Path) -> tuple[list[Array], list[Place]]:
    """Also gives their dear places. None is one of the benchmark's prints."""
    paths = files(folder, "photos/large-*.jpg")
    large = [p for p in paths if p.stem.removeprefix("large-") not in overlays.HELD_OUT_PRINTS]
    small = [path for pattern in SMALL_PHOTOS for path in files(folder, pattern)]
    read = {p: cv2.cvtColor(cv2.imread(str(p)), cv2.COLOR_BGR2RGB) for p in large + small}
    small = [path for path in small if min(read[path].shape[:2]) >= LEAST_SIDE]
    paths = large * int(LARGE_PER_SMALL * len(small) / len(large)) + small
    dear = [
        Place(paths.index(path), 1, x * read[path].shape[1] / 100, y * read[path].shape[0] / 100)
        for path in read
        for x, y in DEAR_PLACES.get(path.name, [])
    ]
    return [read[path] for path in paths], dear


def cleaned(scan: Array, weights: Array) -> Array:
    scan, result = np.ascontiguousarray(scan), np.empty(scan.shape, np.float32)
    library.shapes_run(view_of(scan), pointer(weights), len(weights), view_of(result))
    return result


def todays_weights() -> Array:
    return np.array("".join(WEIGHTS.read_text().splitlines()[2:]).split(",")[:-1], np.int16)


def text_of(weights: Array) -> str:
    """Keeps the two lines at the top of today's file."""
    rows = textwrap.wrap(" ".join(f"{weight}," for weight in weights), 124)
    return "\n".join(
        [*WEIGHTS.read_text().splitlines()[:2], *(r.replace(" ", "") for r in rows), ""]
    )


def fit(folder: Path) -> str:
    """Gives the text of a new weights.inc."""
    layers, (photos, dear) = untaught(), photos_in(folder)
    for seed, lesson in enumerate(LESSONS):
        teach(layers, photos, dear, lesson, np.random.default_rng(seed))
    new = unet.flattened(layers)
    both = [weights for weights in (todays_weights(), new) if len(weights) == len(new)]
    print("Dust by its shapes: the gain in dB, with today's and the new network")
    cases = list(overlays.cases(overlays.open_prints(folder), "dust"))
    report(
        "Held out",
        *(np.mean([overlays.gain(cleaned(a, w), a, b) for a, b, _ in cases]) for w in both),
    )
    return text_of(new)
