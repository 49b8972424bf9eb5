// SPDX-License-Identifier: LGPL-3.0-or-later
// The property table of the weighted median and mode. gegl-op.h includes it many times.

// clang-format off
property_int (radius, _("Radius"), 5)
  description (_("How large the specks and details are that can vanish. On a 24 MP photo, start from 20."))
  value_range (1, 64)
  ui_gamma (1.5)
  ui_meta ("unit", "pixel-distance")

property_double (smoothing, _("Smoothing"), 0.1)
  description (_("Shapes of less contrast than this vanish, and those well above it stay. 1 is the step from black to white."))
  value_range (0.001, 10.0)
  ui_range (0.01, 0.5)
  ui_gamma (2.0)
  ui_steps (0.005, 0.05)
  ui_digits (3)

property_enum (weights, _("Edge weights"), edgewise::WeightsChoice, edgewise::weights_choice, edgewise::kWeightsGuided)
  description (_("With guided weights, similar colors count even across a line. The domain transform stops at every edge."))

property_enum (models, _("Tone models"), edgewise::ModelsChoice, edgewise::models_choice, edgewise::kModelsAdaptive)
  description (_("How the tones around a pixel are summed up. Adaptive models are faster at the same accuracy."))

property_int (model_count, _("Number of models"), 0)
  description (_("More are slower and more exact. 0 takes 4 adaptive or 16 uniform models. Adaptive ones stop at 16."))
  value_range (0, 64)
  ui_meta ("automatic", "0")
    // clang-format on
