// SPDX-License-Identifier: LGPL-3.0-or-later
// Reads the tables through other definitions of the macros that gegl-op.h has for them.

#include "procedures/operation/property_tables.h"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <string>

#include "host/messages.h"
#include "operations/shared/device_property.h"

namespace edgewise {
namespace {

// An enum's type is named in snake case where it is declared, and again by its property.
struct Enum {
  std::vector<std::string_view> symbols;
  std::vector<Choice> choices;
};

class Table {
 public:
  Table() {
    start_enum("edgewise::device_choice");
    for (const GEnumValue& value : device_choices()) {
      add_choice("", value.value_nick, value.value_name);
    }
  }

  void start_enum(const char* type) { last_enum_ = &enums_[type]; }
  void add_choice(const char* symbol, const char* nick, const char* label) {
    last_enum_->symbols.emplace_back(symbol);
    last_enum_->choices.push_back({nick, label});
  }
  void add_enum(const char* name, const char* label, const char* type, std::string_view fallback) {
    const Enum& values = enums_.at(type);
    const auto found = std::ranges::find(values.symbols, fallback);
    properties.push_back({.name = name,
                          .label = label,
                          .kind = Property::Kind::kChoice,
                          .fallback = found == values.symbols.end()
                                          ? 0
                                          : static_cast<double>(found - values.symbols.begin()),
                          .choices = values.choices});
  }
  void limit(double least, double most) {
    properties.back().least = least;
    properties.back().most = most;
  }

  std::vector<Property> properties;

 private:
  std::map<std::string_view, Enum> enums_;
  Enum* last_enum_ = nullptr;
};

// NOLINTBEGIN(*-identifier-naming,*-suspicious-include,*-function-size)
#define GEGL_PROPERTIES
#define EDGEWISE_ADD(name, label, kind, fallback) \
  table.properties.push_back({#name, label, Property::Kind::kind, fallback});
#define property_boolean(name, label, fallback) EDGEWISE_ADD(name, label, kBoolean, fallback)
#define property_int(name, label, fallback) EDGEWISE_ADD(name, label, kInteger, fallback)
#define property_double(name, label, fallback) EDGEWISE_ADD(name, label, kDouble, fallback)
#define property_string(name, label, fallback) EDGEWISE_ADD(name, label, kText, 0)
#define property_enum(name, label, Type, type, fallback) \
  table.add_enum(#name, label, #type, #fallback);
#define enum_start(type) table.start_enum(#type);
#define enum_value(symbol, nick, label) table.add_choice(#symbol, nick, _(label));
#define enum_end(Type)
#define description(text) table.properties.back().help = text;
#define value_range(least, most) table.limit(least, most);
#define ui_range(least, most)
#define ui_gamma(gamma)
#define ui_steps(small, big)
#define ui_digits(digits)
#define ui_meta(key, value)

Table table_of(std::string_view operation) {
  Table table;
  if (operation == "edgewise:background-effect") {
#include "operations/background_effect.cpp"
  } else if (operation == "edgewise:co-occurrence") {
#include "operations/co_occurrence.cpp"
  } else if (operation == "edgewise:flash-denoise") {
#include "operations/flash_denoise.cpp"
  } else if (operation == "edgewise:joint-upsample") {
#include "operations/joint_upsample.cpp"
  } else if (operation == "edgewise:lift-texture") {
#include "operations/lift_texture.cpp"
  } else if (operation == "edgewise:optical-flow") {
#include "operations/optical_flow.cpp"
  } else if (operation == "edgewise:recolor") {
#include "operations/recolor.cpp"
  } else if (operation == "edgewise:refine-mask") {
#include "operations/refine_mask.cpp"
  } else if (operation == "edgewise:retouch-skin") {
#include "operations/retouch_skin.cpp"
  } else if (operation == "edgewise:scribble-select") {
#include "operations/scribble_select.cpp"
  } else if (operation == "edgewise:select-texture") {
#include "operations/select_texture.cpp"
  } else if (operation == "edgewise:smooth-texture") {
#include "operations/smooth_texture.cpp"
  } else if (operation == "edgewise:stereo-depth") {
#include "operations/stereo_depth.cpp"
  }
  return table;
}
// NOLINTEND(*-identifier-naming,*-suspicious-include,*-function-size)

}  // namespace

Property find_property(std::string_view operation, std::string_view name) {
  std::string wanted(name);
  std::ranges::replace(wanted, '-', '_');
  for (const Property& property : table_of(operation).properties) {
    if (property.name == wanted) {
      return property;
    }
  }
  throw std::logic_error("no property " + wanted);
}

}  // namespace edgewise
