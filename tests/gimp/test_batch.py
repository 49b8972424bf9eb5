# SPDX-License-Identifier: LGPL-3.0-or-later
"""plug-in-edgewise-batch."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps, ImageSequence

from support.gimp_images import ProcedureError, as_file, batch
from support.graph import filtered
from support.pictures import two_textures

pytestmark = [pytest.mark.in_gimp, pytest.mark.gimp_says("Files written")]

PHOTO = two_textures(80, 60)
MODEL = Path(__file__).parents[1] / "data" / "version-1.model"
ARTIST, ORIENTATION = 0x013B, 0x0112


def picture():
    return Image.fromarray(np.uint8(np.rint(PHOTO * 255)))


def test_files_keep_name_format_depth_alpha_profile_and_metadata(folders):
    source, target = folders
    odd = 'l\'été "2" $(x) %s.PNG'
    deep = np.uint16(np.dstack([PHOTO[..., ::-1], np.full((60, 80), 0.5)]) * 65535)
    cv2.imwrite(str(source / "deep.png"), deep)
    (source / "deep.png").rename(source / odd)
    picture().convert("L").save(source / "grey.tiff")
    exif = Image.Exif()
    exif.update({ARTIST: "A. Tester", ORIENTATION: 6})
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    picture().save(source / "turned.JpG", exif=exif, icc_profile=profile)
    (source / "broken.png").write_text("no picture")
    (source / "notes.txt").write_text("no picture")
    before = {path: path.read_bytes() for path in source.iterdir()}

    assert batch(folders, settings="radius=6 smoothing=0.2\r\nguide=luminance") == (3, 1, 0)
    assert {path.name for path in target.iterdir()} == {odd, "grey.tiff", "turned.JpG"}
    assert {path: path.read_bytes() for path in source.iterdir()} == before

    result = cv2.imread(str(target / odd), cv2.IMREAD_UNCHANGED)
    assert result.dtype == np.uint16
    assert np.array_equal(result[..., 3], deep[..., 3])
    settings = {"radius": 6, "smoothing": 0.2, "guide": "luminance"}
    expected = filtered(PHOTO, operation="edgewise:guided-filter", **settings)
    assert np.abs(result[..., 2::-1] / 65535 - expected).max() < 1e-4
    assert Image.open(target / "grey.tiff").mode == "L"
    turned = Image.open(target / "turned.JpG")
    assert (turned.format, turned.info["icc_profile"]) == ("JPEG", profile)
    assert turned.getexif()[ARTIST] == "A. Tester"
    assert (turned.size, turned.getexif().get(ORIENTATION, 1)) in [((60, 80), 1), ((80, 60), 6)]


@pytest.mark.parametrize("name", ["a.gif", "a.webp", "a.tif"])
def test_animations_and_pages_keep_their_frames(folders, name):
    greys = [40, 200, 120]
    first, *others = (Image.new("RGB", (40, 30), (grey,) * 3) for grey in greys)
    first.save(folders[0] / name, save_all=True, append_images=others, duration=[100, 300, 200])
    assert batch(folders) == (1, 0, 0)
    found, durations = [], []
    for frame in ImageSequence.Iterator(Image.open(folders[1] / name)):
        found.append(np.mean(frame.convert("L")))
        durations.append(frame.info.get("duration"))
    assert found == pytest.approx(greys, abs=2)
    assert name == "a.tif" or durations == [100, 300, 200]


def test_a_model_parts_and_skipping(folders):
    source, target = folders
    for name in "abc":
        picture().save(source / f"{name}.png")
    job = {"operation": "edgewise:co-occurrence", "model_file": as_file(MODEL)}
    assert batch(folders, part=2, parts=2, **job) == (1, 0, 0)
    expected = filtered(PHOTO, model=MODEL.read_text())
    assert np.abs(np.array(Image.open(target / "b.png")) / 255 - expected).max() < 3e-3
    assert batch(folders, skip_existing=True, **job) == (2, 0, 0)


def test_a_wrong_job_is_refused_before_any_work(folders):
    source, target = folders
    picture().save(source / "a.png")
    for arguments, cause in [
        ({"operation": "gegl:invert"}, "edgewise:bilateral, "),
        ({"operation": "edgewise:refine-mask"}, "one input"),
        ({"operation": "edgewise:background-effect"}, "needs a model"),
        ({"settings": "size=3"}, "radius, smoothing"),
        ({"settings": "radius=0"}, "1 … 256"),
        ({"settings": "radius=6,5"}, "whole number"),
        ({"settings": "smoothing=1,000"}, "decimals or thousands"),
        ({"settings": "radius=6, 2"}, "name=value"),
        ({"settings": "radius= smoothing=0.2"}, "wrong value"),
        ({"format": "doc"}, "jpg, png"),
        ({"settings": "smoothing=nan"}, "wrong value"),
        ({"settings": "guide=__import__('os')"}, "color, per-channel"),
        ({"model_file": as_file(MODEL)}, "takes no model"),
    ]:
        with pytest.raises(ProcedureError, match=cause):
            batch(folders, **arguments)
    with pytest.raises(ProcedureError, match="cannot be read"):
        batch((source / "missing", target))
    assert not target.parent.exists()


def test_an_original_is_never_overwritten(folders):
    source, target = folders
    target.mkdir(parents=True)
    picture().save(target / "a.png")
    original = (target / "a.png").read_bytes()
    (source / "a.png").symlink_to(target / "a.png")
    assert batch(folders) == (0, 1, 0)
    (source / "link").symlink_to(target)
    with pytest.raises(ProcedureError, match="overwrite"):
        batch((target, source / "link"))
    assert (target / "a.png").read_bytes() == original


def test_settings_are_taken_as_people_type_them(folders):
    picture().save(folders[0] / "a.png")
    results = set()
    for settings in [
        "radius=6 softness=0.2 learn-radius=3 rolling=true",
        "Radius = 6, softness=0,2, learn_radius=3, rolling=True",
        "\ufeffradius=6.0;SOFTNESS=,2;learn-radius=+3;rolling=yes;\r\n",
        'radius:\u00a06,softness="2e-1",learn_radius =3,rolling=1',
    ]:
        assert batch(folders, operation="edgewise:co-occurrence", settings=settings) == (1, 0, 0)
        results.add((folders[1] / "a.png").read_bytes())
    assert len(results) == 1
    expected = filtered(PHOTO, radius=6, softness=0.2, learn_radius=3, rolling=True)
    assert np.abs(np.array(Image.open(folders[1] / "a.png")) / 255 - expected).max() < 3e-3


def test_subfolders_with_a_looping_link_and_the_output_inside(folders):
    source = folders[0]
    (source / "été" / "deep").mkdir(parents=True)
    (source / "été" / "loop").symlink_to(source)
    names = ["a.png", "été/b.png", "été/deep/c.png"]
    for name in names:
        picture().save(source / name)
    target = source / "été" / "out"
    assert batch((source, target)) == (1, 0, 0)
    for _ in range(2):
        assert batch((source, target), recursive=True) == (3, 0, 0)
    assert sorted(str(path.relative_to(target)) for path in target.rglob("*.png")) == names


def test_no_image_is_passed_over(folders):
    source, target = folders
    for name in ("a.jfif", "b.JPE", "no extension", "really a jpeg.png"):
        picture().save(source / name, "JPEG")
    picture().save(source / "raw.nef", "TIFF")
    picture().save(source / "old.pcx")
    (source / "cut.jpg").write_bytes((source / "a.jfif").read_bytes()[:900])
    (source / "gone.png").symlink_to("nowhere")
    (source / "notes.txt").write_text("BM is no bitmap")
    assert batch(folders) == (4, 4, 0)
    assert [Image.open(path).format for path in target.iterdir()] == ["JPEG"] * 4


def test_another_format_and_quality(folders):
    source, target = folders
    exif = Image.Exif()
    exif.update({ARTIST: "A. Tester", ORIENTATION: 6})
    picture().save(source / "a.png", exif=exif)
    picture().convert("RGBA").save(source / "a.tif")
    picture().save(source / "b.jpeg")
    Image.new("RGBA", (8, 8), (9, 9, 9, 200)).save(source / "sheer.png")
    picture().save(
        source / "moving.gif", save_all=True, append_images=[picture().rotate(9)], loop=2
    )
    assert batch(folders, format=".JPG", quality=40) == (3, 2, 0)
    assert {path.name for path in target.iterdir()} == {"a.png.jpg", "a.tif.jpg", "b.jpeg"}
    picture().save(source / "wanted.jpg", quality=40)
    for path in target.iterdir():
        assert Image.open(path).quantization == Image.open(source / "wanted.jpg").quantization
    turned = Image.open(target / "a.png.jpg")
    assert turned.getexif()[ARTIST] == "A. Tester"
    assert ImageOps.exif_transpose(turned).size == (60, 80)
    assert batch(folders, format="webp") == (6, 0, 0)
    moving = Image.open(target / "moving.webp")
    assert (moving.n_frames, moving.info["loop"]) == (2, 3)  # a GIF counts only the repeats


def test_results_differ_by_more_than_the_case_of_their_names(folders):
    source, target = folders
    for name in ("scan.png", "SCAN.tif"):
        picture().save(source / name)
    assert batch(folders, format="jpg") == (2, 0, 0)
    assert {path.name for path in target.iterdir()} == {"scan.png.jpg", "SCAN.tif.jpg"}


def test_skipping_looks_for_the_result_in_its_new_format(folders):
    source, target = folders
    target.mkdir(parents=True)
    for name in "ab":
        picture().save(source / f"{name}.png")
    (target / "a.jpg").write_text("done")
    (target / "b.png").write_text("of another job")
    assert batch(folders, format="jpg", skip_existing=True) == (1, 0, 0)
    assert (target / "a.jpg").read_text() == "done"
    assert Image.open(target / "b.jpg").size == (80, 60)


def test_hidden_folders_are_left_out(folders):
    source, target = folders
    (source / ".thumbnails").mkdir()
    for name in ("a.png", ".thumbnails/a.png"):
        picture().save(source / name)
    assert batch(folders, recursive=True) == (1, 0, 0)
    assert [path.name for path in target.rglob("*")] == ["a.png"]
