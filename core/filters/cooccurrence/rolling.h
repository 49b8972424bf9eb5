// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <memory>

#include "filters/cooccurrence/learn.h"
#include "filters/cooccurrence/smoother.h"

namespace edgewise::cooccurrence {

// The paper's rolling filter (figure 7): every iteration learns from the result of the last.
// A `fixed` model takes the place of learning, and then only the labels are renewed.
// Gives null if there is no iteration to run, or no visible pixel to learn from.
std::unique_ptr<Image> roll(const Image& input, const Model* fixed, const LearnSettings& learning,
                            const Settings& settings, const Host& host);

}  // namespace edgewise::cooccurrence
