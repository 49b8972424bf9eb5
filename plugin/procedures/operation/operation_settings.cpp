// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/operation/operation_settings.h"

#include <gegl.h>

#include <algorithm>

#include "procedures/call/procedure.h"

namespace edgewise {
namespace {

void copy_property(gpointer from, gpointer to, const char* name) {
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(from), name, &value);
  g_object_set_property(G_OBJECT(to), name, &value);
  g_value_unset(&value);
}

}  // namespace

void OperationSettings::add_to(GimpProcedure* procedure) const {
  for (const char* name : properties) {
    const Property p = find_property(operation, name);
    const auto whole = [](double number) { return static_cast<int>(number); };
    if (p.kind == Property::Kind::kInteger) {
      gimp_procedure_add_int_argument(procedure, name, p.label, p.help, whole(p.least),
                                      whole(p.most), whole(p.fallback), G_PARAM_READWRITE);
    } else if (p.kind == Property::Kind::kDouble) {
      gimp_procedure_add_double_argument(procedure, name, p.label, p.help, p.least, p.most,
                                         p.fallback, G_PARAM_READWRITE);
    } else if (p.kind == Property::Kind::kChoice) {
      GimpChoice* choice = gimp_choice_new();
      for (int i = 0; i < std::ssize(p.choices); ++i) {
        gimp_choice_add(choice, p.choices[i].nick, i, p.choices[i].label, nullptr);
      }
      gimp_procedure_add_choice_argument(procedure, name, p.label, p.help, choice,
                                         p.choices[whole(p.fallback)].nick, G_PARAM_READWRITE);
    } else {
      gimp_procedure_add_boolean_argument(procedure, name, p.label, p.help, whole(p.fallback),
                                          G_PARAM_READWRITE);
    }
  }
}

SettingValues OperationSettings::read(GimpProcedureConfig* config) const {
  SettingValues values;
  for (const char* name : properties) {
    GParamSpec* spec = gegl_operation_find_property(operation, name);
    if (G_IS_PARAM_SPEC_ENUM(spec)) {
      values[name] = gimp_procedure_config_get_choice_id(config, name);
    } else if (spec->value_type == G_TYPE_DOUBLE) {
      values[name] = argument<double>(config, name);
    } else {
      values[name] = argument<int>(config, name);
    }
  }
  return values;
}

void OperationSettings::copy(GimpProcedureConfig* config, GimpDrawableFilter* filter) const {
  for (const char* name : properties) {
    copy_property(config, gimp_drawable_filter_get_config(filter), name);
  }
}

void OperationSettings::take_from(GimpDrawableFilter* filter, GimpProcedureConfig* config,
                                  bool only_defaults) const {
  for (const auto& [name, value] : read(config)) {
    const double number = std::visit([](auto own) { return static_cast<double>(own); }, value);
    if (!only_defaults || number == default_of<double>(name.c_str())) {
      copy_property(gimp_drawable_filter_get_config(filter), config, name.c_str());
    }
  }
}

SavedSettings OperationSettings::save(GimpProcedureConfig* config) const {
  SavedSettings saved;
  for (const auto& [name, value] : read(config)) {
    if (find_property(operation, name).kind == Property::Kind::kChoice) {
      saved.emplace_back(name, text_argument(config, name.c_str()));
    } else {
      saved.emplace_back(
          name,
          std::visit([](auto own) { return shortest_decimal(static_cast<float>(own)); }, value));
    }
  }
  return saved;
}

void OperationSettings::load(const SavedSettings& saved, GimpProcedureConfig* config) const {
  for (const auto& [name, text] : saved) {
    if (std::ranges::count(properties, name) == 0) {
      continue;  // a later release may have more
    }
    const Property p = find_property(operation, name);
    char* end = nullptr;
    const double number = g_ascii_strtod(text.c_str(), &end);
    const bool is_in_range = *end == '\0' && number >= p.least && number <= p.most;
    if (p.kind == Property::Kind::kChoice &&
        std::ranges::count(p.choices, text, &Choice::nick) > 0) {
      g_object_set(config, name.c_str(), text.c_str(), nullptr);
    } else if (p.kind == Property::Kind::kDouble && is_in_range) {
      g_object_set(config, name.c_str(), number, nullptr);
    } else if (p.kind == Property::Kind::kInteger && is_in_range) {
      g_object_set(config, name.c_str(), static_cast<int>(number), nullptr);
    } else {
      throw Error(translatable("The model is damaged: its setting “%s” has a wrong value."), name);
    }
  }
}

}  // namespace edgewise
