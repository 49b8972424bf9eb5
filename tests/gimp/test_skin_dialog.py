# SPDX-License-Identifier: LGPL-3.0-or-later
"""Retouch Skin, with the pointer in the real dialog."""

from support.gui import run_job


def two_strokes_and_a_click_the_next_day():
    import numpy as np

    from bench.skin_score import retouching
    from support import gimp_images as gimp
    from support.dialog import use_dialog
    from support.portrait import FACE, SIDE, clean_portrait, portrait, with_marks

    flawed, *flaws = portrait()
    photo = with_marks(flawed, [(63, 66)], 3, 0.7)
    x, y = 504, 528

    def brush(user):
        user.settle()
        assert "No skin is marked" in user.text("status"), user.text("status")
        user.paint((60, 700), (100, 760))
        user.settle()
        assert "not look like skin" in user.text("status"), user.text("status")
        assert not user.state["ok"]
        user.keys("ctrl+z")
        for stroke in FACE["strokes"]:
            user.paint(*np.reshape(stroke, (-1, 2)) * SIDE / 100)
            user.settle()
        user.ok()

    def click(user):
        user.settle()
        user.paint((x - 25, y - 20), (x + 25, y + 15))  # the spot may lie under a stroke
        user.settle()
        user.click(user.on_screen(np.array([x + 2, y - 2])))
        user.settle()
        user.ok()

    image, layer = gimp.new_image(photo)
    use_dialog("retouch-skin", image, layer, brush)
    assert min(retouching(clean_portrait(), *flaws, gimp.shown(image), FACE)[:3]) > 0.62
    assert gimp.shown(image)[y, x, 1] < 0.5 * flawed[y, x, 1]
    use_dialog("retouch-skin", image, layer, click)
    assert len(layer.get_filters()) == 1
    assert gimp.shown(image)[y, x, 1] > 0.88 * flawed[y, x, 1]


def test_the_dialog(tmp_path):
    run_job(two_strokes_and_a_click_the_next_day, tmp_path)
