// SPDX-License-Identifier: LGPL-3.0-or-later
#include "motion/stereo.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "image/maps.h"
#include "image/tiling.h"
#include "motion/disparity_search.h"
#include "motion/occlusions.h"
#include "motion/plain_surfaces.h"
#include "motion/wide_support.h"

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
  Map guess = search_disparities(left, right, all, adjust, host.parallel_for);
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
  const Map found = search_disparities(
      left.rows(rows.y, rows.height), right.rows(rows.y, rows.height), near_guesses(guess, range),
      [&](int disparity, Map& costs) { favor_guess(guess, disparity, costs); }, kSerial);
  for (int y = band.y; y < band.bottom(); ++y) {
    std::copy_n(found.row(y - rows.y), band.width, result.row(y));
  }
}

}  // namespace

labelling::Upsampler find_depth(const Image& left, const Image& right, int max_disparity,
                                const Host& host) {
  const ParallelFor& parallel_for = host.parallel_for;
  const int factor = reduction_for(left.bounds(), kWorkingPixels);
  const int range = divide_up(std::min(max_disparity, left.bounds().width - 1), factor);
  Raster view = read_reduced(left, factor, parallel_for);
  const Raster other = read_reduced(right, factor, parallel_for);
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

  const float scale = static_cast<float>(factor) / static_cast<float>(max_disparity);
  std::vector<Map> depth;
  depth.push_back(
      map_of(view.area(), [&](int x, int y) { return std::min(scale * disparity(x, y), 1.0F); }));
  return {std::move(view), std::move(depth)};
}

}  // namespace edgewise::motion
