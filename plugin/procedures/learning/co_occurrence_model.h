// SPDX-License-Identifier: LGPL-3.0-or-later
// Learning for the co-occurrence filter.
#pragma once

#include "filters/cooccurrence/learn.h"
#include "procedures/drawables/layers.h"
#include "procedures/operation/operation.h"

namespace edgewise {

inline constexpr const char* kCoOccurrenceOperation = "edgewise:co-occurrence";
// The size of the paper's photos, which the default radius suits.
inline constexpr double kCoOccurrenceMegapixels = 0.6;

// Learns from the part of the pixels, or from all if there is none.
cooccurrence::Model learn_model(const Pixels& pixels, const std::optional<SelectedPart>& part,
                                const cooccurrence::LearnSettings& settings, const StopFlag* stop);

// The same, by the arguments "clusters", "learn-radius" and "radius".
ModelRequest co_occurrence_request(const Call& call, const Pixels& pixels,
                                   const std::optional<SelectedPart>& part);

}  // namespace edgewise
