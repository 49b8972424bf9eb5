# SPDX-License-Identifier: LGPL-3.0-or-later
"""Textures that lie over a picture, made at random, so that the picture beneath is known.

`cases(prints, kind)` yields the input, the right result and a patch. Images are as in score.py.
These are only models of the real thing.
"""

import cv2
import numpy as np

from bench.common import files, read_rgb

# Nothing is fitted on these.
HELD_OUT_PRINTS = [
    "cat",
    "dog-on-grass",
    "giraffe",
    "lantern-wall",
    "pier",
    "portrait-freckles",
    "portrait-long-hair",
    "walruses",
]


def blur(a, sigma):
    return cv2.GaussianBlur(a, (0, 0), sigma)


def field(random, shape, sigma):
    """Random values of deviation 1 that change over about `sigma` pixels."""
    step = max(1, int(sigma / 3))
    small = blur(
        random.normal(size=(shape[0] // step + 2, shape[1] // step + 2)).astype(np.float32),
        sigma / step,
    )
    a = (
        cv2.resize(small, shape[1::-1], interpolation=cv2.INTER_CUBIC)
        if step > 1
        else small[: shape[0], : shape[1]]
    )
    return (a - a.mean()) / a.std()


def lattice(random, shape, period, angles, warp):
    """The phase of a wave along each angle, on a sheet that is turned and not quite flat."""
    y, x = np.indices(shape[:2], np.float32)
    x, y, turn = (
        x + warp * field(random, shape, 60),
        y + warp * field(random, shape, 60),
        random.uniform(-8, 8),
    )
    return [
        np.float32(2 * np.pi / period * (x * np.cos(t) + y * np.sin(t)))
        for t in np.radians(np.add(angles, turn))
    ]


def lit(random, clean, height, strength):
    """A relief under the scanner's lamp: it shades the lights, and puts a sheen on the darks."""
    slope = np.gradient(height, axis=0)
    slope = (slope / slope.std() * (1 + 0.15 * field(random, clean.shape, 80)))[..., None]
    sheen = np.maximum(slope, 0) ** 1.5
    return clean * (1 + strength * slope) + (1 - clean) * strength * (sheen - sheen.mean()), clean


def silk(random, clean):
    """The embossed honeycomb of a print from the 1970s."""
    waves = sum(map(np.cos, lattice(random, clean.shape, random.uniform(7, 18), (0, 60, 120), 0.5)))
    return lit(random, clean, np.tanh(waves / 2), random.uniform(0.035, 0.07))


def canvas(random, clean):
    """A weave of uneven threads."""
    u, v = lattice(random, clean.shape, random.uniform(7, 16), (0, 90), 1.2)

    def thread(a, b, over):
        return np.abs(np.cos(a / 2)) * (
            1 + over * np.cos(b / 2 + np.pi * np.round(a / (2 * np.pi)))
        )

    threads = np.maximum(thread(u, v, 0.5), thread(v, u, -0.5))
    return lit(
        random,
        clean,
        blur(threads, 1) * (1 + 0.15 * field(random, clean.shape, 4)),
        random.uniform(0.04, 0.07),
    )


def halftone(random, clean, fine=3, periods=(4.5, 8), softness=(0.6, 0.9)):
    """Four screens of ink, or one, printed `fine` times as large and scanned, in linear light.

    The right result is the same inks as tints.
    """
    is_grey, period, softness = (
        random.random() < 0.35,
        random.uniform(*periods),
        random.uniform(*softness),
    )
    big = (
        cv2.resize(
            clean.mean(2, keepdims=True).repeat(3, 2) if is_grey else clean, None, fx=fine, fy=fine
        )
        ** 2.2
    )
    black = (1 - big.max(2)) ** (1 if is_grey else 2.5)
    inks = *np.moveaxis(1 - big / (1 - black[..., None] + 1e-6), 2, 0), black
    phases = lattice(random, big.shape, period * fine, (15, 105, 75, 165, 0, 90, 45, 135), 0.6)
    ranks = np.sort(np.add.outer(*[np.cos(np.linspace(0, np.pi, 64))] * 2).ravel())
    dots = [
        np.interp(np.cos(u) + np.cos(v), ranks, np.linspace(1e-3, 1, ranks.size)) < ink
        for u, v, ink in zip(phases[::2], phases[1::2], inks, strict=True)
    ]
    page = np.float32(~(np.dstack(dots[:3]) | dots[3][..., None]))

    def scanned(light):
        return (
            0.02
            + 0.88
            * blur(cv2.resize(light, clean.shape[1::-1], interpolation=cv2.INTER_AREA), softness)
        ) ** (1 / 2.2)

    return scanned(page), scanned(big)


def paper(random, clean):
    """The irregular tooth of watercolour or matte paper."""
    size = random.uniform(1.2, 2.5)
    return lit(
        random,
        clean,
        field(random, clean.shape, size) + 0.7 * field(random, clean.shape, 2 * size),
        random.uniform(0.035, 0.06),
    )


def film(random, clean):
    """Grain that is strongest in the middle tones, and partly coloured."""
    size = random.uniform(0.7, 1.4)
    grain = field(random, clean.shape, size)[..., None] + 0.5 * np.dstack(
        [field(random, clean.shape, 1.4 * size) for _ in range(3)]
    )
    return clean + random.uniform(0.06, 0.12) * np.sqrt(clean * (1 - clean)) * grain, clean


def sensor(random, clean):
    """Photon and read noise at a high ISO, spread by demosaicing."""

    def develop(raw):
        mosaic = np.rint((raw + 0.1) * 5e4).clip(0, 65535).astype(np.uint16)
        return np.maximum(
            cv2.cvtColor(mosaic, cv2.COLOR_BayerRGGB2RGB_EA) / np.float32(5e4) - 0.1, 0
        ) ** (1 / 2.2)

    light, photons = clean**2.2, random.uniform(120, 400)
    raw = light[..., 1].copy()
    raw[::2, ::2], raw[1::2, 1::2] = light[::2, ::2, 0], light[1::2, 1::2, 2]
    return develop(
        (random.poisson(raw * photons) + random.normal(0, 0.7, raw.shape)) / photons
    ), develop(raw)


def dust(random, clean):
    """Specks, curled fibres and a long scratch: white as on a negative, or dark as on a slide."""
    height, width = clean.shape[:2]
    marks = np.zeros((height, width), np.uint8)
    for _ in range(height * width // 3500):
        centre, axes = (
            random.uniform(0, (width, height)),
            random.uniform(0.7, 2.2) * random.uniform(1, 1.8, 2),
        )
        cv2.ellipse(
            marks,
            (centre.tolist(), (2 * axes).tolist(), random.uniform(0, 180)),
            int(random.uniform(170, 255)),
            -1,
            cv2.LINE_AA,
        )
    for steps, curl in [(40, 0.25)] * (height * width // 60000) + [(height // 2, 0.004)]:
        heading = random.uniform(0, 2 * np.pi) + np.cumsum(random.normal(0, curl, steps))
        path = random.uniform(0.2, 0.8, 2) * (width, height) + np.cumsum(
            np.c_[np.cos(heading), np.sin(heading)], 0
        )
        cv2.polylines(marks, [np.int32(path * 16)], False, 200, 1, cv2.LINE_AA, 4)
    cover = blur(marks / np.float32(255), 0.6)[..., None]
    return clean + cover * ((0.97 if clean.mean() < 0.5 else 0.05) - clean), clean


KINDS = {kind.__name__: kind for kind in (silk, canvas, halftone, paper, film, sensor, dust)}


def print_of(photo, side=512):
    """The middle of a large photo, as soft as a print that was scanned at 600 dpi."""
    scale = 1.5 * side / min(photo.shape[:2])
    a = blur(cv2.resize(photo, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), 0.6)
    top, left = (a.shape[0] - side) // 2, (a.shape[1] - side) // 2
    return 0.06 + 0.88 * a[top : top + side, left : left + side]


def open_prints(folder):
    return [
        print_of(read_rgb(files(folder, f"photos/large-{name}.jpg")[0])) for name in HELD_OUT_PRINTS
    ]


def calm_patch(clean, side=96):
    """What a user selects: the calmest square that is neither black nor white."""
    grey = clean.mean(2)
    detail = cv2.blur(
        np.abs(grey - blur(grey, 6)) + 0.1 * (np.abs(grey - 0.5) > 0.35).astype(np.float32),
        (side, side),
    )
    y, x = np.unravel_index(
        detail[side // 2 : -side // 2, side // 2 : -side // 2].argmin(),
        np.subtract(grey.shape, side),
    )
    return int(x), int(y), side, side


def cases(prints, kind, seed=0):
    for i, clean in enumerate(prints):
        random = np.random.default_rng([seed, i, list(KINDS).index(kind)])
        scan, right = KINDS[kind](random, clean)
        scan = np.rint(np.clip(scan + random.normal(0, 0.002, scan.shape), 0, 1) * 255) / 255
        yield np.float32(scan), np.float32(right), calm_patch(right)


def gain(result, scan, right):
    """By how many dB the result is nearer to the right picture than the scan was."""
    return 10 * np.log10(
        np.mean((scan - right) ** 2) / np.mean((np.clip(result, 0, 1) - right) ** 2)
    )
