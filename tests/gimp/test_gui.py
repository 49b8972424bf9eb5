# SPDX-License-Identifier: LGPL-3.0-or-later
"""What only real windows can show: the menu, a dialog, repeating and undoing."""

import os
import subprocess

import numpy as np
import pytest

from support.gui import press, run_job, wait_for, xdotool
from support.operations import NOTHING_FOUND
from support.pictures import contrast, two_textures


def main_job_from_the_menu():
    from support.gimp_images import Gimp, new_image, select, selection_of, shown

    photo = two_textures()
    image, layer = new_image(photo)
    select(image, 10, 10, 40, 40)
    selection = selection_of(image)
    display = Gimp.Display.new(image)

    # It is the first entry. Only in the C locale does GIMP 3.2 put the five submenus above it.
    is_first = Gimp.version().startswith("3.0.") or os.environ["LC_ALL"].startswith("en_US")
    downs = [] if is_first else ["Down"] * 5
    press("400x300", "alt+r", "End", "Right", *downs, "Return")
    press("Smooth Selected Texture", "alt+o")
    wait_for(lambda: len(layer.get_filters()) == 1 and len(image.get_channels()) == 0, "the filter")
    result = shown(image)
    assert 0.4 < contrast(result[150:, 80:190]) / contrast(photo[150:, 80:190]) < 0.75  # calm
    assert np.abs(result - photo)[:, 200:].mean() < 0.005

    press("400x300", "ctrl+f")
    wait_for(lambda: len(layer.get_filters()) == 2 and len(image.get_channels()) == 0, "the repeat")
    press("400x300", "ctrl+z", "ctrl+z")
    wait_for(lambda: not layer.get_filters(), "the undo")
    assert np.abs(shown(image) - photo).max() < 1e-6
    assert np.array_equal(selection_of(image), selection)
    display.delete()


def each_procedure_is_one_undo_step():
    from support import gimp_images as gimp
    from support.operations import second_image
    from support.portrait import MODEL

    photo = two_textures(120, 90)
    image, layer = gimp.new_image(photo)
    moved = gimp.add_layer(image, np.roll(photo, -3, axis=1))
    strokes = gimp.add_layer(image, second_image("edgewise:scribble-select", photo))
    gimp.select(image, 10, 10, 40, 40)
    display = gimp.Gimp.Display.new(image)
    press("120x90", "Escape")
    before = gimp.state_of(image)
    for name, layer_arguments in gimp.image_procedures().items():
        if name == "retouch-skin":  # it needs a face
            others = {"model_file": gimp.as_file(MODEL)}
        else:
            others = {
                other: strokes if other == "scribbles" else moved for other in layer_arguments
            }
        others |= {"network": "off"} if name in ("background-effect", "select-subject") else {}
        gimp.call(name, image, layer, **others)
        assert (gimp.state_of(image) == before) == (name == "learn"), name
        if name != "learn":
            xdotool("key", "ctrl+z")
            wait_for(lambda: gimp.state_of(image) == before, f"the undo of {name}")
    display.delete()


def live_filters_follow_an_undo():
    from support import gimp_images as gimp
    from support.operations import ONE_INPUT, REQUIRED

    image, layer = gimp.new_image(two_textures(120, 90))
    display = gimp.Gimp.Display.new(image)
    press("120x90", "Escape")
    for operation in ONE_INPUT:
        live = gimp.new_filter(layer, operation, REQUIRED.get(operation, {}))
        layer.append_filter(live)
        pixels, first = gimp.stored(layer), gimp.shown(image)
        layer.edit_fill(gimp.Gimp.FillType.FOREGROUND)
        assert not np.array_equal(gimp.shown(image), first), operation
        xdotool("key", "ctrl+z")
        wait_for(lambda old=pixels: np.array_equal(gimp.stored(layer), old), "the undo")
        assert np.array_equal(gimp.shown(image), first), operation
        live.delete()
    display.delete()


def test_live_filters_follow_an_undo(tmp_path):
    run_job(live_filters_follow_an_undo, tmp_path, may_say=NOTHING_FOUND)


@pytest.mark.parametrize("job", [main_job_from_the_menu, each_procedure_is_one_undo_step])
def test_with_windows(job, tmp_path):
    run_job(job, tmp_path, may_say="skin is not in the layer")


def test_the_main_job_is_first_where_sorting_ignores_punctuation(tmp_path):
    subprocess.run(
        ["localedef", "-i", "en_US", "-f", "UTF-8", tmp_path / "en_US.UTF-8"], check=True
    )
    run_job(main_job_from_the_menu, tmp_path, LOCPATH=str(tmp_path), LC_ALL="en_US.UTF-8")
