# SPDX-License-Identifier: LGPL-3.0-or-later
"""The procedures' dialogs, worked with the pointer and the keys. Each job runs inside GIMP."""

import contextlib
import os
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support.gui import press, run_job, wait_for, windows, xdotool
from support.pictures import contrast, two_textures
from support.scenes import moving_card

PHOTO = two_textures()  # 400 x 300, with one texture on each half
ONE_STEP = 1.01 / 255


def open_photo(pixels=PHOTO):
    from support import gimp_images as gimp

    return gimp.new_image(pixels, gimp.Gimp.Precision.U8_NON_LINEAR)


def brush_over_a_texture_compare_and_press_ok():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    image, layer = open_photo()
    display = gimp.Gimp.Display.new(image)
    seen = {}

    def act(user):
        user.settle()
        assert user.text("status").startswith("Brush over the texture")
        assert not user.state["ok"]
        assert user.text("size") == "automatic"
        assert np.array_equal(user.at_full_size(), PHOTO)
        user.keys("0")
        user.paint((300, 40), (320, 120))
        user.keys("ctrl+z")
        user.paint((30, 30), (90, 40), (40, 70))
        user.keys("ctrl+z", "ctrl+y")
        user.click(user.within("strokes"))
        seen["after"] = after = user.at_full_size()

        xdotool("keydown", "b")
        assert np.array_equal(user.at_full_size(), PHOTO)
        xdotool("keyup", "b")
        user.keys("s")
        middle = user.within("canvas")
        user.drag(middle, middle - (100, 0))
        split = user.at_full_size()
        assert np.array_equal(split[:, :85], PHOTO[:, :85])
        assert np.array_equal(split[:, 115:], after[:, 115:])
        user.keys("s")

        user.point_at(middle)
        xdotool("click", "--repeat", 9, "--delay", 30, 4)
        user.leave_canvas()
        user.settle()
        assert user.text("zoom") == "800%"
        close_up = user.picture()
        assert len(np.unique(np.flatnonzero(np.diff(close_up[100, 10:-10, 0])) % 8)) == 1
        user.drag(middle, middle + np.array([64, 24]), button=2)
        user.leave_canvas()
        user.settle()
        assert np.array_equal(user.picture()[34:-10, 74:-10], close_up[10:-34, 10:-74])
        user.ok()

    use_dialog("smooth-texture", image, layer, act)
    result = gimp.shown(image)
    assert np.abs(result - seen["after"]).max() < ONE_STEP
    assert 0.4 < contrast(result[150:, 80:190]) / contrast(PHOTO[150:, 80:190]) < 0.75  # calm
    assert np.abs(result - PHOTO)[:, 200:].mean() < 0.005
    assert len(image.get_layers()) == 1

    press("400x300", "ctrl+z")
    wait_for(lambda: not layer.get_filters(), "the undo")
    gimp.call("smooth-texture", image, layer, gimp.Gimp.RunMode.WITH_LAST_VALS)
    assert np.array_equal(gimp.shown(image), result)
    display.delete()


def see_a_leak_take_it_away_and_correct_the_filter_later():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    photo = np.hstack([PHOTO, two_textures(seed=2)[:, :200]])  # grass, sand and grass
    image, layer = open_photo(photo)
    display = gimp.Gimp.Display.new(image)
    sizes = []

    def tinted_grass(user):
        user.leave_canvas()
        user.settle()
        sizes.append(user.text("size"))
        colors = [user.color_at((x, 260)) for x in (100, 500)]
        return [blue > green for _, green, blue in colors]

    def first(user):
        user.settle()
        user.paint((30, 30), (90, 40), (40, 70))
        user.click(user.within("amount", 0.62, 0.25))
        user.click(user.within("show-region", 0.1))
        assert tinted_grass(user) == [False, False]
        user.paint((480, 60), (520, 140), button=3)
        assert tinted_grass(user) == [False, True]
        sizes.append(user.text("amount"))
        user.ok()

    def second(user):
        user.settle()
        assert user.text("status").startswith("This is the layer's filter")
        assert user.text("amount") == sizes.pop() != "1.00"
        user.click(user.within("show-region", 0.1))
        assert tinted_grass(user) == [False, True]
        user.click(user.within("canvas"), button=2)
        user.keys("e", *["bracketright"] * 3)
        user.paint((480, 60), (520, 140))
        assert tinted_grass(user) == [False, False]
        user.ok()

    use_dialog("smooth-texture", image, layer, first)
    before = gimp.shown(image)
    assert np.abs(before - photo)[:, 404:].max() < ONE_STEP
    use_dialog("smooth-texture", image, layer, second)
    assert len(set(sizes)) == 1
    assert sizes[0].startswith("automatic (")
    assert len(layer.get_filters()) == 1
    assert np.abs(gimp.shown(image) - before)[:, :190].max() < ONE_STEP
    assert np.abs(gimp.shown(image) - photo)[:, 404:].mean() > 0.004

    replaced = layer.get_filters()
    press("600x300", "ctrl+z")
    wait_for(lambda: layer.get_filters() not in ([], replaced), "the undo")
    assert np.array_equal(gimp.shown(image), before)
    display.delete()


def dialogs_start_from_the_settings_of_a_model():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    source = Path(os.environ["EDGEWISE_PROBE"]).with_name("in")
    source.mkdir()
    Image.fromarray(np.uint8(np.rint(PHOTO * 255))).save(source / "a.png")
    model = gimp.as_file(source.with_name("model"))
    image, layer = open_photo()
    gimp.select(image, 10, 10, 60, 60)
    gimp.call("smooth-texture", image, layer, look="calm", amount=0.65, save_model=model)
    expected = gimp.shown(image)

    def check(user):
        user.settle()
        assert user.text("amount") == "0.65"
        assert np.abs(user.at_full_size() - expected).max() < ONE_STEP
        user.keys("Escape")

    def choose_the_file(user):
        user.settle()
        user.keys("alt+a")
        user.settle()
        user.click(user.within("learn-from", 0.8), button=5)
        user.click(user.within("learn-from", 0.8), button=5)
        check(user)

    with pytest.raises(gimp.CancelledError):
        use_dialog("smooth-texture", *open_photo(), choose_the_file, model_file=model)
    job = {"input_folder": gimp.as_file(source), "output_folder": gimp.as_file(source / "out")}
    job |= {"operation": "edgewise:smooth-texture", "model_file": model}
    with pytest.raises(gimp.CancelledError):
        use_dialog("batch", None, layer, check, **job)


def cut_out_by_keys_alone_and_correct_it_later():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    photo = np.zeros((300, 400, 3)) + np.array([0.2, 0.6, 0.2])
    photo[100:200, 150:250] = photo[20:70, 20:70] = 0.8, 0, 0
    image, layer = open_photo(photo)
    display = gimp.Gimp.Display.new(image)
    inside, outside = (170, 180), (320, 250)

    def act(user):
        user.settle()
        assert not user.state["ok"]
        xdotool("keydown", "shift", "key", "Right", "Right", "Up", "keyup", "shift")
        user.keys("alt+k")
        user.settle()
        red, green, blue = user.color_at(outside)
        assert min(red, blue) > green  # tinted
        for keys, ground in [
            (["Down"], (51, 153, 51)),
            (["Down"], (160, 32, 192)),
            (["Down"], (0, 0, 0)),
            (["Down"], (255, 255, 255)),
        ]:
            user.keys("alt+w", *keys)
            user.settle()
            assert tuple(user.color_at(outside)) == ground
            assert tuple(user.color_at(inside)) == (204, 0, 0)
        user.keys("Down")
        user.settle()
        assert tuple(user.color_at(outside)) in [(102,) * 3, (153,) * 3]
        user.keys("Down")
        user.settle()
        assert (user.color_at(inside).min(), user.color_at(outside).max()) == (255, 0)
        user.ok()

    def squares():
        selection = gimp.selection_of(image)
        return [
            round(selection[place].mean(), 1)
            for place in (np.s_[100:200, 150:250], np.s_[20:70, 20:70])
        ]

    use_dialog("scribble-select", image, layer, act)
    assert squares() == [1, 0]
    strokes, _ = image.get_layers()
    assert not strokes.get_visible()
    assert image.get_selected_layers() == [layer]
    first = gimp.state_of(image)

    def correct(user):
        user.settle()
        user.paint((40, 40), (50, 50))
        user.paint((330, 100), (340, 200))
        user.keys("e", "bracketright", "bracketright")
        user.paint((330, 100), (340, 200))
        user.ok()

    use_dialog("scribble-select", image, layer, correct)
    assert squares() == [1, 1]
    assert gimp.selection_of(image)[:, 300:].max() == 0
    assert len(image.get_layers()) == 2
    gimp.Gimp.Selection.none(image)
    gimp.call("scribble-select", image, layer, gimp.Gimp.RunMode.WITH_LAST_VALS)
    assert squares() == [1, 1]
    press("400x300", "ctrl+z", "ctrl+z", "ctrl+z")
    wait_for(lambda: gimp.state_of(image) == first, "the undo")
    display.delete()


def ok_gives_what_a_script_gets():
    """With painted strokes, the script gets the layer that the dialog has kept."""
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    grainy = two_textures(200, 150)
    half_calm = grainy.copy()
    half_calm[:, 100:] = 0.4 + grainy[:, 100:] / 4  # not flat, as a print's margin would be
    # The dialog lifts a grain that lies over all. A script gets the region unless it asks.
    methods = {"smooth-texture": [(grainy, {"method": "lift"}), (half_calm, {})]}
    cases = [
        (name, layers, *case)
        for name, layers in gimp.image_procedures().items()
        for case in methods.get(name, [(grainy, {})])
    ]
    for name, layers, photo, method in cases:
        if name in ("learn", "retouch-skin"):  # that needs a face, and has a test of its own
            continue
        images = []
        for _ in range(2):
            image, _ = open_photo(np.roll(photo, -3, axis=1))
            gimp.add_layer(image, photo)
            gimp.select(image, 10, 10, 60, 60)
            images.append((image, *image.get_layers()))
        settings = (
            {"merge": True}
            if name in ("smooth-texture", "co-occurrence", "background-effect")
            else {}
        )
        settings |= {"look": "calm"} | method if name == "smooth-texture" else {}
        settings |= {"radius": 0} if name in ("select-texture", "refine-selection") else {}
        settings |= (
            {"subject": "selection", "effect": "lens", "grain": 1.0}
            if name == "background-effect"
            else {}
        )
        settings |= {"network": "off"} if name in ("background-effect", "select-subject") else {}
        paints = "scribbles" in layers
        if name == "video-select":
            gimp.Gimp.Selection.none(images[0][0])

        def act(user, paints=paints, merges="merge" in settings, is_first=photo is grainy):
            user.settle()
            if paints:
                user.paint((30, 100), (60, 120))
            # The second time, the dialog remembers both.
            if paints and is_first:
                user.click(user.within("keep-strokes", 0.1))
            if merges and is_first:
                user.click(user.within("merge", 0.1))
            wait_for(lambda: user.state["ok"], "OK")
            user.ok()

        (asked, layer, _), (scripted, twin, other) = images
        use_dialog(name, asked, layer, act)
        settings |= {
            argument: other
            for argument in layers
            if argument not in ("source", "scribbles", "depth")
        }
        if paints:
            kept = asked.get_layers()[0] if name != "recolor" else asked.get_layers()[1]
            settings["scribbles"] = gimp.add_layer(scripted, gimp.stored(kept, 4))
            asked.remove_layer(kept)
        if name == "stereo-depth":  # the range that the dialog has measured
            settings["run_mode"] = gimp.Gimp.RunMode.WITH_LAST_VALS
        gimp.call(name, scripted, twin, **settings)
        if paints:
            scripted.remove_layer(settings["scribbles"])
        results = [
            [gimp.stored(each) for each in image.get_layers()]
            + [gimp.mask_of(each) for each in image.get_layers() if each.get_mask()]
            + [gimp.selection_of(image)] * (name != "video-select")
            for image in (asked, scripted)
        ]
        for ours, theirs in zip(*results, strict=True):
            assert np.abs(ours - theirs).max() < ONE_STEP, (name, method)


def leave_in_the_middle_of_work():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    image, layer = open_photo(np.tile(PHOTO, (9, 9, 1)))
    layer.append_filter(gimp.new_filter(layer, "gegl:invert-gamma", {}))  # needs a working copy
    gimp.select(image, 10, 10, 100, 100)
    before = gimp.state_of(image)

    def leave(during, how, user):
        if during == "Applying…":
            user.click(user.within("merge", 0.1))
            user.ok()
        wait_for(lambda: any(s["activity"][4] == during for s in user.history()), during)
        user.keys(how)

    for during, how in [("Reading…", "Escape"), ("Refining…", "alt+F4"), ("Applying…", "Escape")]:
        with pytest.raises(gimp.CancelledError):
            use_dialog("co-occurrence", image, layer, partial(leave, during, how))
        assert gimp.state_of(image) == before
        assert gimp.Gimp.get_images() == [image]

    # Work that was stopped again and again must leave no trace in the result.
    image, layer = open_photo(np.tile(PHOTO, (6, 6, 1)))
    gimp.select(image, 10, 10, 100, 100)
    twin = image.duplicate()

    def fidget(user):
        user.click(user.within("merge", 0.1))
        for pause in (0.05, 0.3, 0.5):
            user.paint((300, 100), (300, 900), button=3)
            time.sleep(pause)
            user.keys("ctrl+z")
            time.sleep(pause)
        user.ok()

    use_dialog("smooth-texture", image, layer, fidget)
    gimp.call("smooth-texture", twin, twin.get_layers()[0], merge=True, look="calm")
    assert np.abs(gimp.stored(layer) - gimp.stored(twin.get_layers()[0])).max() < ONE_STEP


def change_and_close_things_behind_the_dialog():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    def visit(user, *keys):
        press("400x300", *keys)
        xdotool("windowactivate", "--sync", user.window)
        user.settle()

    def fill_then_delete(user):
        user.settle()
        visit(user, "ctrl+period")
        assert user.color_at((200, 150)).min() == 255
        visit(user, "alt+l", "d")
        assert "no longer exists" in user.text("status")
        assert not user.state["ok"]
        user.keys("Escape")

    def close(user):
        user.settle()
        visit(user, "ctrl+w")  # GIMP keeps the image, unseen, until the procedure ends
        assert not windows("400x300")
        user.paint((30, 30), (90, 40))
        user.ok()

    for act in (fill_then_delete, close):
        image, _ = open_photo()
        layer = gimp.add_layer(image, PHOTO)
        display = gimp.Gimp.Display.new(image)
        image.clean_all()
        with contextlib.nullcontext() if act is close else pytest.raises(gimp.CancelledError):
            use_dialog("smooth-texture", image, layer, act)
        if act is not close:
            display.delete()
    assert gimp.Gimp.get_images() == []


def a_dense_screen_a_wide_profile_the_windows_size_and_help():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    image, layer = open_photo()
    image.convert_color_profile(gimp.Gimp.ColorProfile.new_rgb_adobe(), 1, True)
    in_srgb = gimp.stored(layer)
    sizes = []

    def act(user):
        xdotool("keydown", "b")
        assert np.abs(user.at_full_size() - in_srgb).max() < 2 * ONE_STEP
        xdotool("keyup", "b")
        sizes.append(user.box("canvas")[1])
        xdotool("windowsize", "--sync", user.window, 1900, 1300)
        user.settle()
        sizes.append(user.box("canvas")[1])
        opened = Path(os.environ["XDG_DATA_HOME"], "opened")
        user.keys("alt+h")
        wait_for(lambda: opened.exists() and opened.read_text(), "the manual")
        page = Path(opened.read_text().strip().removeprefix("file://"))
        assert "co-occurrence.html#using-it" in page.read_text()
        assert windows("Co-occurrence")
        user.keys("Escape")

    def reopen(user):
        user.settle()
        sizes.append(user.box("canvas")[1])
        user.keys("Escape")

    for use in (act, reopen):
        with pytest.raises(gimp.CancelledError):
            use_dialog("co-occurrence", image, layer, use)
    assert np.all(sizes[1] > sizes[0])
    assert np.array_equal(sizes[2], sizes[1])


def preview_a_folder_run_it_and_read_the_summary():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    source = Path(os.environ["EDGEWISE_PROBE"]).with_name("in")
    source.mkdir()
    Image.fromarray(np.uint8(np.rint(PHOTO * 255))).save(source / "b.png")
    for i in range(3):
        (source / f"a{i}.jpg").write_text("no picture")
    seen = []

    def act(user):
        user.settle()
        assert user.text("status") == "Images to filter: 4. This is “b.png”."
        assert "Reading the folder..." in [state["status"][4] for state in user.history()]
        seen.append(user.at_full_size())
        user.click(user.within("smoothing", 0.1, 0.25))
        user.click(user.within("canvas"))  # or the slider takes the next key for a digit
        seen.append(user.at_full_size())
        user.ok()
        wait_for(lambda: (source / "out" / "b.png").exists(), "the result")
        wait_for(
            lambda: press("^Filtering a Folder$", "alt+c") or not windows("^Filtering a"), "its end"
        )

    folders = {"input_folder": gimp.as_file(source), "output_folder": gimp.as_file(source / "out")}
    assert use_dialog("batch", None, open_photo()[1], act, **folders) == (1, 3, 0)
    result = np.array(Image.open(source / "out" / "b.png")) / 255
    assert np.abs(result - seen[1]).max() < ONE_STEP < np.abs(result - seen[0]).max()


def stereo_starts_from_the_range_that_it_measures():
    from support import gimp_images as gimp
    from support.dialog import use_dialog

    frame = moving_card((12, 0), (-4, 0), size=(240, 400))
    image, left = open_photo(frame(0)[0])
    gimp.add_layer(image, frame(1)[0])
    depth = use_dialog("stereo-depth", image, left, lambda user: (user.settle(), user.ok()))
    values = gimp.stored(depth, 1)[..., 0]
    assert 0 < np.median(values[~frame(0)[1]]) < 0.3
    assert 0.7 < np.median(values[frame(0)[1]]) < 1


@pytest.mark.parametrize(
    "job",
    [
        preview_a_folder_run_it_and_read_the_summary,
        stereo_starts_from_the_range_that_it_measures,
        brush_over_a_texture_compare_and_press_ok,
        see_a_leak_take_it_away_and_correct_the_filter_later,
        dialogs_start_from_the_settings_of_a_model,
        cut_out_by_keys_alone_and_correct_it_later,
        ok_gives_what_a_script_gets,
        leave_in_the_middle_of_work,
        change_and_close_things_behind_the_dialog,
    ],
)
def test_a_dialog(job, tmp_path):
    run_job(job, tmp_path)


def test_a_dialog_on_a_dense_screen_with_a_browser(tmp_path):
    applications = tmp_path / "applications"
    applications.mkdir()
    browser = tmp_path / "browser"
    browser.write_text('#!/bin/sh\necho "$1" >"$XDG_DATA_HOME/opened"\n')
    browser.chmod(0o755)
    (applications / "browser.desktop").write_text(
        f"[Desktop Entry]\nType=Application\nName=Browser\nExec={browser} %u\nMimeType=text/html;\n"
    )
    (applications / "mimeapps.list").write_text(
        "[Default Applications]\ntext/html=browser.desktop\n"
    )
    job = a_dense_screen_a_wide_profile_the_windows_size_and_help
    run_job(job, tmp_path, size="2200x1500", GDK_SCALE="2", XDG_DATA_HOME=str(tmp_path))
