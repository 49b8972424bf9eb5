# SPDX-License-Identifier: LGPL-3.0-or-later
"""Fits the networks that take a texture out of a window's spectrum: for grain, and for screens."""

import ctypes
import os
import weakref
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from bench import overlays
from bench.common import report
from dusty_prints import with_writing
from networks import Network, adam, flattened, numbers_in, text_of
from prints import any_grain, camera, prints, sources, stored
from probes import CORE, Array, library, pointer, view_of

WEIGHTS = CORE / "tools/lift/weights.inc"
LAYERS, PASSES = (23, 24, 12, 4), 3  # as in shrinkage.h
REFINEMENT_LAYERS, LUMA_PROPOSALS, GRAIN_FEATURES = (33, 24, 12, 20), 14, 8  # as in refinement.h
TONE, OF_WHOLE_SCAN = 11, [14, 18, 19]  # the numbers of kTone; kExcess, kSpread and kStrength
GRAINY_SCANS, SCREENED_SCANS = 1485, 260
# The arguments of overlays.halftone().
SCREENS = [
    (5, (2.2, 3), (0.3, 0.6)),
    (4, (3, 4.5), (0.4, 0.8)),
    (3, (4.5, 7), (0.5, 1)),
    (3, (6, 9.5), (0.5, 1.2)),
]
ROWS_PER_SCAN = 3000
GRAIN_STEPS, SCREEN_STEPS = 44000, 26000  # of Adam, for each network
BATCH, RATE = 1024, 0.012
FAINTEST = 0.005  # a scan's error counts over its texture's, which is taken to be at least this

library.lift_measure.restype = ctypes.c_void_p


class Scan:
    def __init__(self, scan: Array, right: Array) -> None:
        self.scan, self.right = (np.ascontiguousarray(a, np.float32) for a in (scan, right))
        is_screen = ctypes.c_bool()
        self.handle = ctypes.c_void_p(
            library.lift_measure(view_of(self.scan), ctypes.byref(is_screen))
        )
        self.is_screen = is_screen.value
        weakref.finalize(self, library.lift_free, self.handle)

    def lifted(self, weights: Array) -> Array:
        loss = np.empty((3, *self.scan.shape[:2]), np.float32)
        library.lift_run(
            self.handle, view_of(self.scan), pointer(weights), len(weights), pointer(loss)
        )
        return self.scan - np.moveaxis(loss, 0, 2)

    def examples(self, weights: Array) -> Array:
        """As lift_examples() gives them, but scaled so that each scan counts alike."""
        rows = np.empty((3 * ROWS_PER_SCAN, LAYERS[0] + 9), np.float32)
        views = view_of(self.scan), view_of(self.right)
        rows = rows[
            : library.lift_examples(
                self.handle, *views, pointer(weights), len(weights), len(rows), pointer(rows)
            )
        ]
        shares = rows[:, -1] / rows[:, -1].mean()
        error = np.mean((self.lifted(weights) - self.right) ** 2) / (1 if len(weights) else 2)
        if self.is_screen:  # its values are linear light, and the eye sees more in the darks
            shares *= 0.2 * (rows[:, TONE] + 0.03) ** -1.1
        rows[:, LAYERS[0] : -1] *= np.sqrt(shares / (error + FAINTEST**2))[:, None]
        return rows[:, :-1]

    def refinement_examples(self, weights: Array) -> Array:
        inputs = REFINEMENT_LAYERS[0]
        rows = np.empty(
            (ROWS_PER_SCAN, inputs + 2 * REFINEMENT_LAYERS[-1] - LUMA_PROPOSALS + 3), np.float32
        )
        views = view_of(self.scan), view_of(self.right)
        rows = rows[
            : library.lift_refinement_examples(
                self.handle, *views, pointer(weights), len(weights), len(rows), pointer(rows)
            )
        ]
        if self.is_screen:
            rows[:, inputs:] *= np.sqrt(0.2 * (rows[:, :1] + 0.03) ** -1.1)
        rows[:, inputs:] /= np.sqrt(3 * np.mean(rows[:, -3:] ** 2) + FAINTEST**2)
        return rows


def ragged_halftone(random: Array, clean: Array) -> tuple[Array, Array]:
    """Real dots differ in size, and lie on rough paper. A scan at 300 dpi barely resolves them."""
    fine, periods, softness = SCREENS[random.integers(len(SCREENS))]
    scan, right = overlays.halftone(random, clean, fine, periods, softness)
    rough = overlays.field(random, clean.shape, random.uniform(0.5, 1.5))[..., None]
    strength = random.choice([0, 0, 0.1, 0.3, 1]) * (0.02 + 0.3 * scan * (1 - scan))
    return scan + strength * rough, right


def scans(photos: list[Array], for_screens: bool, random: Array) -> Iterator[Scan]:
    # Film and sensor noise come twice, since they are the hardest to tell from a picture.
    names = ("silk", "canvas", "paper", "film", "sensor", "film", "sensor")
    kinds = [overlays.KINDS[name] for name in names]
    kinds = [ragged_halftone] if for_screens else [*kinds, any_grain, camera]
    count = SCREENED_SCANS if for_screens else GRAINY_SCANS
    for index, clean in enumerate(prints(photos, count, random)):
        is_page = index % 11 == 0 and not for_screens
        picture = np.float32(with_writing(clean, random).clip(0.03, 0.95)) if is_page else clean
        spoiled, right = kinds[index % len(kinds)](random, picture)
        scan = Scan(stored(spoiled, random), right)
        if scan.handle and scan.is_screen == for_screens:
            yield scan


def train(rows: Array, steps: int, random: Array) -> Network:
    """On the squared error of what take_texture() in shrinkage.cpp takes."""
    spectra = np.ascontiguousarray(rows[:, LAYERS[0] :]).view(np.complex64)

    def slope_at(chosen: Array, output: Array) -> Array:
        seen, pilot, luma, texture = spectra[chosen].T
        goes, of_pilot, of_luma, _ = np.clip(0.5 + 0.56 * output / (1 + np.abs(output)), 0, 1).T
        rest = seen - of_pilot * pilot - of_luma * luma
        miss = (goes * rest - texture).conj()
        slope = np.zeros_like(output)
        for i, change in enumerate((rest, -goes * pilot, -goes * luma)):
            slope[:, i] = np.clip((miss * change).real, -300, 300)
        return slope / (1 + np.abs(output)) ** 2

    # A scan could be known by these, and learned by heart.
    values = rows[:, : LAYERS[0]].copy()
    values[:, OF_WHOLE_SCAN] += random.normal(0, 1, (len(rows), 3)) * (0.4, 0.1, 0.4)
    return adam(values, LAYERS, slope_at, steps, BATCH, random, RATE)


def train_refinement(rows: Array, steps: int, random: Array) -> Network:
    """On the squared error of what refine_block() in refinement.cpp changes."""
    values, rest = (np.ascontiguousarray(part) for part in np.hsplit(rows, REFINEMENT_LAYERS[:1]))

    def slope_at(chosen: Array, output: Array) -> Array:
        luma, colors, right = np.hsplit(rest[chosen], [LUMA_PROPOSALS, -3])
        first, second = np.hsplit(colors, 2)
        of_luma, of_colors = np.hsplit(output, [LUMA_PROPOSALS])
        slopes = [
            np.clip(np.einsum("ij,ij->i", shares, changes) - right[:, c], -8, 8)[:, None] * changes
            for c, (shares, changes) in enumerate(
                [(of_luma, luma), (of_colors, first), (of_colors, second)]
            )
        ]
        return np.hstack([slopes[0], slopes[1] + slopes[2]])

    values[:, -GRAIN_FEATURES:] += random.normal(0, 0.2, (len(rows), GRAIN_FEATURES))
    return adam(values, REFINEMENT_LAYERS, slope_at, steps, BATCH, random, RATE)


def train_networks(training: list[Scan], steps: int, random: Array) -> Array:
    networks: list[Network] = []
    for examples, learn in [(Scan.examples, train)] * PASSES + [
        (Scan.refinement_examples, train_refinement)
    ]:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            rows = pool.map(examples, training, [flattened(networks)] * len(training))
            networks.append(learn(np.vstack(list(rows)), steps, random))
    return flattened(networks)


def compare(name: str, cases: list[Scan], both: list[Array]) -> None:
    """Each of `both` has the weights for grain, and those for screens."""
    gains = [
        [overlays.gain(s.lifted(each[int(s.is_screen)]), s.scan, s.right) for s in cases]
        for each in both
    ]
    report(name, *np.mean(gains, axis=1))


def fit(folder: Path) -> str:
    """Gives the text of a new weights.inc."""
    photos, new, fitted = sources(folder), [], []
    for for_screens in (False, True):
        random = np.random.default_rng(int(for_screens))
        training = list(scans(photos, for_screens, random))
        new.append(train_networks(training, SCREEN_STEPS if for_screens else GRAIN_STEPS, random))
        fitted.append(training[:28])
    numbers = np.hstack(new)
    both = [
        each.reshape(2, -1) for each in (numbers_in(WEIGHTS), numbers) if len(each) == len(numbers)
    ]
    print("Lifting: the gain in dB, with today's and the new networks")
    held_out = overlays.open_prints(folder)
    for kind in (kind for kind in overlays.KINDS if kind != "dust"):
        compare(
            f"Held out: {kind}", [Scan(a, b) for a, b, _ in overlays.cases(held_out, kind)], both
        )
    compare("Fitted: grain and reliefs", fitted[0], both)
    compare("Fitted: screens", fitted[1], both)
    return text_of(numbers, WEIGHTS)
