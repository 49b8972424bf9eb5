# SPDX-License-Identifier: LGPL-3.0-or-later
"""Helpers for tests that run inside GIMP."""

import gi
import numpy as np

from support.graph import DATA, read, write

gi.require_version("Gimp", "3.0")
from gi.repository import Gimp, Gio  # noqa: E402


class ProcedureError(Exception):
    pass


class CancelledError(Exception):
    pass


def as_file(path):
    return Gio.File.new_for_path(str(path))


def add_layer(image, pixels, offset=(0, 0), parent=None):
    height, width, channels = np.atleast_3d(pixels).shape
    kind = getattr(Gimp.ImageType, ["GRAY", "GRAYA", "RGB", "RGBA"][channels - 1] + "_IMAGE")
    layer = Gimp.Layer.new(image, "photo", width, height, kind, 100, Gimp.LayerMode.NORMAL)
    image.insert_layer(layer, parent, 0)
    layer.set_offsets(*offset)
    paint(layer, pixels)
    return layer


def paint(drawable, pixels):
    buffer = drawable.get_buffer()
    write(buffer, pixels)
    buffer.flush()
    drawable.update(0, 0, drawable.get_width(), drawable.get_height())


def new_image(pixels, precision=Gimp.Precision.FLOAT_NON_LINEAR):
    height, width, channels = np.atleast_3d(pixels).shape
    base = Gimp.ImageBaseType.GRAY if channels < 3 else Gimp.ImageBaseType.RGB
    image = Gimp.Image.new_with_precision(width, height, base, precision)
    return image, add_layer(image, pixels)


def new_filter(layer, operation, settings):
    live = Gimp.DrawableFilter.new(layer, operation, operation)
    for name, value in settings.items():
        live.get_config().set_property(name, value)
    return live


def select(image, x, y, width, height):
    image.select_rectangle(Gimp.ChannelOps.REPLACE, x, y, width, height)


def selection_of(image):
    buffer = image.get_selection().get_buffer()
    return read(buffer, 1, format="Y float")[..., 0]


def mask_of(layer):
    return read(layer.get_mask().get_buffer(), 1, format="Y float")[..., 0]


def set_selection(image, mask):
    selection = image.get_selection()
    buffer = selection.get_shadow_buffer()
    write(buffer, mask, formats=DATA)
    buffer.flush()
    selection.merge_shadow(True)


def new_clip(frames, precision=Gimp.Precision.FLOAT_NON_LINEAR):
    image, first = new_image(frames[0], precision)
    return image, [first] + [add_layer(image, frame) for frame in frames[1:]]


def stored(drawable, channels=3):
    return read(drawable.get_buffer(), channels)


def shown(image, channels=3):
    """What the canvas shows, with the live filters."""
    return stored(Gimp.Layer.new_from_visible(image, image, "shown"), channels)


def state_of(image):
    """All that a procedure might change."""
    layers = [
        (len(layer.get_filters()), layer.get_mask(), layer.get_visible(), stored(layer).tobytes())
        for layer in image.get_layers()
    ]
    return layers, len(image.get_channels()), selection_of(image).tobytes()


def image_procedures():
    """The short name of each of our procedures that takes an image, and its further layers."""
    found = {}
    for name in sorted(Gimp.get_pdb().query_procedures("^plug-in-edgewise-", *[".*"] * 7)):
        arguments = Gimp.get_pdb().lookup_procedure(name).get_arguments()
        if "image" in [argument.name for argument in arguments]:
            found[name.removeprefix("plug-in-edgewise-")] = [
                a.name for a in arguments if a.value_type == Gimp.Drawable.__gtype__
            ]
    assert len(found) >= 14
    return found


def call(name, image=None, drawables=None, run_mode=Gimp.RunMode.NONINTERACTIVE, **arguments):
    """Runs plug-in-edgewise-NAME, and gives its return value."""
    Gimp.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
    procedure = Gimp.get_pdb().lookup_procedure(f"plug-in-edgewise-{name}")
    config = procedure.create_config()
    config.set_property("run-mode", run_mode)
    if image:
        config.set_property("image", image)
        config.set_core_object_array(
            "drawables", drawables if isinstance(drawables, list) else [drawables]
        )
    for argument, value in arguments.items():
        config.set_property(argument.replace("_", "-"), value)
    result = procedure.run(config)
    if result.index(0) == Gimp.PDBStatusType.CANCEL:
        raise CancelledError
    if result.index(0) != Gimp.PDBStatusType.SUCCESS:
        raise ProcedureError(Gimp.get_pdb().get_last_error())
    values = tuple(result.index(i) for i in range(1, result.length()))
    return values if len(values) > 1 else next(iter(values), None)


def batch(folders, **arguments):
    return call(
        "batch", input_folder=as_file(folders[0]), output_folder=as_file(folders[1]), **arguments
    )
