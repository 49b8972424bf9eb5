# SPDX-License-Identifier: LGPL-3.0-or-later
"""Photos with a patch and a true region, in the form in which the finder sees them."""

import ctypes
import json
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from bench import texture_score
from bench.common import files, read_grey, read_rgb
from bench.textures import photo_of
from probes import CORE, Array, library, pointer, view_of

LONGEST_SIDE = 2000  # pixels; the finder studies no more than about this
RANDOM_PATCHES = 2  # for each view of a fitted photo, beside the usual one
MOSAICS = 20
HELD_OUT_SCENES = CORE.parent / "tests/bench/held_out_scenes.json"

Box = tuple[int, int, int, int]  # x, y, width and height
library.region_graph.restype = ctypes.c_void_p


@dataclass
class Labelled:
    photo: Array
    truth: Array  # 1 in the region, 0 outside it, and 0.5 where that is not known
    patch: Box
    is_boxed: bool = False  # only boxes are labelled, so their areas mean nothing


class Graph:
    def __init__(self, photo: Array) -> None:
        photo, sizes = np.ascontiguousarray(photo, np.float32), np.zeros(3, np.int32)
        self.handle = ctypes.c_void_p(library.region_graph(view_of(photo), pointer(sizes)))
        weakref.finalize(self, library.region_free, self.handle)
        self.cells, self.count = np.empty(sizes[1::-1], np.int32), sizes[2]
        library.region_cells(self.handle, pointer(self.cells))

    def reduced(self, mask: Array) -> Array:
        return cv2.resize(np.float32(mask), self.cells.shape[::-1], interpolation=cv2.INTER_AREA)

    def areas(self, mask: Array) -> Array:
        return np.bincount(self.cells.ravel(), self.reduced(mask).ravel(), self.count)


class Case:
    def __init__(self, graph: Graph, labelled: Labelled, patch: Box) -> None:
        x, y, width, height = patch
        marked = np.zeros(labelled.truth.shape, bool)
        marked[max(y, 0) : y + height, max(x, 0) : x + width] = True
        marked = graph.reduced(marked)
        self.graph, self.seeds = graph, np.empty(graph.count, np.float32)
        library.region_seeds(graph.handle, pointer(marked), pointer(self.seeds))
        self.inside = graph.areas(labelled.truth > 0.75)
        self.outside = graph.areas(labelled.truth < 0.25)
        if labelled.is_boxed:
            self.outside *= self.inside.sum() / self.outside.sum()

    def overlap(self, weights: Array) -> float:
        """Intersection over union, before the outline moves from cells to pixels."""
        chosen, weights = np.empty_like(self.seeds), np.float32(weights)
        library.region_solve(self.graph.handle, *map(pointer, (self.seeds, weights, chosen)))
        chosen = chosen > 0.5
        return float(self.inside[chosen].sum() / (self.inside.sum() + self.outside[chosen].sum()))


def regions(folder: Path, name: str) -> Iterator[Labelled]:
    for path in files(folder, f"{name}/*.truth.png"):
        truth = read_grey(path)
        yield Labelled(read_rgb(photo_of(path)), truth, texture_score.patch_of(truth))


def scenes(folder: Path, listing: Path) -> Iterator[Labelled]:
    for scene in json.loads(listing.read_text()).values():
        photo = read_rgb(files(folder, scene["photo"])[0])
        scale = min(1, LONGEST_SIDE / max(photo.shape))
        photo = cv2.resize(photo, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        truth = np.full(photo.shape[:2], 0.5, np.float32)
        for kind, value in (("same", 1), ("other", 0)):
            for box in scene[kind]:
                texture_score.crop(truth, box)[:] = value
        yield Labelled(photo, truth, texture_score.in_pixels(scene["patch"], photo), True)


def depth_of(truth: Array) -> Array:
    return cv2.distanceTransform(np.uint8(np.pad(truth > 0.75, 1)), cv2.DIST_C, 3)[1:-1, 1:-1]


def random_patch(truth: Array, random: Array) -> Box:
    """Anywhere in the region, and at times a little over its outline."""
    depth = depth_of(truth)
    y, x = random.choice(np.argwhere(depth >= 0.35 * depth.max()))
    half = int(max(2, min(random.uniform(0.4, 1.2) * depth[y, x], 0.1 * max(truth.shape))))
    return x - half, y - half, 2 * half, 2 * half


def generated(sources: list[Labelled], random: Array) -> Iterator[Labelled]:
    """Frames that one texture fills, and two textures along a wavy line. Photos have few such."""
    side, swatches = 256, []
    for source in sources:
        depth = depth_of(source.truth)
        y, x = np.unravel_index(depth.argmax(), depth.shape)
        if (half := int(depth.max()) - 1) >= side / 5:
            swatch = source.photo[y - half : y + half, x - half : x + half]
            swatches.append(cv2.resize(swatch, (side, side), interpolation=cv2.INTER_CUBIC))
    y, x = np.indices((side, side)) / side
    for index in range(min(MOSAICS, len(swatches) - 1)):
        first, second = random.choice(len(swatches), 2, replace=False)
        wave = 0.12 * np.sin(random.uniform(3, 9) * y + random.uniform(0, 6))
        truth = np.float32(x < (random.uniform(0.3, 0.7) + wave if index % 2 else 2))
        photo = np.where(truth[..., None] > 0, swatches[first], swatches[second])
        yield Labelled(photo, truth, texture_score.patch_of(truth))


def transposed(labelled: Labelled) -> Labelled:
    x, y, width, height = labelled.patch
    photo, truth = labelled.photo.swapaxes(0, 1), labelled.truth.T
    return Labelled(photo, truth, (y, x, height, width), labelled.is_boxed)


def varied(labelled: Labelled, random: Array) -> Iterator[Case]:
    for view in (labelled, transposed(labelled)):
        graph = Graph(view.photo)
        yield Case(graph, view, view.patch)
        for _ in range(RANDOM_PATCHES):
            yield Case(graph, view, random_patch(view.truth, random))


def as_labelled(photos: Iterator[Labelled]) -> list[Case]:
    return [Case(Graph(labelled.photo), labelled, labelled.patch) for labelled in photos]


def fitted_sets(folder: Path, random: Array) -> dict[str, list[Case]]:
    outlined = list(regions(folder, "regions"))
    boxed = scenes(folder, files(folder, "scenes.json")[0])
    return {
        "regions": [case for photo in outlined for case in varied(photo, random)],
        "scenes": [case for photo in boxed for case in varied(photo, random)],
        "mosaics": as_labelled(generated(outlined, random)),
    }


def held_out_sets(folder: Path) -> dict[str, list[Case]]:
    return {
        "surfaces": as_labelled(regions(folder, "surfaces")),
        "scenes": as_labelled(scenes(folder, HELD_OUT_SCENES)),
    }
