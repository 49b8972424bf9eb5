// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/measure.h"

#include <cmath>

#include "ops/maps/maps.h"
#include "ops/pyramid/pyramid.h"
#include "ops/resample/enlarge.h"

namespace edgewise::grain {
namespace {

// Contrasts. A surface with less than the first is smooth, like skin, and a pattern has the second.
constexpr float kFaint = 0.03F;
constexpr float kBold = 0.06F;
// Form makes the contrast rise by these factors in an octave. A texture's is about 1.
constexpr float kFaintFormRise = 1.3F;
constexpr float kBoldFormRise = 1.75F;
constexpr float kAboveValley = 1.3F;   // at this multiple of the texture's contrast, form prevails
constexpr float kFadedShare = 0.5F;    // of the strongest band; a texture ends where it falls below
constexpr float kPastLastBand = 2.6F;  // a Gaussian must be this much wider to leave no trace of it
constexpr float kPastPattern = 1.3F;   // this much is enough to make a pattern unreadable
// A coarse pattern has these multiples of the contrast of the weakest of so many bands up to it.
constexpr float kLeastProminence = 1.5F;
constexpr float kFullProminence = 1.8F;
constexpr size_t kProminenceBands = 4;

// Most things in nature have detail at every size. The coarser of it is their form, which stays.
// These limits are parts of the photo's longer side.
constexpr float kLeastLimit = 0.003F;   // nothing finer is form
constexpr float kBodyLimit = 0.016F;    // where the contrast still grows there, as on an animal
constexpr float kGroundLimit = 0.022F;  // where it falls, as on a lawn
constexpr float kHardLimit = 0.026F;    // for a pattern with a clear peak
// From half the first of these sizes to twice it, the contrast changes by these factors.
constexpr float kGroundRise = 0.9F;
constexpr float kBodyRise = 1.3F;
constexpr float kSmallPhoto = 256;  // pixels; a smaller layer is more likely a detail of a photo
constexpr float kFlat = 1e-3F;      // a quarter of a step of 8 bits

using region::Band;

float root_mean(const Map& squares, const Map& weight) {
  double sum = 0;
  double total = kMinWeight;
  for_each_pixel(weight.area(), [&](int x, int y) {
    sum += weight(x, y) * squares(x, y);
    total += weight(x, y);
  });
  return static_cast<float>(std::sqrt(sum / total));
}

// From fine to coarse, up to the first that reaches `limit`.
std::vector<Band> measure_bands(const StudyCopy& copy, const Map& weight, float limit,
                                const ParallelFor& parallel_for) {
  Rect box;
  for_each_pixel(weight.area(), [&](int x, int y) {
    box = weight(x, y) > 0 && !box.contains(x, y) ? box.joined({x, y, 1, 1}) : box;
  });
  if (box.empty()) {
    return {};
  }
  const auto cut_out = [&](const Map& map) {
    return map_of({0, 0, box.width, box.height},
                  [&](int x, int y) { return map(box.x + x, box.y + y); });
  };
  ColorPlanes color;
  color.count = copy.pixels.color.count;
  for (int c = 0; c < color.count; ++c) {
    color[c] = cut_out(copy.pixels.color[c]);
  }
  const std::vector<PyramidLevel> levels = build_pyramid(color, cut_out(weight), parallel_for);
  const auto factor = static_cast<float>(copy.pixels.factor);
  std::vector<Band> bands;
  if (factor > 1) {  // the hidden detail spans several octaves
    bands.push_back({factor / 2, root_mean(copy.variance, weight) / std::sqrt(std::log2(factor))});
  }
  for (int i = 0; i < std::ssize(levels) && (bands.empty() || bands.back().size < limit); ++i) {
    bands.push_back({factor * static_cast<float>(blur_of_level(i + 1)),
                     root_mean(mean_square(levels[i].detail), levels[i].mean.weight)});
  }
  return bands;
}

float boldness(const Band& band) { return smooth_step(band.contrast, kFaint, kBold); }

// The size between two bands at which the contrast passes `level`.
float crossing(const Band& fine, const Band& coarse, float level) {
  const float share = (level - fine.contrast) / (coarse.contrast - fine.contrast);
  return fine.size * std::pow(coarse.size / fine.size, share);
}

// Shading doubles its contrast with every octave, and a texture does so only below its grain. So
// such a rise among the coarsest bands is the form that the texture lies on. Gives 0 if there is
// none.
float where_form_begins(const std::vector<Band>& bands) {
  const auto is_steep = [&](size_t i) {
    return i > 0 &&
           bands[i].contrast >
               std::lerp(kFaintFormRise, kBoldFormRise, boldness(bands[i])) * bands[i - 1].contrast;
  };
  size_t valley = bands.size() - 1;
  valley -= valley > 0 && !is_steep(valley) ? 1 : 0;  // the patch's own size flattens the last band
  if (!is_steep(valley)) {
    return 0;
  }
  while (is_steep(valley)) {
    --valley;
  }
  const float level = kAboveValley * bands[valley].contrast;
  for (size_t i = valley; i + 1 < bands.size(); ++i) {
    if (bands[i + 1].contrast > level) {
      return crossing(bands[i], bands[i + 1], level);
    }
  }
  return 0;
}

// From 0 to 1: how far the last of `bands` stands out from the finer ones, as spots or stripes do.
float prominence(std::span<const Band> bands) {
  const Band valley =
      std::ranges::min(bands.last(std::min(bands.size(), kProminenceBands)), {}, &Band::contrast);
  return boldness(bands.back()) *
         smooth_step(bands.back().contrast / std::max(valley.contrast, kFlat), kLeastProminence,
                     kFullProminence);
}

// For a texture that does not show where it ends.
float usual_limit(const region::Grain& grain, float side) {
  const float rise = contrast_at(grain, 2 * kBodyLimit * side) /
                     std::max(contrast_at(grain, kBodyLimit * side / 2), kFlat);
  return side * std::lerp(kGroundLimit, kBodyLimit, smooth_step(rise, kGroundRise, kBodyRise));
}

}  // namespace

region::Grain measure_grain(const StudyCopy& copy, const Map& sample,
                            const ParallelFor& parallel_for) {
  const float side =
      std::max(static_cast<float>(std::max(copy.bounds.width, copy.bounds.height)), kSmallPhoto);
  float limit = kHardLimit * side;
  std::vector<Band> bands =
      measure_bands(copy, product(stretched_onto(sample, copy.pixels.area()), copy.pixels.weight),
                    limit, parallel_for);
  if (std::ranges::all_of(bands, [](const Band& band) { return band.contrast < kFlat; })) {
    return {};
  }
  region::Grain grain{0, bands};
  if (const float form = where_form_begins(bands); form > 0) {
    limit = std::clamp(form, kLeastLimit * side, limit);
    while (bands.size() > 1 && bands.back().size > 2 * limit) {
      bands.pop_back();
    }
  }

  const Band peak = std::ranges::max(bands, {}, &Band::contrast);
  const float faded = kFadedShare * peak.contrast;
  size_t last = bands.size() - 1;
  while (bands[last].contrast < faded) {
    --last;
  }
  const bool ends = last + 1 < bands.size();
  const float reach = ends ? crossing(bands[last], bands[last + 1], faded) : bands[last].size;
  const float is_pattern = ends ? 1 : prominence(bands);
  const float usual = std::min(kPastLastBand * reach, usual_limit(grain, side));
  grain.size = std::min(
      limit, std::lerp(usual, std::clamp(kPastPattern * reach, usual, std::max(usual, limit)),
                       is_pattern));
  return grain;
}

region::Grain zoomed(region::Grain grain, double zoom) {
  grain.size *= static_cast<float>(zoom);
  for (Band& band : grain.bands) {
    band.size *= static_cast<float>(zoom);
  }
  return grain;
}

float contrast_up_to(const region::Grain& grain, double size) {
  float squares = 0;
  for (size_t i = 0; i < grain.bands.size() && (i == 0 || grain.bands[i - 1].size < size); ++i) {
    squares += grain.bands[i].contrast * grain.bands[i].contrast;
  }
  return std::sqrt(squares);
}

float contrast_at(const region::Grain& grain, double size) {
  if (grain.bands.empty()) {
    return 0;
  }
  const auto coarse = std::ranges::upper_bound(grain.bands, size, {}, &Band::size);
  if (coarse == grain.bands.begin()) {
    return coarse->contrast;
  }
  const Band& fine = coarse[-1];
  if (coarse == grain.bands.end()) {
    return fine.contrast;
  }
  const double share = std::log(size / fine.size) / std::log(1.0 * coarse->size / fine.size);
  return std::lerp(fine.contrast, coarse->contrast, static_cast<float>(share));
}

}  // namespace edgewise::grain
