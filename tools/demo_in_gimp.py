"""The part of the demo that GIMP runs. It writes any failure to the job's `outcome` file."""

import json
import os
from pathlib import Path

import gi

gi.require_version("Gimp", "3.0")
from gi.repository import Gegl, Gimp, Gio  # noqa: E402

BATCH = Gimp.RunMode.NONINTERACTIVE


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


def outline_selection(image: Gimp.Image, layer: Gimp.Layer) -> None:
    Gimp.context_set_foreground(Gegl.Color.new("white"))
    Gimp.context_set_stroke_method(Gimp.StrokeMethod.LINE)
    Gimp.context_set_line_width(max(2, image.get_width() // 400))
    layer.edit_stroke_selection()


def make_picture(photo: str, patch: list[int], output: str) -> None:
    image = open_photo(photo)
    (before,) = image.get_layers()
    after = before.copy()
    image.insert_layer(after, None, 0)
    if patch:
        image.select_rectangle(Gimp.ChannelOps.REPLACE, *patch)
        if Gimp.Selection.is_empty(image):
            raise GimpError("The patch lies outside the photo.")
    # The textures of a larger photo span more pixels.
    radius = min(max(7, max(image.get_width(), image.get_height()) // 200), 64)
    run("plug-in-edgewise-co-occurrence", image, drawables=[after], radius=radius, merge=True)
    if patch:
        outline_selection(image, before)
        Gimp.Selection.none(image)
    after.set_offsets(image.get_width(), 0)
    image.resize_to_layers()
    image.flatten()
    # The usual compression would take a minute for a large photo.
    run("file-png-export", image, file=Gio.File.new_for_path(output), compression=1)


job = json.loads(os.environ["EDGEWISE_DEMO"])
Gimp.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
try:
    make_picture(job["photo"], job["patch"], job["output"])
    Path(job["outcome"]).write_text("")
except GimpError as error:
    Path(job["outcome"]).write_text(str(error))
