# SPDX-License-Identifier: LGPL-3.0-or-later
"""The one door, with the pointer in the real dialog."""

from support.gui import run_job


def brushing_a_paper_lifts_it_and_one_control_goes_back():
    from bench.overlays import gain
    from support import gimp_images as gimp
    from support.dialog import use_dialog
    from support.graph import filtered
    from support.scans import scan_of

    scan, right, (x, y, side, _) = scan_of("silk")

    def brush(user):
        user.settle()
        user.paint((x + 10, y + 10), (x + side - 10, y + side - 10))
        user.settle()
        assert "lifted off" in user.text("status"), user.text("status")
        assert "grain" in user.state
        assert "tolerance" not in user.state

    def lift(user):
        brush(user)
        user.ok()

    def smooth(user):
        brush(user)
        user.click(user.within("method", 0.8))
        user.settle()
        user.keys("Home", "Return")
        user.settle()
        assert "tolerance" in user.state
        user.ok()

    for act, operation in [(smooth, "edgewise:smooth-texture"), (lift, "edgewise:lift-texture")]:
        image, layer = gimp.new_image(scan)
        use_dialog("smooth-texture", image, layer, act)
        assert [each.get_operation_name() for each in layer.get_filters()] == [operation]
    unaided = filtered(scan, operation="edgewise:lift-texture")
    assert gain(gimp.shown(image), scan, right) > gain(unaided, scan, right) - 0.2


def test_the_dialog(tmp_path):
    run_job(brushing_a_paper_lifts_it_and_one_control_goes_back, tmp_path)
