// SPDX-License-Identifier: LGPL-3.0-or-later
// The zlib streams in PNG and TIFF files.
#pragma once

#include <span>

#include "procedures/batch/formats/bytes.h"

namespace edgewise::batch {

// Empty if it is damaged, or longer than metadata ever is.
std::string inflated(Bytes stream);

// Throws unless the stream, which may come in pieces, is sound and gives at least so many bytes.
// Reading stops soon after `most`.
void check_stream(std::span<const Bytes> pieces, uint64_t least, uint64_t most);

}  // namespace edgewise::batch
