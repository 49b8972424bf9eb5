// SPDX-License-Identifier: LGPL-3.0-or-later
// GIMP 3.2 draws text, vector and link layers itself, until they are rasterised. The plug-in is
// built for 3.0, so it looks up the functions for that as it runs.
#pragma once

#include <libgimp/gimp.h>

namespace edgewise {

// It is false in GIMP 3.0, whose own filters rasterise a text layer.
bool is_drawn_by_gimp(GimpItem* item);

// Text, in any version, that has not been rasterised.
bool is_editable_text(GimpItem* item);

// Does nothing to any other item.
void rasterize(GimpItem* item);

}  // namespace edgewise
