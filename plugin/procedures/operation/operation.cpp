// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/operation/operation.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace edgewise {
namespace {

// A length of 0 means "measure it", and so must stay 0, as others must not become it.
int reduced_length(int length, int factor, GParamSpec* /*spec*/) {
  return length <= 0 ? length / factor
                     : std::max(1, static_cast<int>(std::lround(1.0 * length / factor)));
}

double reduced_length(double length, int factor, GParamSpec* spec) {
  return std::max(length / factor, G_PARAM_SPEC_DOUBLE(spec)->minimum);
}

void set_values(GeglNode* node, const SettingValues& values, int factor) {
  for (const auto& item : values) {
    const char* name = item.first.c_str();
    GParamSpec* spec = gegl_node_find_property(node, name);
    const bool is_length =
        g_strcmp0(gegl_param_spec_get_property_key(spec, "unit"), "pixel-distance") == 0;
    std::visit(
        [&](auto value) {
          gegl_node_set(node, name, is_length ? reduced_length(value, factor, spec) : value,
                        nullptr);
        },
        item.second);
  }
}

std::string key_of(const SettingValues& values) {
  std::string key;
  for (const auto& item : values) {
    const double number =
        std::visit([](auto value) { return static_cast<double>(value); }, item.second);
    key += std::to_string(std::bit_cast<uint64_t>(number)) + ' ';
  }
  return key;
}

// The operation would study again if it got new pixels, even equal ones.
void renew(Pixels& pixels, std::string& key, const Pad& pad, int factor) {
  if (const std::string wanted = pad.key + std::to_string(factor); key != wanted) {
    pixels = pad.at ? pad.at(factor) : Pixels();
    key = wanted;
  }
}

}  // namespace

Pad::Pad(const Pixels& pixels)
    : key(pixels.key()), at([pixels](int factor) { return pixels.reduced(factor); }) {}

Lesson Lesson::known(const std::string& model) {
  return {"known " + model, [model](const StopFlag*) { return model; }};
}

Operation::Operation(const Call& call, const OperationSettings& settings)
    : call_(call), settings_(settings), full_(settings.operation), draft_(settings.operation) {}

Plan Operation::plan(Recipe recipe) {
  recipe.values.merge(settings_.read(call_.config));
  return {.key = recipe.photo.key() + (recipe.input ? recipe.input->key : "") + '/' +
                 recipe.aux.key + '/' + key_of(recipe.values) +
                 (recipe.lesson ? recipe.lesson->key : ""),
          .photo = recipe.photo,
          .shows = recipe.shows,
          .is_delivered = recipe.use != Recipe::Use::kPreviewOnly,
          .start = [this, recipe](int factor, const StopFlag* stop) {
            return start(recipe, factor, stop);
          }};
}

const std::string& Operation::model(const Lesson& lesson, const StopFlag* stop) {
  if (lesson_key_ != lesson.key) {
    model_ = lesson.learn(stop);
    lesson_key_ = lesson.key;
  }
  return model_;
}

Renderer Operation::start(const Recipe& recipe, int factor, const StopFlag* stop) {
  Run& run = factor == 1 ? full_ : draft_;
  if (recipe.lesson) {
    gegl_node_set(run.operation.node(), "model", model(*recipe.lesson, stop).c_str(), nullptr);
  }
  set_values(run.operation.node(), recipe.values, factor);
  renew(run.input, run.input_key, recipe.input.value_or(recipe.photo), factor);
  renew(run.aux, run.aux_key, recipe.aux, factor);
  run.operation.connect(run.input.buffer(), run.aux.buffer());
  Renderer renderer = run.operation.renderer(stop);
  if (recipe.use != Recipe::Use::kNewPixels && recipe.shows == Shows::kPicture) {
    renderer.format = recipe.photo.stored_format();
  }
  return renderer;
}

}  // namespace edgewise
