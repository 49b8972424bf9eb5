# SPDX-License-Identifier: LGPL-3.0-or-later
"""Finds Edgewise's operations, and gives each what it needs to run."""

from pathlib import Path

import numpy as np

from support.graph import Gegl, Graph, to_buffer

DATA = Path(__file__).parents[1] / "data"
OPERATIONS = sorted(name for name in Gegl.list_operations() if name.startswith("edgewise:"))
REQUIRED = {
    "edgewise:background-effect": {"model": (DATA / "version-1-subject.model").read_text()},
    # Its thumbnail is so small that it takes any picture of 3 by 1 for its own.
    "edgewise:retouch-skin": {"model": (DATA / "version-7-small.model").read_text()},
}

# What the tools say that may find nothing to do.
NOTHING_FOUND = "No paper, print dots or grain|No dust was found|seems clear|No traces of JPEG"


def has_aux(operation):
    graph = Gegl.Node()
    return graph.create_child(operation).has_pad("aux")


ONE_INPUT = [name for name in OPERATIONS if not has_aux(name)]


def second_image(operation, photo):
    """An aux input that suits the photo: strokes, a sample, or else the photo a little moved."""
    height, width = photo.shape[:2]
    if operation in ("edgewise:scribble-select", "edgewise:recolor", "edgewise:select-texture"):
        marks = np.zeros((height, width, 4))
        marks[:, width // 10, 3] = 1
        marks[height // 2 :, 3 * width // 5 :][: height // 8 + 1, : width // 8 + 1] = 1
        return marks
    return np.roll(photo, -3, axis=1)


def graph_for(operation, photo, second=None, origin=(0, 0), stored_as=None, **settings):
    aux = None
    if has_aux(operation):
        aux = to_buffer(second_image(operation, photo) if second is None else second, origin)
    settings = REQUIRED.get(operation, {}) | settings
    return Graph(to_buffer(photo, origin, stored_as), operation, aux, **settings)


def choices_of(spec):
    """The name and the label of each number of an enum."""
    values = type(spec.get_default_value()).__enum_values__
    return {number: (value.value_nick, value.value_name) for number, value in values.items()}


def legal_value(spec, random):
    """Any value of a property, and often an extreme one."""
    if spec.value_type.name == "gboolean":
        return random.random() < 0.5
    if spec.value_type.fundamental.name == "GEnum":
        return random.choice(list(choices_of(spec)))
    share = random.choice([0, 1, random.random(), random.random() ** 4])
    value = spec.minimum + share * (spec.maximum - spec.minimum)
    return round(value) if spec.value_type.name == "gint" else min(value, spec.maximum)


def settings_of(operation):
    return [
        s for s in Gegl.Operation.list_properties(operation) if s.value_type.name != "gchararray"
    ]
