// SPDX-License-Identifier: LGPL-3.0-or-later
// A procedure takes its settings from the property table of the operation that it fronts.
#pragma once

#include <libgimp/gimp.h>

#include <map>
#include <span>
#include <string>
#include <type_traits>
#include <variant>

namespace edgewise {

// By a property's name. Booleans and enums are integers.
using SettingValues = std::map<std::string, std::variant<int, double>>;

struct OperationSettings {
  // Adds an argument for each property.
  void add_to(GimpProcedure* procedure) const;

  // Gives the operation's name, or throws if GEGL has not loaded it.
  const char* required_operation() const;  // NOLINT(*-nodiscard): the check alone is of use

  [[nodiscard]] SettingValues read(GimpProcedureConfig* config) const;

  // Sets the properties to the arguments.
  void copy(GimpProcedureConfig* config, GimpDrawableFilter* filter) const;

  template <class Number>
  [[nodiscard]] Number default_of(const char* name) const {
    GParamSpec* spec = gegl_operation_find_property(operation, name);
    if constexpr (std::is_integral_v<Number>) {
      return G_PARAM_SPEC_INT(spec)->default_value;
    } else {
      return G_PARAM_SPEC_DOUBLE(spec)->default_value;
    }
  }

  const char* operation;
  std::span<const char* const> properties;  // scripts may rely on the order: add only at the end
};

}  // namespace edgewise
