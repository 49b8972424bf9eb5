// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <babl/babl.h>

#include "image/image.h"

namespace edgewise {

// The format in which pixels stored as `stored` are filtered: perceptual floats with alpha, in the
// same colour space, and grey for grey. `stored` may be null.
const Babl* working_format(const Babl* stored);

// For masks, depths and other data: linear grey with alpha.
const Babl* data_format();

// Grey or RGB floats with alpha that hold the stored values, whichever curve those are on.
const Babl* format_as_stored(const Babl* stored, int colors);

// The RGB working format that has the space of `working`, if that has colours.
const Babl* in_color(const Babl* working);

bool is_grey(const Babl* format);

// The core's view of a working format.
ImageFormat describe_format(const Babl* working);

}  // namespace edgewise
