// SPDX-License-Identifier: LGPL-3.0-or-later
// An operation's settings as words like radius=6. They are only ever data.
#pragma once

#include <gegl.h>

#include <string>
#include <string_view>
#include <vector>

namespace edgewise::batch {

// Edgewise's operations with one input.
std::vector<std::string> one_input_operations();

// Throws unless it is one of those, and names them.
void check_operation(const std::string& operation);

// The properties that settings may name.
std::vector<GParamSpec*> settings_of(const char* operation);

template <class Value>
Value property_of(GeglNode* node, const char* name) {
  Value value{};
  gegl_node_get(node, name, &value, nullptr);
  return value;
}

// Throws at the first setting that is wrong, and says what would be right.
void apply_settings(std::string_view text, GeglNode* node);

// The settings that differ from their defaults.
std::string settings_text(GeglNode* node);

// Throws `message` about what was given, with what would be valid.
[[noreturn]] void refuse(const char* message, std::string_view given, const std::string& valid);
std::string listed(const std::vector<std::string>& words);

}  // namespace edgewise::batch
