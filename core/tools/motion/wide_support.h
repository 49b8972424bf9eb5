// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "filters/guided/map_filter.h"

namespace edgewise::motion {

// A small window keeps edges and slopes, but sees nothing on a plain surface. This mixes in the
// costs of a wide one, which are filtered at a quarter of the size.
class WideSupport {
 public:
  static constexpr int kFactor = 4;

  WideSupport(const Raster& view, const ParallelFor& parallel_for);

  void mix_into(Map& costs) const;

 private:
  const Raster& view_;
  Raster small_;
  guided::MapFilter filter_;
};

}  // namespace edgewise::motion
