// SPDX-License-Identifier: LGPL-3.0-or-later
// The property table of both guided filters. gegl-op.h includes it many times.

// clang-format off
property_int (radius, _("Radius"), 8)
  description (_("How large the details are that can be smoothed away. On a 24 MP photo, start from 40."))
  value_range (1, 256)
  ui_gamma (2.0)
  ui_meta ("unit", "pixel-distance")

property_double (smoothing, _("Smoothing"), EDGEWISE_DEFAULT_SMOOTHING)
  description (_("Contrast below this is smoothed, and edges well above it stay. 1 is the step from black to white."))
  value_range (0.001, 10.0)
  ui_range (0.001, 0.5)
  ui_gamma (2.0)
  ui_steps (0.005, 0.05)
  ui_digits (3)

property_enum (guide, _("Find edges in"), edgewise::GuideChoice, edgewise::guide_choice, edgewise::kGuideColor)
  description (_("Color keeps the most edges. Luminance also smooths color noise and blotches."))

property_int (subsample, _("Subsample"), 1)
  description (_("Find the edges on an image this many times smaller. This is faster for a large radius, and smooths fine detail more."))
  value_range (1, 16)

EDGEWISE_DEVICE_PROPERTY
    // clang-format on
