// SPDX-License-Identifier: LGPL-3.0-or-later
// A procedure takes its settings from the property table of the operation that it fronts.
#pragma once

#include <libgimp/gimp.h>

#include <map>
#include <span>
#include <string>
#include <variant>

#include "procedures/shared/property_tables.h"

namespace edgewise {

// By a property's name. Booleans and enums are integers.
using SettingValues = std::map<std::string, std::variant<int, double>>;

struct OperationSettings {
  // Adds an argument for each property.
  void add_to(GimpProcedure* procedure) const;

  [[nodiscard]] SettingValues read(GimpProcedureConfig* config) const;

  // Sets the properties to the arguments.
  void copy(GimpProcedureConfig* config, GimpDrawableFilter* filter) const;

  template <class Number>
  [[nodiscard]] Number default_of(const char* name) const {
    return static_cast<Number>(find_property(operation, name).fallback);
  }

  const char* operation;
  std::span<const char* const> properties;  // scripts may rely on the order: add only at the end
};

}  // namespace edgewise
