# SPDX-License-Identifier: LGPL-3.0-or-later
"""A batch's metadata stays readable, and nothing in it shows the old pixels."""

import base64
import re
import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from support.batch_process import summaries
from support.files import CAT, NO_CHANGE, encoded, jpeg_with, png_with, run, tags_of, warnings_of

THUMBNAIL = encoded(CAT.resize((64, 48)), "JPEG", quality=90)
CREDENTIALS = b"\0\0\0\x26jumb\0\0\0\x1ejumdc2pa\0\x11\0\x10\x80\0\0\xaa\0\x38\x9b\x71\3c2pa\0"
XMP = (
    b"<x:xmpmeta xmlns:x='adobe:ns:meta/'>"
    b"<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
    b"<rdf:Description rdf:about=''"
    b" xmlns:xmp='http://ns.adobe.com/xap/1.0/' xmlns:xmpGImg='http://ns.adobe.com/xap/1.0/g/img/'>"
    b"<xmp:Label>mine</xmp:Label><xmp:Thumbnails><rdf:Alt><rdf:li rdf:parseType='Resource'>"
    b"<xmpGImg:image>" + base64.b64encode(THUMBNAIL) + b"</xmpGImg:image></rdf:li></rdf:Alt>"
    b"</xmp:Thumbnails></rdf:Description></rdf:RDF></x:xmpmeta>"
)


def inside_gimp(test):
    return pytest.mark.in_gimp(pytest.mark.gimp_says("Files written")(test))


def filter_all(folders, **job):
    from support.gimp_images import batch

    assert batch(folders, **job) == (len(list(folders[0].iterdir())), 0, 0)
    for path in folders[0].iterdir():
        assert "format" in job or warnings_of(folders[1] / path.name) <= warnings_of(path), (
            path.name
        )


def shows_thumbnail(path):
    seen = path.read_bytes() + run("exiftool", "-b", "-a", "-preview:all", path)
    return THUMBNAIL[700:740] in seen or base64.b64encode(THUMBNAIL)[900:940] in seen


def directory(start, *entries):
    """A little-endian one that lies at `start`, with its long values after it."""
    table, values = struct.pack("<H", len(entries)), b""
    for tag, kind, value in entries:
        field = struct.pack("<I", start + 6 + 12 * len(entries) + len(values))
        table += struct.pack("<HHI", tag, kind, len(value) // (4 if kind == 4 else 1))
        table += field if len(value) > 4 else value
        values += value if len(value) > 4 else b""
    return table + bytes(4) + values


def long(value):
    return struct.pack("<I", value)


@inside_gimp
def test_no_thumbnail_stays(folders, tmp_path):
    source, target = folders
    (tmp_path / "small.jpg").write_bytes(THUMBNAIL)
    resource = b"8BIM" + struct.pack(">HHI", 1036, 0, 28 + len(THUMBNAIL)) + bytes(28) + THUMBNAIL
    resource += bytes(len(resource) % 2) + b"8BIM" + struct.pack(">HHI", 1035, 0, 4) + b"mine"
    for name in ("exif.jpg", "exif.png", "exif.webp"):
        CAT.save(source / name)
    run(
        "exiftool",
        "-overwrite_original",
        "-Artist=mine",
        f"-ThumbnailImage<={tmp_path}/small.jpg",
        source,
    )
    exif = b"Exif\0\0" + run("exiftool", "-b", "-exif", source / "exif.jpg")
    raw = f"\nexif\n{len(exif):8}\n{exif.hex()}\n".encode()
    files = {
        "raw.png": png_with(CAT, (b"zTXt", b"Raw profile type exif\0\0" + zlib.compress(raw))),
        "xmp.png": png_with(CAT, (b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(XMP))),
        "xmp.jpg": jpeg_with(CAT, (0xE1, b"http://ns.adobe.com/xap/1.0/\0" + XMP)),
        "xmp.tif": encoded(CAT, "TIFF", tiffinfo={700: XMP}),
        "photoshop.tif": encoded(CAT, "TIFF", tiffinfo={34377: resource}),
        "photoshop.jpg": jpeg_with(
            CAT, *[(0xED, b"Photoshop 3.0\0" + a) for a in (resource[:900], resource[900:])]
        ),
        "jfxx.jpg": jpeg_with(CAT, (0xE0, b"JFXX\0\x10" + THUMBNAIL), (0xFE, b"mine")),
        "segment.jpg": jpeg_with(CAT, (0xE2, THUMBNAIL), (0xFE, b"mine")),
    }
    for name, file in files.items():
        (source / name).write_bytes(file)
    filter_all(folders)
    for path in source.iterdir():
        assert shows_thumbnail(path), path.name
        assert "mine" in tags_of(target / path.name).values(), path.name
    for name in ("tif", "jxl", "psd"):
        filter_all(folders, format=name)
    assert [path.name for path in target.iterdir() if shows_thumbnail(path)] == []


@inside_gimp
def test_a_listed_preview_goes_and_a_gain_map_stays(folders):
    from support.gimp_images import batch

    source, target = folders
    gain_map = encoded(CAT.convert("L").resize((32, 24)), "JPEG")

    def picture(size):
        starts = [0, size - 10, size - 10 + len(THUMBNAIL)]
        rows = zip(
            (0xA0030000, 0x40010001, 0), (size, len(THUMBNAIL), len(gain_map)), starts, strict=True
        )
        entries = b"".join(struct.pack("<4I", *row, 0) for row in rows)
        tags = directory(8, (0xB000, 7, b"0100"), (0xB001, 4, long(3)), (0xB002, 7, entries))
        return jpeg_with(CAT, (0xE2, b"MPF\0II*\0" + long(8) + tags))

    (source / "a.jpg").write_bytes(picture(len(picture(10))) + THUMBNAIL + gain_map)
    assert shows_thumbnail(source / "a.jpg")
    filter_all(folders)
    result = (target / "a.jpg").read_bytes()
    assert result.count(b"\xff\xd8\xff") == tags_of(target / "a.jpg")["MPF0:NumberOfImages"] == 2
    assert run("exiftool", "-b", "-MPImage2", target / "a.jpg") == gain_map
    (source / "a.jpg").write_bytes((source / "a.jpg").read_bytes()[:-100])
    assert batch(folders) == (0, 1, 0)


@inside_gimp
def test_offsets_still_point_at_their_data(folders):
    source, target = folders
    iptc = b"\x1c\2\0\0\2\0\4\x1c\2\x5a\0\4Rome"
    numbers = struct.unpack(">4I", iptc)
    tifffile.imwrite(
        source / "iptc.tif", np.array(CAT), byteorder=">", extratags=[(33723, 4, 4, numbers)]
    )

    jpeg = encoded(CAT, "JPEG")
    afcp = b"AXS!\0\1\0\1\0\0\0\0IPTC" + struct.pack(">II", len(iptc), len(jpeg) + 24) + iptc
    (source / "afcp.jpg").write_bytes(jpeg + afcp + b"AXS!" + struct.pack(">II", len(jpeg), 0))

    # Canon's notes count from the start of the file, wherever they lie in it.
    for name, start in [("early.tif", 300), ("late.tif", 90000)]:
        notes = directory(start + 18, (6, 2, b"Canon PowerShot\0"), (9, 2, b"Rome\0\0"))
        exif, pixels = directory(start, (37500, 7, notes)), CAT.tobytes()
        sizes = {
            256: CAT.width,
            257: CAT.height,
            258: 8,
            262: 2,
            273: 1000,
            277: 3,
            279: len(pixels),
            34665: start,
        }
        file = bytearray(100000)
        page = directory(
            8, *sorted([(271, 2, b"Canon\0")] + [(tag, 4, long(n)) for tag, n in sizes.items()])
        )
        for at, piece in [(0, b"II*\0" + long(8) + page), (start, exif), (1000, pixels)]:
            file[at : at + len(piece)] = piece
        (source / name).write_bytes(file)

    # Olympus' point to a preview after the picture.
    def olympus(place):
        notes = b"OLYMP\0\1\0" + directory(
            0, (0x88, 4, long(place)), (0x89, 4, long(len(THUMBNAIL)))
        )
        page = directory(8, (271, 2, b"OLYMPUS\0"), (315, 2, b"Rome\0\0"), (34665, 4, long(64)))
        return jpeg_with(
            CAT, (0xE1, b"Exif\0\0II*\0" + long(8) + page + directory(64, (37500, 7, notes)))
        )

    (source / "olympus.jpg").write_bytes(olympus(len(olympus(0)) - 12) + THUMBNAIL)
    assert run("exiftool", "-b", "-PreviewImage", source / "olympus.jpg") == THUMBNAIL
    filter_all(folders)
    for path in source.iterdir():
        assert "Rome" in tags_of(target / path.name).values(), path.name
    assert run("exiftool", "-b", "-PreviewImage", target / "olympus.jpg").startswith(
        b"\xff\xd8\xff"
    )
    assert not shows_thumbnail(target / "olympus.jpg")
    filter_all(folders, **NO_CHANGE)
    for name in ("early.tif", "late.tif"):
        assert Image.open(target / name).tobytes() == CAT.tobytes()


def test_the_summary_counts_what_is_dropped(folders):
    source, target = folders
    chunks = [(b"caBX", CREDENTIALS), (b"prVW", b"old"), (b"miNe", b"safe"), (b"sRGB", b"\0")]
    (source / "a.png").write_bytes(png_with(CAT, *chunks))
    parts = [b"JP\0\7\0\0\0\1" + CREDENTIALS, b"JP\0\7\0\0\0\2" + CREDENTIALS[:8] + b"c2pa"]
    (source / "b.jpg").write_bytes(jpeg_with(CAT, *[(0xEB, part) for part in parts]))
    CAT.save(source / "c.tif", tiffinfo={52545: CREDENTIALS})
    gain_map = jpeg_with(CAT.convert("L"), (0xE2, b"urn:iso:std:iso:ts:21496:-1\0\0\0\0\0"))
    (source / "d.jpg").write_bytes(encoded(CAT, "JPEG") + gain_map)
    same, converted = summaries(folders, {}, {"format": "webp"}).split("Files written")[1:]
    assert re.findall(r"lose (\w+ \w+).*: (\d)", same) == [
        ("PNG chunks", "1"),
        ("their content", "3"),
    ]
    assert "gain map in the chosen format: 1" in converted
    assert not any(b"c2pa" in path.read_bytes() for path in target.iterdir())
    assert re.findall(b"prVW|miNe|sRGB", (target / "a.png").read_bytes()) == [b"miNe", b"sRGB"]
    assert (target / "d.jpg").read_bytes().endswith(gain_map)


@inside_gimp
def test_gimp_changes_no_time_and_no_caption_and_earns_no_warning(folders, tmp_path):
    source, target = folders
    taken = "2024:05:06 00:30:00"
    CAT.save(source / "a.jpg")
    CAT.save(source / "bare.png")
    run("heif-enc", source / "bare.png", "-o", source / "b.heic")
    run("cjxl", "--container=1", source / "bare.png", source / "c.jxl")
    tags = [f"-Exif:DateTimeOriginal={taken}", f"-XMP-exif:DateTimeOriginal={taken}+05:30"]
    tags += ["-Exif:ImageDescription=A cat", "-Exif:UserComment=my note"]
    run("exiftool", "-overwrite_original", *tags, *source.glob("?.*"))
    for job in ({}, {"format": "tif"}, {"format": "jpg"}):
        filter_all(folders, **job)
    for path in target.glob("?.*"):
        tags = tags_of(path)
        assert tags["ExifIFD:DateTimeOriginal"] == taken, path.name
        assert (tags["IFD0:ImageDescription"], tags["ExifIFD:UserComment"]) == (
            "A cat",
            "my note",
        ), path.name
    assert "IFD0:ImageDescription" not in tags_of(target / "bare.tif")
    # ExifTool validates against TIFF 6.0, to which Adobe added Deflate later.
    deflate = {"Invalid value for IFD0 tag 0x0103 Compression"}
    for path in target.iterdir():
        assert warnings_of(path) - deflate <= warnings_of(next(source.glob(f"{path.stem}.*"))), (
            path.name
        )


def test_a_conversion_counts_the_metadata_that_it_loses(folders):
    source = folders[0]
    (source / "text.png").write_bytes(png_with(CAT, (b"tEXt", b"Author\0Ann")))
    for name, tag in [
        ("iptc.jpg", "IPTC:Keywords"),
        ("xmp.gif", "XMP:Title"),
        ("whole.jpg", "Artist"),
    ]:
        CAT.save(source / name)
        run("exiftool", "-overwrite_original", f"-{tag}=cat", source / name)
    said = summaries(folders, {}, {"format": "webp"}, {"format": "tif"})
    assert re.findall(r"whose metadata.*: (\d)", said) == ["3", "2"]
