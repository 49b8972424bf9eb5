// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/bilateral/smoother.h"

#include <utility>

#include "filters/bilateral/pass.h"
#include "image/tiling.h"

namespace edgewise::bilateral {
namespace {

bool sums_pairs(double spatial_sigma) { return window_radius(spatial_sigma) <= kMaxPairRadius; }

}  // namespace

int reach(const Settings& settings) {
  const double sigma = settings.spatial_sigma;
  return settings.iterations *
         (window_radius(sigma) + (sums_pairs(sigma) ? 0 : cell_side(sigma) - 1));
}

const ColorPlanes& Iterations::advance_to(int count) {
  const auto area_after = [&](int iterations) {
    return block_.area().grown(margin_ - reach(settings_.times(iterations))).within(block_.known());
  };
  for (; done_ < count; ++done_) {
    spare_.reset(area_after(done_ + 1), block_.lab().count);
    const Pass pass{done_ == 0 ? block_.lab() : latest_,
                    block_.weight(),
                    area_after(done_),
                    area_after(done_ + 1),
                    settings_.spatial_sigma,
                    settings_.range_sigma,
                    spare_};
    (sums_pairs(pass.spatial_sigma) ? sum_pairs : sum_cells)(pass, block_.parallel_for());
    std::swap(latest_, spare_);
  }
  return done_ == 0 ? block_.lab() : latest_;
}

void smooth(const Image& input, Image& output, const Rect& area, const Settings& settings,
            const ParallelFor& parallel_for) {
  const int margin = reach(settings);
  for_each_block(area, margin, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    const LabBlock block(input, part, margin, passes);
    block.write(Iterations(block, settings, margin).advance_to(settings.iterations), output);
  });
}

std::unique_ptr<Image> smooth_whole(const Image& input, const Settings& settings,
                                    const Host& host) {
  std::unique_ptr<Image> result;
  for (int iteration = 0; iteration < settings.iterations; ++iteration) {
    std::unique_ptr<Image> next = host.new_image(input);
    smooth(result ? *result : input, *next, input.bounds(), settings.times(1), host.parallel_for);
    result = std::move(next);
    host.progress((iteration + 1.0) / settings.iterations);
  }
  return result;
}

}  // namespace edgewise::bilateral
