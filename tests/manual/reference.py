# SPDX-License-Identifier: LGPL-3.0-or-later
"""Prints the reference page."""

from support.gimp_images import Gimp
from support.graph import Gegl
from support.operations import OPERATIONS, choices_of, has_aux

HEAD = "\n| Name | Label | Values | Default | Effect |\n| --- | --- | --- | --- | --- |"


def values_and_default(spec):
    kind, default = spec.value_type.name, spec.get_default_value()
    if kind in ("gint", "gdouble"):
        return f"{spec.minimum:g} to {spec.maximum:g}", f"{default:g}"
    if kind == "gboolean":
        return "true, false", str(default).lower()
    if spec.value_type.fundamental.name == "GEnum":
        return ", ".join(
            f"`{name}`" for name, _ in choices_of(spec).values()
        ), f"`{default.value_nick}`"
    if spec.__gtype__.name == "GimpParamChoice":
        names = Gimp.param_spec_choice_get_choice(spec).list_nicks()
        return ", ".join(f"`{name}`" for name in names), f"`{default}`"
    return {"gchararray": "text", "GFile": "a file"}.get(
        kind, "a drawable"
    ), f"`{default}`" if default else ""


def print_table(specs):
    print(HEAD)
    for spec in specs:
        values, default = values_and_default(spec)
        cells = [f"`{spec.name}`", spec.nick.replace("_", ""), values, default, spec.blurb]
        print(f"| {' | '.join(cells)} |")


def inside():
    print("# Reference\n")
    print("`./dev manual` writes this page from the installed operations and procedures.")
    for name in OPERATIONS:
        second = " It takes a second image on `aux`." * has_aux(name)
        print(f"\n## {name}\n\n{Gegl.Operation.get_key(name, 'description')}.{second}")
        print_table(Gegl.Operation.list_properties(name))
    for name in sorted(Gimp.get_pdb().query_procedures("^plug-in-edgewise-", *[".*"] * 7)):
        procedure = Gimp.get_pdb().lookup_procedure(name)
        label = procedure.get_menu_label().replace("_", "").rstrip(".")
        results = ", ".join(f"`{spec.name}`" for spec in procedure.get_return_values())
        print(
            f"\n## {name}\n\n**{label}.** {procedure.get_blurb()}."
            + " It is in no menu." * (not procedure.get_menu_paths())
            + f" It returns {results}." * bool(results)
        )
        print_table(
            s for s in procedure.get_arguments() if s.name not in ("run-mode", "image", "drawables")
        )
