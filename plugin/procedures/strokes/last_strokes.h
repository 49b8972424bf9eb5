// SPDX-License-Identifier: LGPL-3.0-or-later
// What was last painted in a procedure's dialog. GIMP holds it until it quits, for "Repeat".
#pragma once

#include <vector>

#include "canvas/painting.h"
#include "procedures/call/procedure.h"

namespace edgewise {

void remember_strokes(const Call& call, const std::vector<canvas::Stroke>& strokes);

// None if they were painted on another layer.
std::vector<canvas::Stroke> recall_strokes(const Call& call);

}  // namespace edgewise
