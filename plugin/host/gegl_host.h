// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <babl/babl.h>

#include "host/stop_flag.h"
#include "image/host.h"

namespace edgewise {

// Lends the core GEGL's threads, so that GIMP's setting holds, and GEGL's buffers. Its loops
// throw Stopped once `stop` is raised.
Host gegl_host(const Babl* working_format, const StopFlag* stop = nullptr);

}  // namespace edgewise
