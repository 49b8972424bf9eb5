// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/operation_settings.h"

#include <gegl.h>

#include "procedures/shared/procedure.h"

namespace edgewise {

void OperationSettings::add_to(GimpProcedure* procedure) const {
  for (const char* name : properties) {
    const Property p = find_property(operation, name);
    const auto whole = [](double number) { return static_cast<int>(number); };
    if (p.kind == Property::Kind::kInteger) {
      gimp_procedure_add_int_argument(procedure, name, p.label, p.help, whole(p.least),
                                      whole(p.most), whole(p.fallback), G_PARAM_READWRITE);
    } else if (p.kind == Property::Kind::kDouble) {
      gimp_procedure_add_double_argument(procedure, name, p.label, p.help, p.least, p.most,
                                         p.fallback, G_PARAM_READWRITE);
    } else if (p.kind == Property::Kind::kChoice) {
      GimpChoice* choice = gimp_choice_new();
      for (int i = 0; i < std::ssize(p.choices); ++i) {
        gimp_choice_add(choice, p.choices[i].nick, i, p.choices[i].label, nullptr);
      }
      gimp_procedure_add_choice_argument(procedure, name, p.label, p.help, choice,
                                         p.choices[whole(p.fallback)].nick, G_PARAM_READWRITE);
    } else {
      gimp_procedure_add_boolean_argument(procedure, name, p.label, p.help, whole(p.fallback),
                                          G_PARAM_READWRITE);
    }
  }
}

SettingValues OperationSettings::read(GimpProcedureConfig* config) const {
  SettingValues values;
  for (const char* name : properties) {
    GParamSpec* spec = gegl_operation_find_property(operation, name);
    if (G_IS_PARAM_SPEC_ENUM(spec)) {
      values[name] = gimp_procedure_config_get_choice_id(config, name);
    } else if (spec->value_type == G_TYPE_DOUBLE) {
      values[name] = argument<double>(config, name);
    } else {
      values[name] = argument<int>(config, name);
    }
  }
  return values;
}

void OperationSettings::copy(GimpProcedureConfig* config, GimpDrawableFilter* filter) const {
  for (const char* name : properties) {
    GValue value = G_VALUE_INIT;
    g_object_get_property(G_OBJECT(config), name, &value);
    g_object_set_property(G_OBJECT(gimp_drawable_filter_get_config(filter)), name, &value);
    g_value_unset(&value);
  }
}

}  // namespace edgewise
