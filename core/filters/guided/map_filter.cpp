// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/guided/map_filter.h"

#include "filters/guided/subsampling.h"

namespace edgewise::guided {

MapFilter::MapFilter(const Raster& guide, int radius, float smoothing,
                     const ParallelFor& parallel_for, int subsample)
    : subsampling_(subsample > 1 ? make_subsampling_engine(cpu_engine(), subsample) : nullptr),
      prepared_((subsampling_ ? *subsampling_ : cpu_engine())
                    .prepare({guide.color.all(), guide.weight, radius, smoothing * smoothing,
                              guide.area()},
                             parallel_for)) {}

Map MapFilter::operator()(const Map& map) const {
  Map result(map.area());
  prepared_->filter(map, Output::kValues, {&result, 1});
  return result;
}

}  // namespace edgewise::guided
