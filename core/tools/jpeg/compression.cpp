// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/jpeg/compression.h"

#include <algorithm>
#include <ranges>
#include <vector>

#include "ops/maps/maps.h"
#include "tools/jpeg/usual_table.h"

namespace edgewise::jpeg {
namespace {

constexpr int kPatchSide = 40;       // pixels; it holds 4 x 4 blocks wherever the grid lies
constexpr int kPatchesPerSide = 14;  // enough blocks for the steps, whatever the photo's size
// All in levels of 255. Rounding the decoded pixels moves a frequency by about the first.
constexpr float kRounding = 0.36F;
constexpr float kZero = 0.6F;
constexpr float kSurelyNotZero = 1.7F;
constexpr int kBinsPerLevel = 4;
constexpr double kStrayShare = 0.08;      // of the values lie off their step, as where colours clip
constexpr double kLeastEvidence = 10;     // the logarithm of the odds for a step, against none
constexpr double kMostLeftOnGrid = 0.85;  // of the frequencies that are not zero on other grids
constexpr int kFewestSteps = 2;           // that must be found, for a JPEG

enum class Channel : uint8_t { kLuma, kBlue, kLumaEvenIfClipped };

// In levels of 255. Pixels that are clipped or not opaque have lost their exact steps, and are NaN.
Map channel_of(const Raster& patch, Channel channel) {
  return map_of(patch.area(), [&](int x, int y) {
    constexpr float kLevel = 1.0F / 255;
    float luma = 0;
    bool is_intact = patch.weight(x, y) == 1;
    for (int c = 0; c < 3; ++c) {
      const float value = patch.color[c % patch.color.count](x, y);
      luma += kLuma[c] * value;
      const float margin = channel == Channel::kLumaEvenIfClipped ? -kLevel / 2 : kLevel / 2;
      is_intact = is_intact && value > margin && value < 1 - margin;
    }
    const float blue = (patch.color[patch.color.count - 1](x, y) - luma) / (2 - 2 * kLuma[2]);
    return is_intact ? 255 * (channel == Channel::kBlue ? blue : luma) : NAN;
  });
}

std::vector<Rect> spread_patches(const Rect& bounds) {
  const auto starts = [](int length) {
    const int count = std::clamp(length / (kPatchSide - kBlockSide), 1, kPatchesPerSide);
    std::vector<int> all(count);
    for (int i = 0; i < count; ++i) {
      all[i] =
          static_cast<int>(int64_t{std::max(0, length - kPatchSide)} * i / std::max(1, count - 1));
    }
    return all;
  };
  std::vector<Rect> patches;
  for (const int y : starts(bounds.height)) {
    for (const int x : starts(bounds.width)) {
      patches.push_back(Rect{x, y, kPatchSide, kPatchSide}.within(bounds));
    }
  }
  return patches;
}

// The frequencies of the intact blocks on a grid, of each patch's first `per_side` x `per_side`.
std::vector<BlockValues> blocks_on(const std::vector<Map>& patches, int grid, int per_side) {
  const BlockDct dct;
  std::vector<BlockValues> blocks;
  for (const Map& patch : patches) {
    const Rect& area = patch.area();
    const int left = area.x + (grid % kBlockSide + kBlockSide - area.x % kBlockSide) % kBlockSide;
    const int top = area.y + (grid / kBlockSide + kBlockSide - area.y % kBlockSide) % kBlockSide;
    for_each_pixel({0, 0, per_side, per_side}, [&](int i, int j) {
      const Rect block{left + i * kBlockSide, top + j * kBlockSide, kBlockSide, kBlockSide};
      if (block.within(area) != block) {
        return;
      }
      BlockValues pixels{};
      for (int row = 0; row < kBlockSide; ++row) {
        std::copy_n(patch.at(block.x, block.y + row), kBlockSide, &pixels[row * kBlockSide]);
      }
      if (const BlockValues values = dct.forward(pixels); std::isfinite(values[0])) {
        blocks.push_back(values);
      }
    });
  }
  return blocks;
}

// On the file's grid most frequencies are zero. Gives x + 8 y, or none if no grid stands out.
std::optional<int> find_grid(const std::vector<Map>& patches, const ParallelFor& parallel_for) {
  std::array<double, kBlockPixels> zeros{};
  parallel_for(kBlockPixels, [&](int grid) {
    const std::vector<BlockValues> blocks = blocks_on(patches, grid, patches.size() > 100 ? 2 : 4);
    for (const BlockValues& block : blocks) {
      zeros[grid] += static_cast<double>(std::ranges::count_if(
                         block, [](float value) { return std::abs(value) < kZero; })) /
                     static_cast<double>(blocks.size());
    }
  });
  const auto best = static_cast<int>(std::ranges::max_element(zeros) - zeros.begin());
  const double usual = quantile({zeros.begin(), zeros.end()}, 0.5);
  return kBlockPixels - zeros[best] < kMostLeftOnGrid * (kBlockPixels - usual) ? std::optional(best)
                                                                               : std::nullopt;
}

// The step whose multiples explain the values best, or 0. A divisor of it explains them less well,
// as it allows more that do not occur.
int find_step(const std::vector<BlockValues>& blocks, int frequency) {
  static const std::vector<double> kDensity = [] {  // by the distance from a multiple, in bins
    std::vector<double> density(kLargestStep * kBinsPerLevel);
    for (size_t bins = 0; bins < density.size(); ++bins) {
      const double z = static_cast<double>(bins) / kBinsPerLevel / kRounding;
      density[bins] =
          z < 6 ? std::exp(-z * z / 2) / (kRounding * std::sqrt(2 * std::numbers::pi)) : 0;
    }
    return density;
  }();
  std::vector<int> values;
  for (const BlockValues& block : blocks) {
    if (const float size = std::abs(block[frequency]); size > kSurelyNotZero) {
      values.push_back(static_cast<int>(std::lround(size * kBinsPerLevel)));
    }
  }
  std::ranges::sort(values);
  int best = 0;
  double most = kLeastEvidence;
  for (int step = 2;
       step <= kLargestStep && !values.empty() && (step - 1) * kBinsPerLevel <= values.back();
       ++step) {
    const int period = step * kBinsPerLevel;
    double evidence = 0;
    for (auto at = values.begin(), end = at; at != values.end(); at = end) {
      end = std::upper_bound(at, values.end(), *at);
      const double density = kDensity[std::min(*at % period, period - *at % period)];
      evidence += static_cast<double>(end - at) *
                  (density > 0 ? std::log(kStrayShare + (1 - kStrayShare) * step * density)
                               : std::log(kStrayShare));
    }
    best = evidence > most ? step : best;
    most = std::max(most, evidence);
  }
  return best;
}

// 0 where none shows, and for the mean, which rounding moves too far.
BlockValues find_steps(const std::vector<BlockValues>& blocks, const ParallelFor& parallel_for) {
  BlockValues steps{};
  parallel_for(kBlockPixels - 1,
               [&](int i) { steps[i + 1] = static_cast<float>(find_step(blocks, i + 1)); });
  return steps;
}

bool shows_steps(const BlockValues& steps) {
  const auto is_any_after = [&](int stride) {
    return std::ranges::any_of(std::views::iota(0, kBlockPixels),
                               [&](int k) { return k / stride % kBlockSide > 0 && steps[k] > 0; });
  };
  // A drawn ramp or stripe repeats its values too, but only in one direction.
  return kBlockPixels - std::ranges::count(steps, 0.0F) >= kFewestSteps && is_any_after(1) &&
         is_any_after(kBlockSide);
}

std::optional<Compression> from_exact_steps(const std::vector<Map>& luma,
                                            const std::vector<Map>& blue,
                                            const ParallelFor& parallel_for) {
  const int grid = find_grid(luma, parallel_for).value_or(-1);
  if (grid < 0) {
    return std::nullopt;
  }
  Compression found{grid % kBlockSide, grid / kBlockSide,
                    find_steps(blocks_on(luma, grid, 4), parallel_for)};
  if (!shows_steps(found.steps)) {
    return std::nullopt;
  }
  std::vector<float> ratios;
  for (int k = 0; k < kBlockPixels; ++k) {
    if (found.steps[k] > 0) {
      ratios.push_back(found.steps[k] / kUsualSteps[k]);
    }
  }
  found.coarseness = quantile(ratios, 0.5);
  for (int k = 0; k < kBlockPixels; ++k) {
    if (found.steps[k] == 0) {
      found.steps[k] = std::clamp<float>(found.coarseness * kUsualSteps[k], 1, kLargestStep);
    }
  }
  found.has_full_chroma = shows_steps(find_steps(blocks_on(blue, grid, 4), parallel_for));
  return found;
}

// The usual table that fits best on any grid. After a `last` one, it is a harder one on another
// grid: that one's own steps would echo in the fit.
std::optional<Compression> from_blurred_steps(const std::vector<Map>& luma,
                                              const std::optional<Compression>& last,
                                              const ParallelFor& parallel_for) {
  constexpr float kHarder = 1.45F;
  const float finest = last ? kHarder * last->coarseness : 0;
  std::array<TableFit, kBlockPixels> fits;
  parallel_for(kBlockPixels, [&](int grid) {
    if (!last || grid != last->x + kBlockSide * last->y) {
      fits[grid] = fit_usual_table(blocks_on(luma, grid, luma.size() > 100 ? 3 : 4), finest);
    }
  });
  const auto grid =
      static_cast<int>(std::ranges::max_element(fits, {}, &TableFit::evidence) - fits.begin());
  const float coarseness = fits[grid].coarseness;
  if (coarseness == 0) {
    return std::nullopt;
  }
  return Compression{grid % kBlockSide, grid / kBlockSide, usual_steps(coarseness), coarseness};
}

}  // namespace

std::optional<Compression> measure_compression(const Image& image,
                                               const ParallelFor& parallel_for) {
  const std::vector<Rect> places = spread_patches(image.bounds());
  std::vector<Map> luma(places.size());
  std::vector<Map> blue(places.size());
  std::vector<Map> all_luma(places.size());
  parallel_for(static_cast<int>(places.size()), [&](int i) {
    const Raster patch = read_area(image, places[i]);
    luma[i] = channel_of(patch, Channel::kLuma);
    blue[i] = channel_of(patch, Channel::kBlue);
    all_luma[i] = channel_of(patch, Channel::kLumaEvenIfClipped);
  });
  std::optional<Compression> last = from_exact_steps(luma, blue, parallel_for);
  const std::optional<Compression> blurred = from_blurred_steps(all_luma, last, parallel_for);
  if (!last) {
    return blurred;
  }
  last->earlier_coarseness = blurred ? blurred->coarseness : 0;
  return last;
}

}  // namespace edgewise::jpeg
