// SPDX-License-Identifier: LGPL-3.0-or-later
// What follows a JPEG's picture, and the offsets that point into it: those of the list of pictures
// (CIPA DC-007), of maker notes, and of AFCP.
#pragma once

#include "procedures/batch/formats/format.h"

namespace edgewise::batch::jpeg {

// Notes what a conversion would lose. Throws if it holds further pictures of the same rank.
void inspect_trailer(Bytes file, FileInfo& info);

// Appends the original's trailer without its previews. `picture` has the original's metadata.
std::string with_trailer(std::string picture, Bytes original);

}  // namespace edgewise::batch::jpeg
