# SPDX-License-Identifier: LGPL-3.0-or-later
"""Strokes as a user brushes them, and the main job from such strokes. It runs inside GIMP."""

import numpy as np

from bench.texture_score import brushed
from support import gimp_images as gimp

LOOKS = ["remove", "calm", "even", "color"]


def strokes_layer(shape, white=(), black=(), width=0.025):
    """Strokes are as in brushed(). White lies on top."""
    marks = np.zeros((*shape[:2], 4), np.float32)
    marks[brushed(shape, black, width)] = 0, 0, 0, 1
    marks[brushed(shape, white, width)] = 1
    return marks


def random_job(shape, seed):
    """A strokes layer, from dabs to long strokes, and settings."""
    dice = np.random.default_rng(seed)

    def strokes(count):
        wander = dice.normal(0, dice.choice([0.3, 3, 10]), (count, 3, 2))
        return np.clip(dice.uniform(5, 95, (count, 1, 2)) + wander, 1, 99)

    white, black = strokes(dice.integers(1, 3)), strokes(dice.integers(0, 2))
    settings = {
        "look": LOOKS[seed % len(LOOKS)],
        "size": float(dice.choice([0, 0, 1, 3, 30, 200])),
        "amount": float(dice.choice([1, 1, 0.5])),
        "keep_fine": float(dice.choice([0, 0, 1])),
        "tolerance": float(dice.choice([0, 0.5, 0.5, 1])),
    }
    return strokes_layer(shape, white, black, dice.choice([0.004, 0.025, 0.06])), settings


def brush(image, layer, marks, procedure="smooth-texture", **arguments):
    """Runs the procedure with these strokes, and leaves no layer of them."""
    scribbles = gimp.add_layer(image, marks, offset=layer.get_offsets()[1:])
    try:
        return gimp.call(procedure, image, layer, scribbles=scribbles, **arguments)
    finally:
        image.remove_layer(scribbles)


def brushed_photo(photo, marks, **settings):
    """The merged result, and the model."""
    image, layer = gimp.new_image(photo)
    image.undo_disable()
    try:
        model = brush(image, layer, marks, merge=True, **settings)
        return gimp.stored(layer), model
    finally:
        image.delete()
