// SPDX-License-Identifier: LGPL-3.0-or-later
// Follows the codes of a JPEG's scans (ITU-T T.81, annexes F and G), and computes no pixel. A JPEG
// has no checksum, and GIMP's loader only prints what libjpeg has against a file.
#pragma once

#include <optional>

#include "procedures/batch/formats/bytes.h"

namespace edgewise::batch::jpeg {

// Throws if the codes do not give just the picture's blocks, or if those are too many.
// If the picture is whole and only its end marker is missing, gives the place for that.
std::optional<size_t> check_scans(Bytes file);

}  // namespace edgewise::batch::jpeg
