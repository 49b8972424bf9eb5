# SPDX-License-Identifier: LGPL-3.0-or-later
"""plug-in-edgewise-learn, model files, and what earlier releases stored."""

import os
from pathlib import Path

import numpy as np
import pytest
from skimage import data, io

from support.gimp_images import Gimp, ProcedureError, as_file, call, new_image, select, shown
from support.graph import filtered
from support.pictures import contrast, two_textures

pytestmark = pytest.mark.in_gimp

DATA = Path(__file__).parents[1] / "data"
TEXTURES = two_textures()


def test_a_learned_model_works_as_text_and_as_a_file_in_any_encoding(tmp_path):
    image, layer = new_image(TEXTURES)
    select(image, 10, 10, 32, 32)
    image.clean_all()
    path = tmp_path / "gräs 'n' \"sand\".model"
    model = call("learn", image, layer, model_file=as_file(path))
    assert not image.is_dirty()
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == model

    other = two_textures(seed=2)
    expected = filtered(other, model=model)
    assert contrast(expected[:, :190]) < 0.15 * contrast(other[:, :190])
    for encoding in ("ascii", "utf-8-sig", "utf-16"):
        path.write_text(model, encoding, newline="\r\n")
        image, layer = new_image(other)
        call("co-occurrence", image, layer, model_file=as_file(path))
        assert np.abs(shown(image) - expected).max() < 1e-4


def test_a_bad_model_file_is_named_with_its_fault(tmp_path):
    good = (DATA / "version-1.model").read_text()
    (tmp_path / "damaged").write_text(good[:-30])
    (tmp_path / "newer").write_text(good.replace("model 1", "model 2"))
    (tmp_path / "huge").write_text(good + " " * (16 << 20))
    (tmp_path / "empty").touch()
    (tmp_path / "folder").mkdir()
    os.mkfifo(tmp_path / "pipe")
    image, layer = new_image(TEXTURES)
    image.clean_all()
    for name, cause in {
        "damaged": "cut off",
        "newer": "newer Edgewise",
        "huge": "16 MB",
        "empty": "not an Edgewise",
        "missing": "no such file",
        "folder": "not a file",
        "pipe": "not a file",
    }.items():
        with pytest.raises(ProcedureError, match=f"{name}”.*{cause}"):
            call("co-occurrence", image, layer, model_file=as_file(tmp_path / name))
    assert not image.is_dirty()


def test_saving_replaces_a_file_whole_or_not_at_all(tmp_path):
    path, twin, link = tmp_path / "a.model", tmp_path / "twin", tmp_path / "link"
    path.write_text("old")
    twin.hardlink_to(path)
    link.symlink_to(path)
    image, layer = new_image(np.zeros((20, 20, 4)))
    with pytest.raises(ProcedureError, match="transparent"):
        call("learn", image, layer, model_file=as_file(path))
    assert path.read_text() == "old"

    image, layer = new_image(TEXTURES)
    with pytest.raises(ProcedureError, match=r"Could not save.*no such file or folder"):
        call("learn", image, layer, model_file=as_file(tmp_path / "nowhere" / "a.model"))
    assert call("learn", image, layer, model_file=as_file(link)) == path.read_text()
    assert twin.read_text() == "old", "the old file was written to"


def test_the_largest_model_survives_in_an_xcf(tmp_path):
    image, layer = new_image(data.astronaut() / 255)
    select(image, 0, 0, 400, 512)
    call("co-occurrence", image, layer, clusters=256, iterations=1)
    assert len(layer.get_filters()[0].get_config().get_property("model")) > 300_000
    Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, as_file(tmp_path / "a.xcf"), None)
    reopened = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(tmp_path / "a.xcf"))
    assert np.array_equal(shown(reopened), shown(image))


def test_an_xcf_of_the_first_release_opens_whole():
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, as_file(DATA / "version-1.xcf"))
    (live,) = image.get_layers()[0].get_filters()
    saved = {"radius": 5, "iterations": 2, "clusters": 6, "softness": 0.75, "selectivity": 0.625}
    saved |= {"learn-radius": 3, "rolling": True}
    assert {name: live.get_config().get_property(name) for name in saved} == saved
    assert np.abs(shown(image) - io.imread(DATA / "version-1.png")[..., :3] / 255).max() < 2 / 255
