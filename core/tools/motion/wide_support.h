// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "filters/cost_volume/cost_volume.h"

namespace edgewise::motion {

// A small window keeps edges and slopes, but sees nothing on a plain surface. This mixes in the
// costs of a wide one, which are filtered at a quarter of the size.
class WideSupport {
 public:
  WideSupport(const Raster& view, const ParallelFor& parallel_for);

  void mix_into(Map& costs) const;

 private:
  const Raster& view_;
  Raster small_;
  labelling::MapFilter filter_;
};

}  // namespace edgewise::motion
