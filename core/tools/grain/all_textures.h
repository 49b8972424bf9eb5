// SPDX-License-Identifier: LGPL-3.0-or-later
// The base of a whole photo. The texture is whatever detail is usual at each place and size, so a
// fine one loses only its fine detail, and a coarse one its coarse detail too.
#pragma once

#include "tools/grain/base.h"

namespace edgewise::grain {

// `size`, a σ in the image's pixels, is the coarsest that counts as texture. `tolerance` is from 0
// to 1, and 0.5 suits most photos.
Base base_of_all(const StudyCopy& copy, double size, double tolerance,
                 const ParallelFor& parallel_for);

float usual_size_for_all(const Rect& bounds);

}  // namespace edgewise::grain
