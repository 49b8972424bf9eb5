// SPDX-License-Identifier: LGPL-3.0-or-later
// A slider whose 0 means that the tool chooses the value.
#pragma once

#include <gtk/gtk.h>

namespace edgewise {

// The slider then reads "automatic" in place of 0.
void show_zero_as_automatic(GtkWidget* slider);

// Adds the value that was chosen to that word. 0 is for none.
void show_chosen_value(GtkWidget* slider, int value);

}  // namespace edgewise
