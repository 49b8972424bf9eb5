// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/settings_text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "base/error.h"
#include "host/messages.h"
#include "host/owned.h"

namespace edgewise::batch {
namespace {

constexpr std::string_view kSpace = " \t\r\n";
constexpr const char* kWrongValue = translatable("The setting “%s” has a wrong value.");

struct Setting {
  std::string_view whole;
  std::string name;
  std::string value;
};

// What a word processor or Windows makes of plain text is undone.
std::string tidied(std::string_view given) {
  std::string text(given);
  for (const auto& [odd, plain] : {std::pair<std::string_view, const char*>{"\xEF\xBB\xBF", " "},
                                   {"\xC2\xA0", " "},
                                   {"\xE2\x80\xAF", " "},
                                   {"\xE2\x88\x92", "-"},
                                   {"“", " "},
                                   {"”", " "},
                                   {"\"", " "},
                                   {"'", " "}}) {
    for (size_t at = text.find(odd); at != std::string::npos; at = text.find(odd, at)) {
      text.replace(at, odd.size(), plain);
    }
  }
  return text;
}

std::string as_nick(std::string_view word) {
  std::string nick(word);
  std::ranges::transform(nick, nick.begin(),
                         [](char c) { return c == '_' ? '-' : g_ascii_tolower(c); });
  return nick;
}

// A comma before a digit belongs to a number, and any other separates.
std::vector<Setting> split(std::string_view text) {
  std::vector<Setting> settings;
  size_t at = 0;
  const auto skip = [&](std::string_view set) {
    at = std::min(text.find_first_not_of(set, at), text.size());
  };
  const auto take_word = [&] {
    const size_t start = at;
    const auto is_decimal_comma = [&] {
      return text[at] == ',' && at + 1 < text.size() && g_ascii_isdigit(text[at + 1]);
    };
    while (at < text.size() &&
           (std::string_view(" \t\r\n=:;,").find(text[at]) == std::string_view::npos ||
            is_decimal_comma())) {
      ++at;
    }
    return as_nick(text.substr(start, at - start));
  };
  for (skip(" \t\r\n;,"); at < text.size(); skip(" \t\r\n;,")) {
    const size_t start = at;
    Setting& setting = settings.emplace_back(Setting{{}, take_word(), ""});
    setting.whole = text.substr(start, at - start);
    skip(kSpace);
    if (at == text.size() || (text[at] != '=' && text[at] != ':')) {
      setting.name.clear();
      break;
    }
    ++at;
    skip(kSpace);
    setting.value = take_word();
    setting.whole = text.substr(start, at - start);
  }
  return settings;
}

std::string as_text(double number) {
  std::array<char, G_ASCII_DTOSTR_BUF_SIZE> digits{};
  g_ascii_formatd(digits.data(), digits.size(), "%.15g", number);
  return digits.data();
}

double parse_number(const Setting& setting, double least, double most, bool is_whole) {
  std::string text = setting.value;
  if (g_regex_match_simple("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$", text.c_str(), G_REGEX_RAW, {}) != 0) {
    throw Error(
        translatable(
            "In “%s”, the comma could mark decimals or thousands. Write a point, or leave it out."),
        text);
  }
  std::ranges::replace(text, ',', '.');
  char* end = nullptr;
  const double number = g_ascii_strtod(text.c_str(), &end);
  const bool is_plain =
      !text.empty() && text.find_first_not_of("0123456789.e+-") == std::string::npos;
  if (!is_plain || *end != '\0' || number < least || number > most) {
    refuse(kWrongValue, setting.whole, as_text(least) + " … " + as_text(most));
  }
  if (is_whole && number != std::round(number)) {
    refuse(translatable("The setting “%s” needs a whole number."), setting.whole,
           as_text(least) + " … " + as_text(most));
  }
  return number;
}

int parse_choice(const Setting& setting, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, setting.value);
  if (found == choices.end()) {
    refuse(kWrongValue, setting.whole, listed(choices));
  }
  return static_cast<int>(found - choices.begin());
}

std::span<const GEnumValue> choices_of(GParamSpec* spec) {
  const GEnumClass* choices = G_PARAM_SPEC_ENUM(spec)->enum_class;
  return {choices->values, choices->n_values};
}

void apply(const Setting& setting, GeglNode* node) {
  std::vector<std::string> names;
  for (GParamSpec* spec : settings_of(gegl_node_get_operation(node))) {
    names.emplace_back(spec->name);
  }
  if (std::ranges::count(names, setting.name) == 0) {
    refuse(translatable("“%s” is no setting of this operation. Write each as name=value."),
           setting.whole, listed(names));
  }
  GParamSpec* spec = gegl_node_find_property(node, setting.name.c_str());
  if (spec->value_type == G_TYPE_INT) {
    const GParamSpecInt* range = G_PARAM_SPEC_INT(spec);
    gegl_node_set(node, spec->name,
                  static_cast<int>(parse_number(setting, range->minimum, range->maximum, true)),
                  nullptr);
  } else if (spec->value_type == G_TYPE_DOUBLE) {
    const GParamSpecDouble* range = G_PARAM_SPEC_DOUBLE(spec);
    gegl_node_set(node, spec->name, parse_number(setting, range->minimum, range->maximum, false),
                  nullptr);
  } else if (spec->value_type == G_TYPE_BOOLEAN) {
    gegl_node_set(node, spec->name,
                  parse_choice(setting, {"false", "true", "no", "yes", "off", "on", "0", "1"}) % 2,
                  nullptr);
  } else {
    std::vector<std::string> nicks;
    for (const GEnumValue& value : choices_of(spec)) {
      nicks.emplace_back(value.value_nick);
    }
    gegl_node_set(node, spec->name, choices_of(spec)[parse_choice(setting, nicks)].value, nullptr);
  }
}

std::string value_text(GeglNode* node, GParamSpec* spec) {
  if (spec->value_type == G_TYPE_DOUBLE) {
    return as_text(property_of<double>(node, spec->name));
  }
  const int value = property_of<int>(node, spec->name);
  if (G_IS_PARAM_SPEC_ENUM(spec)) {
    return std::ranges::find(choices_of(spec), value, &GEnumValue::value)->value_nick;
  }
  if (spec->value_type == G_TYPE_INT) {
    return std::to_string(value);
  }
  return value != 0 ? "true" : "false";
}

}  // namespace

std::string listed(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) {
    text += (text.empty() ? "" : ", ") + word;
  }
  return text;
}

void refuse(const char* message, std::string_view given, const std::string& valid) {
  const Allocated<char> printable(g_utf8_make_valid(std::string(given.substr(0, 80)).c_str(), -1));
  throw Error("%s", Error(message, printable.get()).format(_(message)) + ' ' +
                        Error("", valid).format(_("Valid are: %s.")));
}

std::vector<std::string> one_input_operations() {
  guint count = 0;
  const Allocated<char*> all(gegl_list_operations(&count));
  const Owned<GeglNode> graph(gegl_node_new());
  std::vector<std::string> names;
  for (const char* name : std::span(all.get(), count)) {
    if (std::string_view(name).starts_with("edgewise:") &&
        gegl_node_has_pad(gegl_node_create_child(graph.get(), name), "aux") == 0) {
      names.emplace_back(name);
    }
  }
  return names;
}

void check_operation(const std::string& operation) {
  if (const std::vector<std::string> valid = one_input_operations();
      std::ranges::count(valid, operation) == 0) {
    refuse(translatable("“%s” is no operation of Edgewise with one input."), operation,
           listed(valid));
  }
}

std::vector<GParamSpec*> settings_of(const char* operation) {
  guint count = 0;
  const Allocated<GParamSpec*> all(gegl_operation_list_properties(operation, &count));
  std::vector<GParamSpec*> specs(all.get(), all.get() + count);
  std::erase_if(specs, [](GParamSpec* spec) { return spec->value_type == G_TYPE_STRING; });
  return specs;
}

void apply_settings(std::string_view text, GeglNode* node) {
  const std::string plain = tidied(text);
  for (const Setting& setting : split(plain)) {
    apply(setting, node);
  }
}

std::string settings_text(GeglNode* node) {
  const Owned<GeglNode> graph(gegl_node_new());
  GeglNode* fresh = gegl_node_create_child(graph.get(), gegl_node_get_operation(node));
  std::string text;
  for (GParamSpec* spec : settings_of(gegl_node_get_operation(node))) {
    if (const std::string value = value_text(node, spec); value != value_text(fresh, spec)) {
      text += (text.empty() ? "" : " ") + (spec->name + ('=' + value));
    }
  }
  return text;
}

}  // namespace edgewise::batch
