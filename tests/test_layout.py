# SPDX-License-Identifier: LGPL-3.0-or-later
"""Reads the includes, and fails on an arrow that points the wrong way."""

import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Each may use those before it.
TIERS = [
    *(f"core/{tier}" for tier in ("base", "image", "ops", "filters", "tools", "model")),
    "opencl",
    "plugin/host",
    "plugin/operations",
    "plugin/canvas",
    "plugin/network",
    "plugin/procedures",
]
# A tool may compose another whole tool. A block that several need belongs in ops.
COMPOSED = {
    "grain": r"region/(finder|grain|model|outline)\.h",
    "cutout": r"matte/measured_matte\.h|scribble/seeds\.h",
    "subject": r"scribble/(correction|results|seeds|spreading)\.h"
    r"|cutout/(edge|segmenter|subject_odds)\.h",
    "video": r"scribble/(results|seeds|spreading|stroke_reading)\.h|motion/flow\.h",
}


def sources(*folders):
    for folder in folders:
        for path in (ROOT / folder).rglob("*"):
            if path.suffix in (".h", ".cpp") and path.parent.name != "precompiled":
                yield path


def arrows():
    for path in sources("core", "opencl", "plugin"):
        for name in re.findall(r'^#include "(.*)"', path.read_text(), re.M):
            for base in (path.parent, ROOT / "core", ROOT / "plugin", ROOT):
                if (base / name).exists():
                    yield path.relative_to(ROOT), (base / name).relative_to(ROOT)
                    break


def tier_of(path):
    return next((i for i, tier in enumerate(TIERS) if path.is_relative_to(tier)), len(TIERS))


def is_allowed(user, used):
    if user.is_relative_to("core/tools") and used.is_relative_to("core/tools"):
        allowed = COMPOSED.get(user.parts[2], "")
        return user.parent == used.parent or bool(re.fullmatch(allowed, "/".join(used.parts[2:])))
    if user.is_relative_to("plugin/procedures") and tier_of(used) == TIERS.index(
        "plugin/operations"
    ):
        return user.stem == "property_tables"  # all others know an operation only by its name
    return tier_of(used) <= tier_of(user)


def test_every_include_points_down_the_tiers():
    found = list(arrows())
    assert len(found) > 1000
    assert [arrow for arrow in found if not is_allowed(*arrow)] == []


@pytest.mark.parametrize(
    ("user", "used"),
    [
        ("core/base/error.h", "core/image/rect.h"),
        ("core/ops/blur/gaussian.cpp", "core/filters/guided/engine.h"),
        ("core/tools/scribble/seeds.cpp", "core/tools/region/finder.h"),
        ("core/tools/grain/base.cpp", "core/tools/region/cells.h"),
        ("core/model/saved_model.cpp", "plugin/host/owned.h"),
        ("plugin/procedures/recolor.cpp", "plugin/operations/shared/filter.h"),
    ],
)
def test_a_wrong_arrow_is_refused(user, used):
    assert not is_allowed(Path(user), Path(used))


def test_no_folders_include_each_other():
    folders = graphlib.TopologicalSorter()
    for user, used in arrows():
        if user.parent != used.parent:
            folders.add(user.parent, used.parent)
    folders.prepare()  # names the cycle, if there is one


def test_the_core_lies_in_its_tiers_and_needs_only_the_standard_library_and_highway():
    for path in sources("core"):
        assert tier_of(path.relative_to(ROOT)) < len(TIERS)
        for name in re.findall(r"^#include <(.*)>", path.read_text(), re.M):
            assert re.fullmatch(r"\w+|hwy/.*", name), (path, name)
