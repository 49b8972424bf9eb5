// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "image/block.h"

namespace edgewise {

// A block that is filtered in CIE Lab. Grey has only the lightness.
class LabBlock {
 public:
  LabBlock(const Image& input, const Rect& area, int margin, const ParallelFor& parallel_for);

  [[nodiscard]] const Rect& area() const { return block_.area(); }
  [[nodiscard]] const Rect& known() const { return block_.known(); }
  [[nodiscard]] const ParallelFor& parallel_for() const { return block_.parallel_for(); }
  [[nodiscard]] const ColorPlanes& lab() const { return lab_; }
  [[nodiscard]] const Plane<float>& weight() const { return weight_; }

  // A pixel whose Lab is as before is spared the rounding of the way back.
  void write(const ColorPlanes& result, Image& output) const;

 private:
  const ColorSpace& space_;
  Block block_;
  ColorPlanes lab_;
  Plane<float> weight_;
};

}  // namespace edgewise
