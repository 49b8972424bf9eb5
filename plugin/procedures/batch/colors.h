// SPDX-License-Identifier: LGPL-3.0-or-later
// The colours that GIMP's loaders overlook, and that its exporters clip.
#pragma once

#include <libgimp/gimp.h>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {

// Gives the image a profile for the space. Gives false if we have none for it.
bool give_profile(GimpImage* image, const CodedSpace& space);

// Whether a pixel lies outside sRGB.
bool exceeds_srgb(GimpDrawable* drawable);

}  // namespace edgewise::batch
