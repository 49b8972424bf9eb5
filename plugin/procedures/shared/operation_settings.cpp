#include "procedures/shared/operation_settings.h"

#include <gegl.h>

#include "error.h"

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
    } else {
      gimp_procedure_add_boolean_argument(procedure, name, label, help,
                                          G_PARAM_SPEC_BOOLEAN(spec)->default_value,
                                          G_PARAM_READWRITE);
    }
  }
}

void OperationSettings::require_operation() const {
  if (gegl_has_operation(operation) == 0) {
    throw Error(translatable("GEGL has not loaded %s. Install Edgewise again, with its GEGL "
                             "module, and restart GIMP."),
                operation);
  }
}

}  // namespace edgewise
