// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <memory>

#include "filters/guided/engine.h"
#include "image/raster.h"

namespace edgewise::guided {

// The guided filter, for any number of maps. The guide must outlive it.
class MapFilter {
 public:
  MapFilter(const Raster& guide, int radius, float smoothing, const ParallelFor& parallel_for,
            int subsample = 1);

  Map operator()(const Map& map) const;

 private:
  std::unique_ptr<Engine> subsampling_;
  std::unique_ptr<PreparedGuide> prepared_;
};

}  // namespace edgewise::guided
