# SPDX-License-Identifier: LGPL-3.0-or-later
"""Runs in GIMP with nothing but its own Python: smooths the cat's fur, with German labels.

The photo is by Stefan van der Walt (CC0).
"""

from gi.repository import Gegl, Gimp, Gio

image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path("cat.jpg"))
(layer,) = image.get_layers()
image.select_rectangle(Gimp.ChannelOps.REPLACE, 190, 20, 90, 70)


def roughness():
    patch = Gegl.Rectangle.new(190, 20, 90, 70)
    grey = layer.get_buffer().get(patch, 1.0, "Y' u8", Gegl.AbyssPolicy.NONE)
    return sum(abs(grey[i] - grey[i - 1]) for i in range(1, len(grey)) if i % patch.width)


before = roughness()
procedure = Gimp.get_pdb().lookup_procedure("plug-in-edgewise-smooth-texture")
config = procedure.create_config()
config.set_property("run-mode", Gimp.RunMode.NONINTERACTIVE)
config.set_property("image", image)
config.set_core_object_array("drawables", [layer])
config.set_property("merge", True)
assert procedure.run(config).index(0) == Gimp.PDBStatusType.SUCCESS
assert roughness() < 0.3 * before, (before, roughness())
assert "glätten" in procedure.get_menu_label().replace("_", ""), procedure.get_menu_label()
print("The main job works.")
