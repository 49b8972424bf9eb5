# SPDX-License-Identifier: LGPL-3.0-or-later
"""GIMP with the module missing, out of GEGL's sight, or there twice."""

import json
import os
import shutil
from pathlib import Path

import pytest

from support.gimp_process import run_in_gimp
from support.gui import run_with_windows

MODULE = Path(os.environ["GEGL_PATH"], "edgewise.so")
PLUG_IN = Path(os.environ["GIMP3_DIRECTORY"], "plug-ins", "edgewise", "edgewise")
LOADER = Path(os.environ["EDGEWISE_BUILD"], "plugin", "loader", "libedgewise-loader.so")
TESTS = Path(__file__).parents[1]
SCRIPT = (
    f"import runpy, sys; sys.path.append({str(TESTS)!r}); runpy.run_path({__file__!r})['inside']()"
)


def inside():
    from support import gimp_images as gimp
    from support.pictures import contrast, two_textures

    pdb = gimp.Gimp.get_pdb()
    facts = {"report": gimp.call("about"), "arguments": {}, "runs": []}
    for name in pdb.query_procedures("^plug-in-edgewise-", *[".*"] * 7):
        arguments = pdb.lookup_procedure(name).get_arguments()
        facts["arguments"][name] = [
            (a.name, a.blurb, str(a.get_default_value() or None)) for a in arguments
        ]
    for merge in (False, True):
        image, layer = gimp.new_image(two_textures())
        gimp.select(image, 10, 10, 40, 40)
        try:
            gimp.call("smooth-texture", image, layer, merge=merge)
        except gimp.ProcedureError as error:
            facts["runs"].append(str(error))
            continue
        is_smooth = [contrast(p[:, :190]) < 0.01 for p in (gimp.shown(image), gimp.stored(layer))]
        facts["runs"].append([*map(bool, is_smooth), len(layer.get_filters())])
    print(f"FACTS {json.dumps(facts)}", flush=True)


def facts_in(output):
    assert "FACTS " in output, output
    assert "CRITICAL" not in output.split("FACTS ")[0], output
    return json.loads(output.split("FACTS ")[1].splitlines()[0])


@pytest.fixture
def profile(tmp_path):
    """The variables of a GIMP that has the plug-in, and whose GEGL_PATH lacks the module."""
    folder = tmp_path / "profile"
    (folder / "plug-ins" / "edgewise" / "gegl").mkdir(parents=True)
    shutil.copy(PLUG_IN, folder / "plug-ins" / "edgewise")
    shutil.copytree(MODULE.parent, tmp_path / "gegl", True, shutil.ignore_patterns(MODULE.name))
    if (listing := Path(os.environ["GIMP3_DIRECTORY"], "pluginrc")).exists():  # it saves seconds
        shutil.copy(listing, folder)
    return {"GIMP3_DIRECTORY": str(folder), "GEGL_PATH": str(tmp_path / "gegl")}


def add_module(profile):
    shutil.copy(MODULE, Path(profile["GIMP3_DIRECTORY"], "plug-ins/edgewise/gegl"))


def test_a_start_without_the_module_does_no_lasting_harm(profile):
    without = facts_in(run_in_gimp(SCRIPT, **profile))
    assert "Install Edgewise again" in without["report"]
    assert all("has not loaded the module" in run for run in without["runs"])
    shutil.copy(MODULE, profile["GEGL_PATH"])
    back = facts_in(run_in_gimp(SCRIPT, **profile))
    assert back["runs"] == [[True, False, 1], [True, True, 0]]
    assert back["arguments"] == without["arguments"]
    assert "keep-fine" in str(without["arguments"])
    for fact in ("GIMP 3.", "Instruction set: ", "Live filters: yes", "Self-test: passed"):
        assert fact in back["report"]


def test_batch_mode_works_where_gegl_path_hides_the_module(profile):
    add_module(profile)
    output = run_in_gimp(SCRIPT, **profile)
    assert facts_in(output)["runs"] == [[True, False, 0], [True, True, 0]]
    assert output.count("the result is a new layer") == 1


def test_the_loader_brings_live_filters_where_gegl_path_hides_the_module(profile, tmp_path):
    add_module(profile)
    (modules := Path(profile["GIMP3_DIRECTORY"], "modules")).mkdir()
    shutil.copy(LOADER, modules)
    facts = facts_in(run_with_windows(SCRIPT, tmp_path, **profile))
    assert facts["runs"] == [[True, False, 1], [True, True, 0]]


def test_two_copies_give_one_message(profile, tmp_path):
    (tmp_path / "more").mkdir()
    for folder in (profile["GEGL_PATH"], tmp_path / "more"):
        shutil.copy(MODULE, folder)
    profile["GEGL_PATH"] += f":{tmp_path}/more"
    output = run_in_gimp(SCRIPT, **profile)
    assert facts_in(output)["runs"] == [[True, False, 1], [True, True, 0]]
    assert output.split("FACTS")[0].count("installed twice") == 1


def test_a_module_of_another_version_is_named(profile):
    projects = (LOADER.parents[2] / "meson-info/intro-projectinfo.json").read_text()
    version = json.loads(projects)["version"].encode()
    other = MODULE.read_bytes().replace(version + b"\0", b"9" + version[1:] + b"\0")
    Path(profile["GEGL_PATH"], MODULE.name).write_bytes(other)
    for run in facts_in(run_in_gimp(SCRIPT, **profile))["runs"]:
        assert f"its module has 9{version[1:].decode()}" in run


def test_the_graphics_card_switch_is_remembered_and_measures(tmp_path):
    def printed(*calls):
        script = (
            f"import sys; sys.path.append({str(TESTS)!r}); from support.gimp_images import call"
        )
        script += "".join(f"; print(call({arguments}), flush=True)" for arguments in calls)
        return run_in_gimp(script, XDG_CONFIG_HOME=str(tmp_path))

    assert printed("'graphics-card', enabled=True").count("and right on the device") == 2
    before, _, after = printed("'about'", "'graphics-card'").partition("Self-test")
    assert "switch: on" in before
    assert "switch: off" in after
