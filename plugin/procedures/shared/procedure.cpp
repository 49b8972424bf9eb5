#include "procedures/shared/procedure.h"

#include "error.h"
#include "host/messages.h"

namespace edgewise {
namespace {

GimpDrawable* the_drawable(GimpImage* image, GimpDrawable** drawables) {
  if (drawables == nullptr || drawables[0] == nullptr || drawables[1] != nullptr) {
    throw Error(translatable("Select exactly one layer."));
  }
  if (gimp_item_get_image(GIMP_ITEM(drawables[0])) != image) {
    throw Error(translatable("The layer belongs to another image."));
  }
  return drawables[0];
}

GimpValueArray* run_definition(const Procedure& definition, const Call& call) {
  try {
    const std::optional<std::string> result = definition.run(call);
    GimpValueArray* values =
        gimp_procedure_new_return_values(call.procedure, GIMP_PDB_SUCCESS, nullptr);
    if (result) {
      g_value_set_string(gimp_value_array_index(values, 1), result->c_str());
    }
    return values;
  } catch (const Cancelled&) {
    return gimp_procedure_new_return_values(call.procedure, GIMP_PDB_CANCEL, nullptr);
  }
}

GimpValueArray* run(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image,
                    GimpDrawable** drawables, GimpProcedureConfig* config, gpointer definition) {
  // A failed call into GIMP is reported once, by us, rather than by GIMP as well.
  gimp_plug_in_set_pdb_error_handler(gimp_procedure_get_plug_in(procedure),
                                     GIMP_PDB_ERROR_HANDLER_PLUGIN);
  GimpValueArray* values = nullptr;
  guarded(
      [&] {
        values = run_definition(*static_cast<const Procedure*>(definition),
                                {procedure, mode, image, the_drawable(image, drawables), config});
      },
      [&](const char* text) {
        values = gimp_procedure_new_return_values(procedure, GIMP_PDB_EXECUTION_ERROR,
                                                  g_error_new_literal(GIMP_PLUG_IN_ERROR, 0, text));
      });
  return values;
}

}  // namespace

GimpProcedure* create_procedure(GimpPlugIn* plug_in, const Procedure& definition) {
  GimpProcedure* procedure = gimp_image_procedure_new(
      plug_in, definition.name, GIMP_PDB_PROC_TYPE_PLUGIN, run, new Procedure(definition),
      [](gpointer copy) { delete static_cast<Procedure*>(copy); });
  gimp_procedure_set_image_types(procedure, "RGB*, GRAY*");
  gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE);
  gimp_procedure_set_attribution(procedure, "Edgewise", "Edgewise", "2026");
  definition.describe(procedure);
  gimp_procedure_add_menu_path(procedure, "<Image>/Filters/Edgewise");
  return procedure;
}

void check_last_call() {
  if (gimp_pdb_get_last_status(gimp_get_pdb()) != GIMP_PDB_SUCCESS) {
    throw Error("%s", gimp_pdb_get_last_error(gimp_get_pdb()));
  }
}

}  // namespace edgewise
