# SPDX-License-Identifier: LGPL-3.0-or-later
"""The part of the demo that GIMP runs. It writes any failure to the job's `outcome` file."""

import json
import os
from pathlib import Path

import gi

gi.require_version("Gimp", "3.0")
from gi.repository import Gegl, Gimp, Gio  # noqa: E402

BATCH = Gimp.RunMode.NONINTERACTIVE
PANEL_WIDTH, DETAIL_HEIGHT = 900, 400


class GimpError(Exception):
    def __init__(self, message: str = "") -> None:
        super().__init__(message or Gimp.get_pdb().get_last_error())


def open_photo(path: str) -> Gimp.Image:
    image = Gimp.file_load(BATCH, Gio.File.new_for_path(path))
    if image is None:
        raise GimpError
    image.undo_disable()
    image.policy_rotate(False)
    if image.get_base_type() == Gimp.ImageBaseType.INDEXED:
        image.convert_rgb()
    image.flatten()
    return image


def run(name: str, image: Gimp.Image, **arguments: object) -> None:
    procedure = Gimp.get_pdb().lookup_procedure(name)
    config = procedure.create_config()
    for argument, value in {"run-mode": BATCH, "image": image, **arguments}.items():
        if isinstance(value, list):
            config.set_core_object_array(argument, value)
        else:
            config.set_property(argument, value)
    if procedure.run(config).index(0) != Gimp.PDBStatusType.SUCCESS:
        raise GimpError


def outline_selection(layer: Gimp.Layer) -> None:
    Gimp.context_set_foreground(Gegl.Color.new("#00a0ff"))
    Gimp.context_set_stroke_method(Gimp.StrokeMethod.LINE)
    Gimp.context_set_line_width(2)
    layer.edit_stroke_selection()


def reduced(image: Gimp.Image) -> Gimp.Image:
    copy = image.duplicate()
    scale = PANEL_WIDTH / max(image.get_width(), image.get_height())
    copy.scale(*(max(1, round(side * scale)) for side in (image.get_width(), image.get_height())))
    return copy


def detail_of(image: Gimp.Image, middle: list[int], width: int) -> Gimp.Image:
    copy = image.duplicate()
    height = min(DETAIL_HEIGHT, image.get_height())
    left = max(0, min(middle[0] - width // 2, image.get_width() - width))
    top = max(0, min(middle[1] - height // 2, image.get_height() - height))
    copy.crop(width, height, left, top)
    return copy


def side_by_side(rows: list[Gimp.Image]) -> Gimp.Image:
    """Each row has the result as a layer over the photo."""
    sheet = rows[0]
    top = 0
    for row in rows:
        for column, layer in enumerate(reversed(row.get_layers())):
            placed = layer
            if row != sheet:
                placed = Gimp.Layer.new_from_drawable(layer, sheet)
                sheet.insert_layer(placed, None, 0)
            placed.set_offsets(column * row.get_width(), top)
        top += row.get_height()
    sheet.resize_to_layers()
    sheet.flatten()
    return sheet


def make_picture(photo: str, patch: list[int], detail: list[int], output: str) -> None:
    image = open_photo(photo)
    after = image.get_layers()[0].copy()
    image.insert_layer(after, None, 0)
    if patch:
        image.select_rectangle(Gimp.ChannelOps.REPLACE, *patch)
        if Gimp.Selection.is_empty(image):
            raise GimpError("The patch lies outside the photo.")
    run("plug-in-edgewise-smooth-texture", image, drawables=[after], merge=True)
    rows = [image]
    if max(image.get_width(), image.get_height()) > PANEL_WIDTH:
        x, y, width, height = patch or [0, 0, image.get_width(), image.get_height()]
        whole = reduced(image)
        middle = detail or [x + width // 2, y + height // 2]
        rows = [whole, detail_of(image, middle, whole.get_width())]
    if not Gimp.Selection.is_empty(rows[0]):
        outline_selection(rows[0].get_layers()[1])
    Gimp.Selection.none(rows[0])
    run("file-png-export", side_by_side(rows), file=Gio.File.new_for_path(output))


job = json.loads(os.environ["EDGEWISE_DEMO"])
Gimp.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
try:
    make_picture(job["photo"], job["patch"], job["detail"], job["output"])
    Path(job["outcome"]).write_text("")
except GimpError as error:
    Path(job["outcome"]).write_text(str(error))
