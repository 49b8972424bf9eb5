#pragma once

#include <babl/babl.h>

#include "image/image.h"

namespace edgewise {

// The format in which pixels stored as `stored` are filtered: perceptual floats with alpha, in the
// same colour space, and grey for grey. `stored` may be null.
const Babl* working_format(const Babl* stored);

// The core's view of a working format.
ImageFormat describe_format(const Babl* working);

}  // namespace edgewise
