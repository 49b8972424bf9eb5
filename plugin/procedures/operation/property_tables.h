// SPDX-License-Identifier: LGPL-3.0-or-later
// The property tables of the operations that procedures front, compiled into the plug-in. GIMP
// caches a procedure's arguments, so they must not depend on whether GEGL has loaded the module.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace edgewise {

struct Choice {
  const char* nick;
  const char* label;
};

struct Property {
  enum class Kind : uint8_t { kBoolean, kInteger, kDouble, kChoice, kText };

  const char* name;  // with underscores
  const char* label;
  Kind kind;
  double fallback = 0;  // the default; of a choice, its number
  double least = 0;
  double most = 0;
  const char* help = nullptr;
  std::vector<Choice> choices = {};  // NOLINT(*-member-init): most leave it out
};

// Both names are as GEGL has them.
Property find_property(std::string_view operation, std::string_view name);

}  // namespace edgewise
