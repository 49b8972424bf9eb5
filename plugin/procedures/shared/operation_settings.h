// A procedure takes its settings from the property table of the operation that it fronts.
#pragma once

#include <libgimp/gimp.h>

#include <span>

namespace edgewise {

struct OperationSettings {
  // Adds an argument for each property.
  void add_to(GimpProcedure* procedure) const;

  // Throws if GEGL has not loaded the operation.
  void require_operation() const;

  // Calls set(name, value) for each of the arguments in `config`.
  template <class Set>
  void for_each(GimpProcedureConfig* config, const Set& set) const {
    for (const char* name : properties) {
      GValue value = G_VALUE_INIT;
      g_object_get_property(G_OBJECT(config), name, &value);
      set(name, &value);
      g_value_unset(&value);
    }
  }

  const char* operation;
  std::span<const char* const> properties;  // scripts may rely on the order: add only at the end
};

}  // namespace edgewise
