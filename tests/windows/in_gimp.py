# SPDX-License-Identifier: LGPL-3.0-or-later
"""Jobs for the Windows plug-in. They run inside this system's GIMP."""

from pathlib import Path

import numpy as np
from skimage import data

from support import gimp_images as gimp
from support.pictures import contrast, two_textures

PHOTO = two_textures()


def smoothed(**arguments):
    image, layer = gimp.new_image(PHOTO)
    gimp.select(image, 10, 10, 40, 40)
    gimp.call("smooth-texture", image, layer, **arguments)
    return gimp.shown(image)


def main_job(_):
    assert "Zoë van Ærø" in gimp.call("about")
    for merge in (False, True):
        result = smoothed(merge=merge)
        assert contrast(result[150:, 80:190]) < 0.3 * contrast(PHOTO[150:, 80:190])
        assert np.abs(result - PHOTO)[:, 200:].mean() < 0.005


def saved_model(folder):
    file = Path(folder, "été 写真.model")
    learned = smoothed(save_model=gimp.as_file(file))
    assert file.read_bytes().startswith(b"edgewise-texture-model")
    assert np.abs(smoothed(model_file=gimp.as_file(file)) - learned).max() < 1 / 255


def graphics_card(_):
    for wanted in (True, False):
        gimp.call("graphics-card", enabled=wanted)


def cut_out():
    image, layer = gimp.new_image(np.float32(data.astronaut() / 255))
    gimp.select(image, 20, 10, 350, 500)
    gimp.call("select-subject", image, layer, network="on")
    mask = gimp.selection_of(image)
    assert (mask[300, 150], mask[120, 220], mask[60, 130]) == (1, 1, 0)
