# SPDX-License-Identifier: LGPL-3.0-or-later
"""A batch's result differs from its input only by the filter. Other libraries write and read."""

import os
import struct

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps, ImageSequence, JpegImagePlugin, PngImagePlugin
from skimage import data

from bench.score import psnr
from support.files import CAT, NO_CHANGE, run, tags_of, warnings_of
from support.gimp_images import Gimp, add_layer, as_file, batch, new_image, stored
from support.graph import filtered
from support.scenes import partial_gif

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"
import cv2

pytestmark = [pytest.mark.in_gimp, pytest.mark.gimp_says("Files written")]

SHEER = Image.merge("RGBA", [*CAT.split(), Image.linear_gradient("L").resize(CAT.size)])
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
DEEP = np.uint16(np.array(CAT) * 250.0 + np.arange(128)[:, None])
TAGS = ["-Artist=Zoë", "-Software=Camera 2", "-XMP-dc:Subject=cat", "-GPSLatitude=48.1"]
TAGS += ["-ExposureTime=1/60", "-ModifyDate=2001:02:03 04:05:06", "-Comment=a remark"]
TAGS += ["-IPTC:City=Rome", "-Orientation#=6", "-XResolution=240", "-YResolution=240"]


def frames_of(path):
    """As they are seen, with their delays."""
    frames = []
    for frame in ImageSequence.Iterator(Image.open(path)):
        pixels = np.array(frame.convert("RGBA"))
        frames.append((pixels * (pixels[..., 3:] > 0), frame.info.get("duration")))
    return frames


def assert_same_frames(folders, name):
    before, after = (frames_of(folder / name) for folder in folders)
    assert [delay for _, delay in after] == [delay for _, delay in before], name
    for (old, _), (fresh, _) in zip(before, after, strict=True):
        assert np.array_equal(old, fresh), name


def test_lossless_files_keep_their_pixels_mode_and_compression(folders):
    source, target = folders
    keyed = CAT.quantize(40)
    keyed.info["transparency"] = 3
    files = {
        "plain.bmp": (CAT, {"dpi": (200, 200)}),
        "palette.bmp": (CAT.quantize(16), {}),
        "palette.png": (keyed, {}),
        "sheer.png": (SHEER, {"dpi": (300, 150), "icc_profile": PROFILE}),
        "grey.png": (SHEER.convert("LA"), {}),
        "sheer.webp": (SHEER, {"lossless": True, "exact": True, "icc_profile": PROFILE}),
        "plain.webp": (CAT, {"lossless": True}),
        "lzw.tif": (SHEER, {"compression": "tiff_lzw", "dpi": (72, 144)}),
        "zip.tif": (CAT, {"compression": "tiff_adobe_deflate", "icc_profile": PROFILE}),
        "palette.tif": (CAT.quantize(99), {"compression": "packbits"}),
        "packed.tga": (SHEER, {"compression": "tga_rle", "id_section": b"mine", "orientation": 1}),
        "still.gif": (keyed, {"comment": "Zoë".encode()}),
        "a.ppm": (CAT, {}),
        "a.pgm": (CAT.convert("L"), {}),
        "a.pbm": (CAT.convert("1"), {}),
    }
    for name, (picture, options) in files.items():
        picture.save(source / name, **options)
    cv2.imwrite(str(source / "sheer.bmp"), np.array(SHEER))
    assert batch(folders, **NO_CHANGE) == (len(files) + 1, 0, 0)
    for name in files:
        assert_same_frames(folders, name)
        before, after = (Image.open(folder / name) for folder in folders)
        assert after.mode == before.mode, name
        for key in ("dpi", "icc_profile", "compression", "id_section", "orientation", "comment"):
            assert after.info.get(key) == before.info.get(key), (name, key)
    assert np.array_equal(cv2.imread(str(target / "sheer.bmp"), cv2.IMREAD_UNCHANGED), SHEER)


@pytest.mark.parametrize("profile", ["new_rgb_srgb_linear", "new_rgb_adobe"])
def test_a_profile_changes_no_value(folders, profile):
    source, target = folders
    icc = bytes(getattr(Gimp.ColorProfile, profile)().get_icc_profile())
    keyed = CAT.quantize(40)
    shallow = {"full.png": CAT, "full.tif": CAT, "palette.png": keyed, "keyed.png": keyed}
    if "linear" not in profile:  # GIMP cannot load that
        shallow["palette.tif"] = keyed
    for name, image in shallow.items():
        image.save(source / name, icc_profile=icc, **{"transparency": 3} if "key" in name else {})
    bright = DEEP // 2 + 9000  # GIMP's power curves are off by 0.0002, and by more next to black
    deep = {"16.tif": bright, "float.tif": np.float32(bright / 30000)}
    for name, values in deep.items():
        tifffile.imwrite(
            source / name, values, photometric="rgb", extratags=[(34675, 7, len(icc), icc)]
        )
    assert batch(folders, **NO_CHANGE) == (len(shallow) + 2, 0, 0)
    assert np.abs(tifffile.imread(target / "16.tif") - np.int32(bright)).max() <= 20
    assert np.abs(tifffile.imread(target / "float.tif") - deep["float.tif"]).max() < 3e-4
    for name, image in shallow.items():
        assert_same_frames(folders, name)
        result = Image.open(target / name)
        assert (result.mode, result.info["icc_profile"]) == (image.mode, icc)


def test_a_png_keeps_its_gamma_and_a_sheer_palette_its_alpha(folders):
    linear = PngImagePlugin.PngInfo()
    linear.add(b"gAMA", struct.pack(">I", 100000))
    CAT.quantize(40).save(folders[0] / "palette.png", pnginfo=linear, transparency=3)
    CAT.convert("L").save(folders[0] / "grey.png", pnginfo=linear)
    SHEER.quantize(60).save(folders[0] / "sheer.png", pnginfo=linear)
    assert batch(folders, **NO_CHANGE) == (3, 0, 0)
    for name, mode in [("palette.png", "P"), ("grey.png", "L"), ("sheer.png", "RGBA")]:
        assert_same_frames(folders, name)
        result = Image.open(folders[1] / name)
        assert (result.mode, result.info["gamma"]) == (mode, 1)


def test_a_tiff_that_holds_a_jpeg_gains_no_alpha(folders):
    CAT.convert("YCbCr").save(folders[0] / "a.tif", compression="jpeg")
    assert batch(folders, **NO_CHANGE) == (1, 0, 0)
    assert Image.open(folders[1] / "a.tif").mode == "RGB"
    assert_same_frames(folders, "a.tif")


def test_deep_files_keep_their_values(folders):
    source, target = folders
    light = np.float32(np.float16(DEEP / 20000))
    for name in ("a.png", "a.ppm"):
        cv2.imwrite(str(source / name), DEEP)
    cv2.imwrite(str(source / "a.pfm"), light)
    cv2.imwrite(str(source / "a.exr"), light, [cv2.IMWRITE_EXR_TYPE, cv2.IMWRITE_EXR_TYPE_HALF])
    tifffile.imwrite(
        source / "big-endian.tif", DEEP, byteorder=">", description="mine", metadata=None
    )
    tifffile.imwrite(source / "float.tif", light, bigtiff=True, photometric="rgb")
    assert batch(folders, **NO_CHANGE) == (6, 0, 0)
    for path in source.iterdir():
        before, after = (cv2.imread(str(f / path.name), cv2.IMREAD_UNCHANGED) for f in folders)
        assert after.dtype == before.dtype, path.name
        assert np.allclose(after, before, rtol=1e-5, atol=0), path.name
    assert tifffile.TiffFile(target / "big-endian.tif").pages[0].description == "mine"
    assert tifffile.TiffFile(target / "float.tif").is_bigtiff


def test_every_tag_stays(folders):
    source, target = folders
    text = PngImagePlugin.PngInfo()
    text.add_text("parameters", "seed 7")
    text.add_itxt("Title", "Zoë", zip=True)
    text.add(b"bKGD", struct.pack(">3H", 1, 2, 3))
    text.add(b"gAMA", struct.pack(">I", 70000))
    CAT.save(source / "a.png", pnginfo=text)
    CAT.save(source / "a.jpg", icc_profile=PROFILE)
    CAT.save(source / "a.webp", lossless=True)
    CAT.save(source / "a.tif", save_all=True, append_images=[CAT.resize((50, 70))])
    run("exiftool", "-overwrite_original", *TAGS, source)
    assert batch(folders, **NO_CHANGE) == (4, 0, 0)
    for path in source.iterdir():
        before, after = tags_of(path), tags_of(target / path.name)
        assert "Zoë" in before.values()
        assert {name: after.get(name) for name in before} == before
        if path.suffix != ".jpg":
            assert_same_frames(folders, path.name)


@pytest.mark.parametrize("orientation", [2, 3, 5, 8])
def test_a_turned_tiff_looks_the_same(folders, orientation):
    CAT.save(folders[0] / "a.tif", tiffinfo={274: orientation})
    assert batch(folders, **NO_CHANGE) == (1, 0, 0)
    assert batch(folders, format="png", **NO_CHANGE) == (1, 0, 0)
    seen = ImageOps.exif_transpose(Image.open(folders[0] / "a.tif"))
    for path in folders[1].iterdir():
        assert np.array_equal(ImageOps.exif_transpose(Image.open(path)), seen), path.name


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.gimp_says("whose metadata|Files written")
def test_a_conversion_stands_upright(folders, orientation):
    tags = Image.Exif()
    tags[274] = orientation
    CAT.save(folders[0] / "a.png", exif=tags)
    CAT.save(folders[0] / "b.tif", exif=tags)
    assert batch(folders, format="bmp", **NO_CHANGE) == (2, 0, 0)
    seen = ImageOps.exif_transpose(Image.open(folders[0] / "a.png"))
    for path in folders[1].iterdir():
        assert np.array_equal(Image.open(path), seen), path.name


def test_a_jpeg_keeps_its_tables_sampling_and_further_pictures(folders):
    source, target = folders
    CAT.save(source / "fine.jpg", quality=98, subsampling=0, progressive=True)
    CAT.save(source / "coarse.jpg", quality=60, subsampling=2)
    CAT.save(source / "camera.jpg", qtables=[list(range(2, 66)), [9] * 64], subsampling=1)
    CAT.convert("L").save(source / "grey.jpg", quality=20)
    CAT.save(source / "preview.jpg", "MPO", save_all=True, append_images=[CAT.rotate(180)])
    assert batch(folders) == (5, 0, 0)
    for path in source.iterdir():
        before, after = Image.open(path), Image.open(target / path.name)
        assert after.quantization == before.quantization, path.name
        assert JpegImagePlugin.get_sampling(after) == JpegImagePlugin.get_sampling(before)
        assert (after.mode, after.info.get("progressive")) == (
            before.mode,
            before.info.get("progressive"),
        )
    assert np.array_equal(*(frames_of(folder / "preview.jpg")[1][0] for folder in folders))


@pytest.mark.parametrize("quality", [30, 75, 95])
def test_a_lossy_webp_keeps_about_its_size(folders, quality):
    Image.fromarray(data.coffee()).save(folders[0] / "a.webp", quality=quality)
    assert batch(folders, **NO_CHANGE) == (1, 0, 0)
    before, after = ((folder / "a.webp").stat().st_size for folder in folders)
    assert 0.8 < after / before < 1.25


def test_a_lossless_webp_keeps_its_alpha_at_a_chosen_quality(folders):
    SHEER.save(folders[0] / "a.webp", lossless=True)
    assert batch(folders, quality=50) == (1, 0, 0)
    assert b"VP8 " in (folders[1] / "a.webp").read_bytes()
    assert np.array_equal(Image.open(folders[1] / "a.webp").getchannel("A"), SHEER.getchannel("A"))


def test_animations_keep_their_frames_timing_and_looping(folders):
    source, target = folders
    frames = [CAT.rotate(90 * i, fillcolor=(0, 255, 50 * i)) for i in range(3)]
    options = {"save_all": True, "append_images": frames[1:], "duration": [70, 300, 20]}
    frames[0].save(source / "once.gif", **options)
    frames[0].save(source / "thrice.gif", loop=2, **options)
    frames[0].save(source / "thrice.webp", loop=3, lossless=True, **options)
    for disposal in range(4):
        partial_gif(source / f"disposal {disposal}.gif", disposal)
    assert batch(folders, **NO_CHANGE) == (7, 0, 0)
    for path in source.iterdir():
        assert_same_frames(folders, path.name)
        assert Image.open(target / path.name).info.get("loop") == Image.open(path).info.get("loop")


def test_an_animation_is_filtered_as_it_is_seen(folders):
    partial_gif(folders[0] / "a.gif", 1)
    assert batch(folders) == (1, 0, 0)
    before, after = (frames_of(folder / "a.gif") for folder in folders)
    for (old, _), (fresh, _) in zip(before, after, strict=True):
        expected = filtered(old / 255, operation="edgewise:guided-filter")
        assert psnr(fresh[..., :3] / 255, expected[..., :3]) > 38


def test_modern_formats_keep_depth_alpha_and_losslessness(folders, tmp_path):
    source = folders[0]
    SHEER.save(tmp_path / "sheer.png")
    cv2.imwrite(str(tmp_path / "deep.png"), DEEP)
    for name in ("sheer", "deep"):
        run("cjxl", "-d", 0, "-e", 1, tmp_path / f"{name}.png", source / f"{name}.jxl")
    run(
        "heif-enc", "-A", "-L", "-p", "speed=9", tmp_path / "sheer.png", "-o", source / "sheer.avif"
    )
    run("heif-enc", "-b", 10, tmp_path / "deep.png", "-o", source / "deep.heic")
    assert batch(folders, **NO_CHANGE) == (4, 0, 0)
    for path in source.iterdir():
        assert warnings_of(folders[1] / path.name) <= warnings_of(path), path.name
        decoded = []
        for folder in folders:
            run(
                "djxl" if path.suffix == ".jxl" else "heif-dec",
                folder / path.name,
                tmp_path / "x.png",
            )
            decoded.append(cv2.imread(str(tmp_path / "x.png"), cv2.IMREAD_UNCHANGED))
        before, after = decoded
        assert (after.dtype, after.shape) == (before.dtype, before.shape), path.name
        if path.suffix == ".heic":
            assert psnr(after / 65535, before / 65535) > 40
        else:
            assert np.array_equal(after, before), path.name


@pytest.mark.parametrize("name", ["a.xcf", "a.psd"])
def test_locked_layers_are_filtered_and_stay_locked(folders, name):
    photo = np.array(CAT) / 255
    image, _ = new_image(photo, Gimp.Precision.U8_NON_LINEAR)
    group = Gimp.GroupLayer.new(image, "group")
    image.insert_layer(group, None, 0)
    for item in (add_layer(image, photo, (5, 7), group), group):
        item.set_lock_content(True)
    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(folders[0] / name), None)
    if name == "a.psd":  # GIMP writes no locks, so one takes the place of a colour tag
        psd = (folders[0] / name).read_bytes()
        tag = psd.index(b"8BIMlclr")
        lock = b"8BIMlspf" + struct.pack(">3I", 8, 6, 0)
        (folders[0] / name).write_bytes(psd[:tag] + lock + psd[tag + len(lock) :])
    assert batch(folders) == (1, 0, 0)
    result = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(folders[1] / name))
    (inner,) = result.get_layers()[0].get_children()
    assert inner.get_offsets()[1:] == (5, 7)
    assert inner.get_lock_content() if name == "a.xcf" else lock in (folders[1] / name).read_bytes()
    assert (
        np.abs(stored(inner) - filtered(photo, operation="edgewise:guided-filter").clip(0, 1)).max()
        < 3e-3
    )


def test_what_cannot_be_kept_fails(folders, tmp_path):
    source, target = folders
    other = CAT.rotate(90)
    CAT.save(source / "moving.png", save_all=True, append_images=[other])
    CAT.convert("L").save(source / "mixed.tif", save_all=True, append_images=[other])
    for name in ("cmyk.jpg", "cmyk.tif"):
        CAT.convert("CMYK").save(source / name)
    tifffile.imwrite(source / "negative.tif", DEEP[..., 0], photometric="miniswhite")
    tifffile.imwrite(source / "signed.tif", np.int16(DEEP[..., 0]))
    tifffile.imwrite(
        source / "bands.tif", np.dstack([DEEP, DEEP]), photometric="rgb", planarconfig=1
    )
    cv2.imwrite(str(source / "float.exr"), np.float32(DEEP))
    run("cjxl", "-e", 1, source / "moving.png", source / "moving.jxl")
    CAT.save(tmp_path / "a.png")
    run("heif-enc", tmp_path / "a.png", tmp_path / "a.png", "-o", source / "two.heic")
    assert batch(folders) == (0, 10, 0)
    assert not list(target.iterdir())
    assert batch(folders, format="tif") == (1, 9, 0)
    assert tifffile.imread(target / "float.tif").dtype == np.float32
