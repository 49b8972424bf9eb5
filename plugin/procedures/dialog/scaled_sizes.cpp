// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/dialog/scaled_sizes.h"

#include <algorithm>
#include <cmath>

#include "procedures/drawables/drawable_pixels.h"

namespace edgewise {
namespace {

constexpr const char* kScale = "size-scale";  // the one that the present size is for; 0 for none
constexpr int kWhole = 100;
constexpr int kLargestScale = 1'000'000;

int scale_of(GimpDrawable* layer, double suited_megapixels) {
  const double megapixels = static_cast<double>(place_on_canvas(layer).pixels()) / 1e6;
  return std::clamp(static_cast<int>(kWhole * std::sqrt(megapixels / suited_megapixels)), kWhole,
                    kLargestScale);
}

}  // namespace

void add_scale_argument(GimpProcedure* procedure) {
  gimp_procedure_add_int_aux_argument(procedure, kScale, kScale, nullptr, 0, kLargestScale, 0,
                                      G_PARAM_READWRITE);
}

void scale_to_layer(Dialog& dialog, GimpDrawable* layer, const char* name,
                    double suited_megapixels) {
  const int scale = scale_of(layer, suited_megapixels);
  dialog.on_change([config = dialog.config(), name, scale] {
    const int earlier = argument<int>(config, kScale);
    if (earlier == scale) {
      return;
    }
    const GParamSpecInt* spec =
        G_PARAM_SPEC_INT(g_object_class_find_property(G_OBJECT_GET_CLASS(config), name));
    double size = argument<int>(config, name);
    if (earlier != 0 || size == spec->default_value) {
      size = std::clamp<double>(std::round(size * scale / std::max(earlier, kWhole)), spec->minimum,
                                spec->maximum);
    }
    g_object_set(config, kScale, scale, name, static_cast<int>(size), nullptr);
  });
}

void take_size_as_scaled(GimpProcedureConfig* config, GimpDrawable* layer,
                         double suited_megapixels) {
  g_object_set(config, kScale, scale_of(layer, suited_megapixels), nullptr);
}

}  // namespace edgewise
