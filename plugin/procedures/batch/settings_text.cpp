// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/settings_text.h"

#include <algorithm>
#include <charconv>
#include <span>

#include "error.h"
#include "host/messages.h"
#include "host/owned.h"

namespace edgewise::batch {
namespace {

std::string listed(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) {
    text += (text.empty() ? "" : ", ") + word;
  }
  return text;
}

[[noreturn]] void refuse(const char* message, std::string_view given, const std::string& valid) {
  const Allocated<char> printable(g_utf8_make_valid(std::string(given.substr(0, 80)).c_str(), -1));
  throw Error("%s", Error(message, printable.get()).format(_(message)) + ' ' +
                        Error("", valid).format(_("Valid are: %s.")));
}

template <class Number>
std::string as_text(Number number) {
  std::string digits(32, '\0');
  digits.resize(std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr -
                digits.data());
  return digits;
}

constexpr const char* kWrongValue = translatable("The setting “%s” has a wrong value.");

template <class Spec>
auto parse_number(std::string_view word, std::string_view text, const Spec* spec) {
  auto number = spec->minimum;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const bool in_range = number >= spec->minimum && number <= spec->maximum;
  if (error != std::errc() || end != text.data() + text.size() || !in_range) {
    refuse(kWrongValue, word, as_text(spec->minimum) + " … " + as_text(spec->maximum));
  }
  return number;
}

int parse_choice(std::string_view word, std::string_view text,
                 const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, text);
  if (found == choices.end()) {
    refuse(kWrongValue, word, listed(choices));
  }
  return static_cast<int>(found - choices.begin());
}

void apply_word(std::string_view word, GeglNode* node) {
  guint count = 0;
  const Allocated<GParamSpec*> specs(
      gegl_operation_list_properties(gegl_node_get_operation(node), &count));
  std::vector<std::string> names;
  for (GParamSpec* spec : std::span(specs.get(), count)) {
    if (spec->value_type != G_TYPE_STRING) {
      names.emplace_back(spec->name);
    }
  }
  const size_t equals = word.find('=');
  const std::string name(word.substr(0, equals));
  if (equals == std::string_view::npos || std::ranges::count(names, name) == 0) {
    refuse(translatable("“%s” is no setting of this operation. Write each as name=value."), word,
           listed(names));
  }
  const std::string_view text = word.substr(equals + 1);
  GParamSpec* spec = gegl_node_find_property(node, name.c_str());
  if (spec->value_type == G_TYPE_INT) {
    gegl_node_set(node, spec->name, parse_number(word, text, G_PARAM_SPEC_INT(spec)), nullptr);
  } else if (spec->value_type == G_TYPE_DOUBLE) {
    gegl_node_set(node, spec->name, parse_number(word, text, G_PARAM_SPEC_DOUBLE(spec)), nullptr);
  } else if (spec->value_type == G_TYPE_BOOLEAN) {
    gegl_node_set(node, spec->name, parse_choice(word, text, {"false", "true"}), nullptr);
  } else {
    const GEnumClass* choices = G_PARAM_SPEC_ENUM(spec)->enum_class;
    std::vector<std::string> nicks;
    for (const GEnumValue& value : std::span(choices->values, choices->n_values)) {
      nicks.emplace_back(value.value_nick);
    }
    gegl_node_set(node, spec->name, choices->values[parse_choice(word, text, nicks)].value,
                  nullptr);
  }
}

}  // namespace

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

void apply_settings(std::string_view text, GeglNode* node) {
  constexpr std::string_view kSpace = " \t\r\n";
  if (text.starts_with("\xEF\xBB\xBF")) {  // as from a file that Windows saved
    text.remove_prefix(3);
  }
  for (size_t start = text.find_first_not_of(kSpace); start != std::string_view::npos;) {
    const size_t end = text.find_first_of(kSpace, start);
    apply_word(text.substr(start, end - start), node);
    start = text.find_first_not_of(kSpace, end);
  }
}

}  // namespace edgewise::batch
