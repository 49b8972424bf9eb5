"""The main job with real windows: select, menu, OK, repeat, undo."""

from pathlib import Path

import numpy as np

from support.gui import press, run_with_windows, wait_for
from support.pictures import contrast, two_textures


def inside():
    from support.gimp_images import Gimp, new_image, select, selection_of, shown

    photo = two_textures()
    image, layer = new_image(photo)
    select(image, 10, 10, 40, 40)
    selection = selection_of(image)
    display = Gimp.Display.new(image)

    press("400x300", "alt+r", "End", "Right", "s")
    press("Smooth Selected Texture", "alt+o")
    wait_for(lambda: len(layer.get_filters()) == 1 and len(image.get_channels()) == 0, "the filter")
    result = shown(image)
    assert contrast(result[150:, 80:190]) < 0.15 * contrast(photo[150:, 80:190])
    assert np.abs(result - photo)[:, 200:].mean() < 0.005

    press("400x300", "ctrl+f")
    wait_for(lambda: len(layer.get_filters()) == 2 and len(image.get_channels()) == 0, "the repeat")
    press("400x300", "ctrl+z", "ctrl+z")
    wait_for(lambda: not layer.get_filters(), "the undo")
    assert np.abs(shown(image) - photo).max() < 1e-6
    assert np.array_equal(selection_of(image), selection)
    display.delete()
    print("The job is done.")


def test_the_main_job_from_the_menu(tmp_path):
    tests = str(Path(__file__).parents[1])
    script = (
        f"import runpy, sys; sys.path.append({tests!r}); runpy.run_path({__file__!r})['inside']()"
    )
    output = run_with_windows(script, tmp_path)
    assert "The job is done." in output, output
