// SPDX-License-Identifier: LGPL-3.0-or-later
// What the user has marked of a texture, for the tools that find all of it.
#pragma once

#include "procedures/drawables/layers.h"
#include "tools/region/finder.h"

namespace edgewise {

// Keeps the last copy, because each stroke asks for it again.
class StudyCopies {
 public:
  const StudyCopy& of(const Pixels& photo, const ParallelFor& parallel_for);

 private:
  std::string key_;
  std::optional<StudyCopy> copy_;
};

Marks blank_marks(const Pixels& photo);

// `strokes` may be none.
Marks texture_marks(const Pixels& photo, const std::optional<SelectedPart>& patch,
                    const Pixels& strokes, const ParallelFor& parallel_for);

}  // namespace edgewise
