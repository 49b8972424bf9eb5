// SPDX-License-Identifier: LGPL-3.0-or-later
// The property table of the two cartoon operations, which differ in the default of the scale.
// It has no include guard, because gegl-op.h reads it several times.

// clang-format off
property_double (scale, _("Scale"), EDGEWISE_CARTOON_SCALE)
  description (_("Enlarges the whole effect. 1 suits a picture of 640 by 480. With 0 the drawing looks the same at any size."))
  value_range (0.0, 10.0)
  ui_steps (0.25, 1.0)
  ui_digits (2)

property_double (spatial_sigma, _("Smoothing size"), 3.0)
  description (_("How far colors are averaged, in pixels at scale 1."))
  value_range (0.1, 10.0)
  ui_steps (0.1, 1.0)
  ui_digits (1)

property_double (range_sigma, _("Color tolerance"), 4.25)
  description (_("Colors closer than this merge. 100 is the step from black to white."))
  value_range (0.1, 100.0)
  ui_range (1.0, 20.0)
  ui_steps (0.25, 1.0)
  ui_digits (2)

property_int (iterations, _("Flatness"), 4)
  description (_("How many times the colors are smoothed."))
  value_range (0, 10)

property_int (edge_iterations, _("Line cleanness"), 2)
  description (_("How many times the photo is smoothed before lines are found. More gives fewer stray lines."))
  value_range (0, 10)

property_double (edge_sigma, _("Line width"), 1.0)
  description (_("How wide the lines are, in pixels at scale 1."))
  value_range (0.1, 5.0)
  ui_range (0.5, 3.0)
  ui_steps (0.1, 0.5)
  ui_digits (2)

property_double (edge_sensitivity, _("Line sensitivity"), 0.98)
  description (_("Nearer to 1, fainter edges get a line. 0 draws none."))
  value_range (0.0, 1.0)
  ui_range (0.9, 1.0)
  ui_steps (0.002, 0.01)
  ui_digits (3)

property_double (edge_sharpness, _("Line hardness"), 2.0)
  description (_("Low values give soft, gray lines, and high ones hard, black lines."))
  value_range (0.0, 100.0)
  ui_range (0.0, 10.0)
  ui_steps (0.1, 1.0)
  ui_digits (2)

property_int (levels, _("Shades"), 8)
  description (_("The number of steps of lightness."))
  value_range (1, 100)
  ui_range (2, 20)

property_double (level_sharpness, _("Shade hardness"), 1.0)
  description (_("How abruptly one shade changes to the next."))
  value_range (0.0, 100.0)
  ui_range (0.2, 10.0)
  ui_gamma (2.0)
  ui_steps (0.1, 1.0)
  ui_digits (2)
    // clang-format on
