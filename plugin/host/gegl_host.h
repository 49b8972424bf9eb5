// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <babl/babl.h>

#include "image/host.h"

namespace edgewise {

// Lends the core GEGL's threads, so that GIMP's setting holds, and GEGL's buffers.
Host gegl_host(const Babl* working_format);

}  // namespace edgewise
