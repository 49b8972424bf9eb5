# SPDX-License-Identifier: LGPL-3.0-or-later
"""A batch on a disk that is full or read-only, and after GIMP was killed."""

import os
import re
import resource
import signal

import numpy as np
import pytest
from PIL import Image

from support.batch_process import output_of, start_batches, summaries
from support.files import CAT, FORMATS, NO_CHANGE
from support.gui import wait_for


def noise(side):
    return Image.fromarray(np.random.default_rng(0).integers(256, size=(side, side, 3), dtype="u1"))


def test_no_format_is_delivered_cut_short(folders):
    noise(1000).save(folders[0] / "a.bmp")
    room = [(resource.RLIMIT_FSIZE, 600_000)]  # GIMP's own files are smaller
    jobs = [{"format": name, "quality": 100, **NO_CHANGE} for name in FORMATS]
    said = summaries(folders, *jobs, limits=room)
    assert re.findall("Counts: (.*)", said) == ["(0, 1, 0)"] * len(FORMATS), said
    assert not list(folders[1].iterdir())
    assert "GError set over the top" not in said, "GIMP began an XCF, which can crash it"


def test_it_stops_with_one_message_when_the_disk_stays_full(folders):
    source, target = folders
    for name in "acdefghi":
        noise(600).save(source / f"{name}.tga")
    for name in "bz":
        CAT.save(source / f"{name}.tga")
    said = summaries(folders, NO_CHANGE, limits=[(resource.RLIMIT_FSIZE, 600_000)])
    assert "Counts: (1, 9, 0)" in said
    assert re.findall(".*no room.*", said) == ["Of those, because the disk has no room for them: 9"]
    assert [path.name for path in target.iterdir()] == ["b.tga"]


def test_leftovers_go_but_not_a_running_batchs_and_not_the_users(folders, tmp_path):
    source, target = folders
    noise(1500).save(source / "0.png", compress_level=0)
    for number in range(1, 4):
        os.link(source / "0.png", source / f"{number}.png")
    (tmp_path / "other").mkdir()
    CAT.save(tmp_path / "other" / "cat.png")
    theirs = {".edgewise-work-notes", ".0f8fad5b-d9cb-469f-a165-70867728950e.png", "a.png.tmp"}
    target.mkdir(parents=True)
    for name in theirs:
        (target / name).write_text("mine")

    def caught_writing(sent):
        before = set(target.glob(".*/export.*"))
        gimp = start_batches(folders, NO_CHANGE)
        wait_for(lambda: set(target.glob(".*/export.*")) - before, "an export")
        os.killpg(gimp.pid, sent)
        return gimp

    running = caught_writing(signal.SIGSTOP)
    try:
        output_of(caught_writing(signal.SIGKILL))
        assert len(list(target.glob(".*/lock"))) == 2
        assert "Counts: (1, 0, 0)" in summaries((tmp_path / "other", target))
        assert len(list(target.glob(".*/lock"))) == 1
    finally:
        os.killpg(running.pid, signal.SIGCONT)
    assert "Counts: (4, 0, 0)" in output_of(running)
    results = {f"{name}.png" for name in (*range(4), "cat")}
    assert {path.name for path in target.iterdir()} == theirs | results


@pytest.mark.in_gimp
@pytest.mark.gimp_says("Files written")
def test_long_names_and_what_is_read_only(folders):
    from support.gimp_images import ProcedureError, batch

    source, target = folders
    (source / "sub").mkdir()
    (target / "sub").mkdir(parents=True)
    long = "n" * 251 + ".png"
    for name in (long, "kept.png", "sub/a.png"):
        CAT.save(source / name, "PNG")
    (target / "kept.png").write_text("mine")
    (target / "kept.png").chmod(0o444)
    (target / "sub").chmod(0o555)
    with pytest.raises(ProcedureError, match="sub” cannot be written"):
        batch(folders, recursive=True)
    assert not (target / long).exists()
    assert batch(folders) == (1, 1, 0)
    assert (target / "kept.png").read_text() == "mine"
    assert Image.open(target / long).size == CAT.size


@pytest.mark.in_gimp
def test_a_result_that_was_private_stays_private(folders):
    from support.gimp_images import batch

    source, target = folders
    target.mkdir(parents=True)
    CAT.save(source / "a.png")
    (target / "a.png").write_text("an earlier result")
    (target / "a.png").chmod(0o600)
    assert batch(folders, **NO_CHANGE) == (1, 0, 0)
    assert Image.open(target / "a.png").size == CAT.size
    assert (target / "a.png").stat().st_mode & 0o777 == 0o600
