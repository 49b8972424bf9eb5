// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/operation_settings.h"

#include <gegl.h>

#include "error.h"
#include "procedures/shared/procedure.h"

namespace edgewise {

void OperationSettings::add_to(GimpProcedure* procedure) const {
  if (gegl_has_operation(operation) == 0) {
    return;  // running the procedure will say so
  }
  for (const char* name : properties) {
    GParamSpec* spec = gegl_operation_find_property(operation, name);
    const char* label = g_param_spec_get_nick(spec);
    const char* help = g_param_spec_get_blurb(spec);
    if (spec->value_type == G_TYPE_INT) {
      const GParamSpecInt* number = G_PARAM_SPEC_INT(spec);
      gimp_procedure_add_int_argument(procedure, name, label, help, number->minimum,
                                      number->maximum, number->default_value, G_PARAM_READWRITE);
    } else if (spec->value_type == G_TYPE_DOUBLE) {
      const GParamSpecDouble* number = G_PARAM_SPEC_DOUBLE(spec);
      gimp_procedure_add_double_argument(procedure, name, label, help, number->minimum,
                                         number->maximum, number->default_value, G_PARAM_READWRITE);
    } else if (G_IS_PARAM_SPEC_ENUM(spec)) {
      const GParamSpecEnum* choices = G_PARAM_SPEC_ENUM(spec);
      GimpChoice* choice = gimp_choice_new();
      for (const GEnumValue& value :
           std::span(choices->enum_class->values, choices->enum_class->n_values)) {
        gimp_choice_add(choice, value.value_nick, value.value, value.value_name, nullptr);
      }
      gimp_procedure_add_choice_argument(
          procedure, name, label, help, choice,
          g_enum_get_value(choices->enum_class, choices->default_value)->value_nick,
          G_PARAM_READWRITE);
    } else {
      gimp_procedure_add_boolean_argument(procedure, name, label, help,
                                          G_PARAM_SPEC_BOOLEAN(spec)->default_value,
                                          G_PARAM_READWRITE);
    }
  }
}

const char* OperationSettings::required_operation() const {
  if (gegl_has_operation(operation) == 0) {
    throw Error(translatable("GEGL has not loaded %s. Install Edgewise again, with its GEGL "
                             "module, and restart GIMP."),
                operation);
  }
  return operation;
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
