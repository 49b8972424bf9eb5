// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/call/procedure.h"

#include "base/error.h"
#include "host/messages.h"
#include "procedures/call/installation.h"

namespace edgewise {
namespace {

GimpDrawable* the_drawable(GimpImage* image, GimpDrawable** drawables, Takes takes) {
  if (takes == Takes::kNoImage) {
    return nullptr;
  }
  if (drawables == nullptr || drawables[0] == nullptr ||
      (takes == Takes::kOneDrawable && drawables[1] != nullptr)) {
    throw Error(translatable("Select exactly one layer."));
  }
  if (gimp_item_get_image(GIMP_ITEM(drawables[0])) != image) {
    throw Error(translatable("The layer belongs to another image."));
  }
  return drawables[0];
}

void set(GValue* value, const std::string& text) { g_value_set_string(value, text.c_str()); }
void set(GValue* value, int number) { g_value_set_int(value, number); }
void set(GValue* value, GimpLayer* layer) { g_value_set_object(value, layer); }

GimpValueArray* run_definition(const Procedure& definition, const Call& call) {
  if (definition.needs_module) {
    require_module();
  }
  try {
    const Results results = definition.run(call);
    GimpValueArray* values =
        gimp_procedure_new_return_values(call.procedure, GIMP_PDB_SUCCESS, nullptr);
    for (int i = 0; i < std::ssize(results); ++i) {
      std::visit([&](const auto& result) { set(gimp_value_array_index(values, i + 1), result); },
                 results[i]);
    }
    return values;
  } catch (const Cancelled&) {
    return gimp_procedure_new_return_values(call.procedure, GIMP_PDB_CANCEL, nullptr);
  }
}

GimpValueArray* run(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image,
                    GimpDrawable** drawables, GimpProcedureConfig* config, gpointer data) {
  // A failed call into GIMP is reported once, by us, rather than by GIMP as well.
  gimp_plug_in_set_pdb_error_handler(gimp_procedure_get_plug_in(procedure),
                                     GIMP_PDB_ERROR_HANDLER_PLUGIN);
  const Procedure& definition = *static_cast<const Procedure*>(data);
  GimpValueArray* values = nullptr;
  guarded(
      [&] {
        values = run_definition(
            definition,
            {procedure, mode, image, the_drawable(image, drawables, definition.takes), config});
      },
      [&](const char* text) {
        values = gimp_procedure_new_return_values(procedure, GIMP_PDB_EXECUTION_ERROR,
                                                  g_error_new_literal(GIMP_PLUG_IN_ERROR, 0, text));
      });
  return values;
}

GimpValueArray* run_without_image(GimpProcedure* procedure, GimpProcedureConfig* config,
                                  gpointer data) {
  return run(procedure, argument<GimpRunMode>(config, "run-mode"), nullptr, nullptr, config, data);
}

}  // namespace

GimpProcedure* create_procedure(GimpPlugIn* plug_in, const Procedure& definition) {
  auto* copy = new Procedure(definition);
  const auto destroy = [](gpointer data) { delete static_cast<Procedure*>(data); };
  GimpProcedure* procedure = nullptr;
  if (definition.takes == Takes::kNoImage) {
    procedure = gimp_procedure_new(plug_in, definition.name, GIMP_PDB_PROC_TYPE_PLUGIN,
                                   run_without_image, copy, destroy);
    gimp_procedure_add_enum_argument(procedure, "run-mode", _("Run mode"),
                                     _("Whether to show a dialog"), GIMP_TYPE_RUN_MODE,
                                     GIMP_RUN_NONINTERACTIVE, G_PARAM_READWRITE);
    gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_ALWAYS);
  } else {
    procedure = gimp_image_procedure_new(plug_in, definition.name, GIMP_PDB_PROC_TYPE_PLUGIN, run,
                                         copy, destroy);
    gimp_procedure_set_image_types(procedure, "RGB*, GRAY*");
    gimp_procedure_set_sensitivity_mask(
        procedure,
        GIMP_PROCEDURE_SENSITIVE_DRAWABLE |
            (definition.takes == Takes::kAnyDrawables ? GIMP_PROCEDURE_SENSITIVE_DRAWABLES : 0));
  }
  gimp_procedure_set_attribution(procedure, "Edgewise", "Edgewise", "2026");
  definition.describe(procedure);
  if (definition.menu) {
    gimp_procedure_add_menu_path(procedure, menu_path(*definition.menu));
  }
  if (definition.menu == Menu::kSelect || definition.menu == Menu::kCutOut) {
    gimp_procedure_add_menu_path(procedure, "<Image>/Select");
  }
  return procedure;
}

std::string text_argument(GimpProcedureConfig* config, const char* name) {
  const Allocated<char> text(argument<char*>(config, name));
  return text ? text.get() : "";
}

void check_last_call() {
  if (gimp_pdb_get_last_status(gimp_get_pdb()) != GIMP_PDB_SUCCESS) {
    throw Error("%s", gimp_pdb_get_last_error(gimp_get_pdb()));
  }
}

}  // namespace edgewise
