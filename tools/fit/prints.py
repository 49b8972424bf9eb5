# SPDX-License-Identifier: LGPL-3.0-or-later
"""Clean pictures to fit on, and what a scanner or a camera does to them."""

from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from bench import overlays
from bench.common import files
from probes import Array

SIDE = 384


def sources(folder: Path) -> list[Array]:
    """All photos but those of the benchmark's prints, reduced until their own noise is gone."""
    photos = []
    for path in files(folder, "photos/large-*.jpg") + files(folder, "photos/kodim*.png"):
        if path.stem.removeprefix("large-") not in overlays.HELD_OUT_PRINTS:
            flag = cv2.IMREAD_REDUCED_COLOR_2 if path.suffix == ".jpg" else cv2.IMREAD_COLOR
            photos += [cv2.imread(str(path), flag)[..., ::-1]] * (4 if path.suffix == ".jpg" else 1)
    for path in files(folder, "bsds/*.jpg")[::2]:
        photos.append(
            cv2.resize(cv2.imread(str(path)), None, fx=1.5, fy=1.5, interpolation=cv2.INTER_CUBIC)[
                ..., ::-1
            ]
        )
    return photos


def prints(photos: list[Array], count: int, random: Array) -> Iterator[Array]:
    """Parts of them, from crisp to as soft as a scanned print."""
    for _ in range(count):
        photo = photos[random.integers(len(photos))]
        side = int(min(photo.shape[:2]) * random.uniform(0.3, 0.8))
        side = max(side, SIDE)
        top, left = (random.integers(length - side + 1) for length in photo.shape[:2])
        part = cv2.resize(
            photo[top : top + side, left : left + side], (SIDE, SIDE), interpolation=cv2.INTER_AREA
        )
        part = np.rot90(part, random.integers(4)) / np.float32(255)
        part = overlays.blur(np.ascontiguousarray(part), random.uniform(0.4, 0.9))
        part = part.mean(2, keepdims=True).repeat(3, 2) if random.random() < 0.15 else part
        yield np.float32(0.04 + 0.92 * part ** random.uniform(0.7, 1.2))


def any_grain(random: Array, clean: Array) -> tuple[Array, Array]:
    """Noise of any size, direction, colour and strength, which follows the tone in any way."""

    def field(size: float) -> Array:
        sizes = size * np.exp(random.normal(0, 0.2, 2))
        noise = cv2.GaussianBlur(
            np.float32(random.normal(size=clean.shape[:2])), (0, 0), sizes[0], sigmaY=sizes[1]
        )
        noise -= random.choice([0, 0.7]) * overlays.blur(noise, 2.5 * size)
        return noise / noise.std()

    size = np.exp(random.uniform(-1, 0.7))
    color = np.dstack([field(size * random.uniform(1, 3)) for _ in range(3)])
    color *= random.uniform(0, 1.3) * (np.ptp(clean, axis=2).max() > 0)
    by_tone = (2 * clean + 0.2) ** random.uniform(-0.7, 0.7)
    strength = np.exp(random.uniform(np.log(0.004), np.log(0.06)))
    # Real grain clumps, and a scanner's focus is not the same all over the sheet.
    for reach, most in ((2, 0.3), (40, 0.4)):
        by_tone *= np.exp(random.uniform(0, most) * overlays.field(random, clean.shape, reach))[
            ..., None
        ]
    return clean + strength * by_tone * (field(size)[..., None] + color), clean


def camera(random: Array, clean: Array) -> tuple[Array, Array]:
    """Noise that a camera has smoothed, sharpened and compressed. The photo's own goes first."""
    clean = cv2.bilateralFilter(clean, 5, 0.05, 2)
    noisy, right = overlays.sensor(random, clean)
    noise = np.float32(noisy - right)
    luma = noise.mean(2, keepdims=True)
    color = overlays.blur(noise - luma, random.uniform(1, 4))
    luma = overlays.blur(luma, random.uniform(0.35, 0.9))[..., None]
    noise = luma / luma.std() + random.uniform(0.3, 0.9) * color / color.std()
    # It smooths most where the picture is plain.
    busy = overlays.blur(np.abs(clean - overlays.blur(clean, 2)).mean(2), 3)[..., None]
    noise *= 1 + random.uniform(0, 1.5) * busy / (busy + 0.008)
    noise *= np.exp(0.25 * overlays.field(random, clean.shape, 40))[..., None]
    return stored(clean + random.uniform(0.003, 0.012) * noise, random, 0.9), clean


def stored(scan: Array, random: Array, jpeg_share: float = 0.25) -> Array:
    """In 8 bits, and at times as a JPEG."""
    noisy = scan + random.normal(0, 0.002, (*scan.shape[:2], random.choice([1, 3])))
    levels = np.uint8(np.rint(np.clip(noisy, 0, 1) * 255))
    if random.random() < jpeg_share:
        quality = [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(85, 99))]
        levels = cv2.imdecode(cv2.imencode(".jpg", levels[..., ::-1], quality)[1], 1)[..., ::-1]
    return np.ascontiguousarray(levels / np.float32(255))
