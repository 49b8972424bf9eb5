// SPDX-License-Identifier: LGPL-3.0-or-later
// A procedure takes its settings from the property table of the operation that it fronts.
#pragma once

#include <libgimp/gimp.h>

#include <map>
#include <span>
#include <string>
#include <variant>

#include "base/model_words.h"
#include "procedures/operation/property_tables.h"

namespace edgewise {

// By a property's name. Booleans and enums are integers.
using SettingValues = std::map<std::string, std::variant<int, double>>;

struct OperationSettings {
  // Adds an argument for each property.
  void add_to(GimpProcedure* procedure) const;

  [[nodiscard]] SettingValues read(GimpProcedureConfig* config) const;

  // Sets the properties to the arguments.
  void copy(GimpProcedureConfig* config, GimpDrawableFilter* filter) const;

  // Sets the arguments to the properties. With `only_defaults`, those that were given stay.
  void take_from(GimpDrawableFilter* filter, GimpProcedureConfig* config, bool only_defaults) const;

  // The arguments as a model carries them, and back. Throws if a value does not suit its setting.
  [[nodiscard]] SavedSettings save(GimpProcedureConfig* config) const;
  void load(const SavedSettings& saved, GimpProcedureConfig* config) const;

  template <class Number>
  [[nodiscard]] Number default_of(const char* name) const {
    return static_cast<Number>(find_property(operation, name).fallback);
  }

  const char* operation;
  std::span<const char* const> properties;  // scripts may rely on the order: add only at the end
};

}  // namespace edgewise
