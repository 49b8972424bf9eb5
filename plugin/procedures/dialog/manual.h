// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <gtk/gtk.h>

namespace edgewise {

// A Help button and F1 open the procedure's place in the manual that lies beside the plug-in. GIMP
// adds no Help of its own, because our procedures have no help ID.
void add_help(GtkDialog* dialog, const char* procedure);

}  // namespace edgewise
