// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/stereo.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/error.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"
#include "tools/motion/alignment.h"
#include "tools/motion/disparity_search.h"
#include "tools/motion/floor.h"
#include "tools/motion/occlusions.h"
#include "tools/motion/plain_surfaces.h"
#include "tools/motion/wide_support.h"

namespace edgewise::motion {
namespace {

// Larger pairs are searched at a reduced size, which bounds both time and memory.
constexpr int64_t kWorkingPixels = 2'200'000;
constexpr int kBandRows = 64;
constexpr int kBandMargin = 8;
constexpr int kStrayPixels = 150;

// Tries every disparity, on views of half the size.
Map guess_disparity(const Raster& left, const Raster& right, const PlainSurfaces& plain, int range,
                    const Host& host) {
  std::vector<int> all(range + 1);
  std::iota(all.begin(), all.end(), 0);
  const WideSupport wide(left, host.parallel_for);
  const auto adjust = [&](int disparity, Map& costs) {
    plain.share_costs(costs);
    wide.mix_into(costs);
    host.progress(0.5 * disparity / (range + 1));
  };
  Map guess = search_disparities(left, right, all, adjust, host.parallel_for).values;
  reject_specks(guess);
  fill_occlusions(left, guess, host.parallel_for);
  return guess;
}

// Those that more than a few stray pixels come near.
std::vector<int> near_guesses(const Map& guess, int range) {
  std::vector<int> counts(range + 1);
  for_each_pixel(guess.area(), [&](int x, int y) {
    ++counts[std::min(static_cast<int>(std::lrint(guess(x, y))), range)];
  });
  std::vector<int> disparities;
  for (int disparity = 0; disparity <= range; ++disparity) {
    if (std::reduce(&counts[std::max(0, disparity - 2)],
                    &counts[std::min(range, disparity + 2)] + 1) >
        std::min<int64_t>(kStrayPixels, guess.area().pixels() / (range + 2))) {
      disparities.push_back(disparity);
    }
  }
  return disparities;
}

// A band of rows holds only some of the disparities, and fits in a cache.
void refine_band(const Raster& left, const Raster& right, const Map& half, int range,
                 const Rect& band, Map& result) {
  const Rect rows = band.grown(kBandMargin).within(left.area());
  const Map guess = map_of({0, 0, rows.width, rows.height},
                           [&](int x, int y) { return 2 * half(x / 2, (rows.y + y) / 2); });
  const Raster own = left.rows(rows.y, rows.height);
  const Raster other = right.rows(rows.y, rows.height);
  Disparities found = search_disparities(
      own, other, near_guesses(guess, range),
      [&](int disparity, Map& costs) { favor_guess(guess, disparity, costs); }, kSerial);
  find_floor(own, other, range, found);
  for (int y = band.y; y < band.bottom(); ++y) {
    std::copy_n(found.values.row(y - rows.y), band.width, result.row(y));
  }
}

// Single points may be wrong, and the nearest thing may have none.
DisparityRange range_of(const std::vector<float>& disparities, double scale) {
  constexpr double kStrayShare = 0.02;
  constexpr double kMargin = 0.2;  // of the range
  const double least = quantile(disparities, kStrayShare);
  const double most = quantile(disparities, 1 - kStrayShare);
  const double margin = kMargin * (most - least) + 1;
  return {static_cast<int>(std::floor(scale * (least - margin))),
          static_cast<int>(std::ceil(scale * (most + margin)))};
}

// Whether nearly all points shift the wrong way, and further than `least` allows.
bool seem_swapped(const Alignment& alignment, int least) {
  constexpr double kNearlyAll = 0.95;
  return !alignment.disparities.empty() && quantile(alignment.disparities, kNearlyAll) <
                                               static_cast<float>(std::min(0, least)) - 0.5F;
}

}  // namespace

std::optional<MeasuredRange> measure_disparities(const Image& left, const Image& right,
                                                 double scale, const ParallelFor& parallel_for) {
  const int factor = reduction_for(left.bounds(), kWorkingPixels);
  const Alignment alignment =
      find_alignment(read_reduced(left, factor, parallel_for),
                     read_reduced(right, factor, parallel_for), parallel_for);
  if (alignment.disparities.empty()) {
    return std::nullopt;
  }
  return MeasuredRange{range_of(alignment.disparities, scale * factor), seem_swapped(alignment, 0)};
}

Upsampler find_depth(const Image& left, const Image& right, const DisparityRange& wanted,
                     const Host& host) {
  const ParallelFor& parallel_for = host.parallel_for;
  const int factor = reduction_for(left.bounds(), kWorkingPixels);
  // The search starts from 0, so the right view moves by the least disparity.
  const int widest = left.bounds().width - 1;
  const auto shift =
      static_cast<int>(std::floor(1.0 * std::clamp(wanted.least, -widest, widest) / factor));
  const int range = divide_up(std::clamp(wanted.most - shift * factor, 0, widest), factor);
  Raster view = read_reduced(left, factor, parallel_for);
  Raster other = read_reduced(right, factor, parallel_for);
  const Alignment alignment = find_alignment(view, other, parallel_for);
  if (seem_swapped(alignment, shift)) {
    throw Error(
        translatable("The views seem to be swapped. Exchange them. If they are aligned on a near "
                     "subject, set the smallest shift to %s instead."),
        std::to_string(range_of(alignment.disparities, factor).least));
  }
  other = aligned(std::move(other), alignment, shift, parallel_for);
  const Raster small = halved(view);
  const PlainSurfaces plain(small);
  const Map half = guess_disparity(small, halved(other), plain, divide_up(range, 2), host);
  Map disparity(view.area(), 1, 0);
  for_each_tile(view.area(), view.area().width, kBandRows, parallel_for,
                [&](const Rect& band) { refine_band(view, other, half, range, band, disparity); });
  host.progress(0.9);
  reject_specks(disparity);
  fill_occlusions(view, disparity, parallel_for);
  plain.remove_outliers(disparity);

  const auto span = static_cast<float>(wanted.most - wanted.least);
  const auto start = static_cast<float>(shift * factor - wanted.least);
  std::vector<Map> depth;
  depth.push_back(map_of(view.area(), [&](int x, int y) {
    return std::clamp((start + static_cast<float>(factor) * disparity(x, y)) / span, 0.0F, 1.0F);
  }));
  return {std::move(view), std::move(depth)};
}

}  // namespace edgewise::motion
