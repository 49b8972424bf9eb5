// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <libgimp/gimpui.h>

namespace edgewise {

// A combo box of all open images' drawables, for a drawable argument. libgimp's own asks for a
// thumbnail of each, which is slow, and in GIMP 3.0.4 fails with more than 8 bits.
GtkWidget* new_drawable_list(GimpProcedureConfig* config, const char* name);

}  // namespace edgewise
