// SPDX-License-Identifier: LGPL-3.0-or-later
// The steps that bring a JPEG nearest to its original.
#pragma once

#include "tools/jpeg/cleanup.h"
#include "tools/jpeg/compression.h"

namespace edgewise::jpeg {

// Of any such cleanup, in pixels.
inline constexpr int kLongestRepairReach = 56;

// `amount` scales the damage that is assumed.
std::optional<CleanupSteps> steps_for(const std::optional<Compression>& compression, double amount);

}  // namespace edgewise::jpeg
