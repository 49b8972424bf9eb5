// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/learning.h"

#include <cmath>

#include "base/error.h"
#include "ops/maps/maps.h"
#include "tools/lift/lifter.h"

namespace edgewise::lift {
namespace {

constexpr size_t kMostWindows = 48;
constexpr double kLeastLength = 24;  // pixels
constexpr double kLeastPeriods = 2;
// A patch's variance over that of the image's calm windows.
constexpr float kFullOfPicture = 8;
constexpr float kLikeTheCalm = 2.5F;
constexpr float kLacksTheGrain = 0.35F;
// Deviations. A fainter texture is a photo's usual noise, and the user means something else. No
// paper and no film is stronger.
constexpr float kPlainToSee = 0.014F;
constexpr float kStrongestGrain = 0.075F;
// A strong texture with no picture under it is itself the picture, as sand is from close by. Any
// picture makes the busy quarter of the windows vary more than the calm quarter, by this factor.
constexpr float kStrongestBareGrain = 0.045F;
constexpr float kLeastVariety = 1.35F;
// Nothing in a picture is much calmer than a texture that lies over all of it.
constexpr double kCalmestShare = 0.01;
constexpr float kLeastOfPatch = 0.2F;
// Grass that fills a sharp photo is calm nowhere, yet unlike a grain it varies from place to place.
// All the variance that is the same everywhere, over the calm windows' in the three fine octaves.
constexpr float kLeastEvenness = 0.6F;
constexpr float kLeastEvennessOfStrong = 1.2F;
// Under a grain as faint as this deviation, a patch with any more detail is marked for that detail.
constexpr float kFaint = 0.02F;
constexpr float kLikeFaintCalm = 1.6F;

// A coarse screen is lifted from a small copy, so nothing of it is measured at full size.
Pattern at_full_size(const Pattern& pattern) {
  return reduction_of(pattern) > 1 ? Pattern() : pattern;
}

}  // namespace

struct Learner::Patch {
  Model model;
  Rect bounds;
  float variance = 0;  // as encoded; 0 if no window can be measured
};

Learner::Learner(const Image& image, const ParallelFor& parallel_for)
    : pattern_(find_pattern(image, 0, parallel_for)),
      texture_(image, at_full_size(pattern_), nullptr, parallel_for) {}

Learner::Patch Learner::measure(const Image& image, const Map& patch,
                                const ParallelFor& parallel_for) const {
  const Rect& bounds = image.bounds();
  const int side = kWindowSides[0];
  const int factor = divide_up(bounds.width, patch.area().width);
  const float most = quantile(values_of(patch), 1);
  Patch result;
  std::vector<Rect> places;
  for_each_pixel(patch.area(), [&](int x, int y) {
    if (patch(x, y) > most / 2) {
      result.bounds = result.bounds.joined(places.emplace_back(under({x, y, 1, 1}, factor)));
    }
  });
  const size_t count =
      std::min(bounds.width, bounds.height) < side ? 0 : std::min(places.size(), kMostWindows);
  std::vector<std::vector<WindowPower>> windows(count);
  std::vector<float> tones(count);
  parallel_for(static_cast<int>(count), [&](int i) {
    const Rect& place = places[(2 * i + 1) * places.size() / (2 * count)];
    const Rect window{std::clamp(place.x - side / 2, 0, bounds.width - side),
                      std::clamp(place.y - side / 2, 0, bounds.height - side), side, side};
    windows[i] = texture_.windows_in(image, window);
    tones[i] =
        mean_of(values_of(read_area(image, window.grown(-side / 4)).color[image.colors() / 2]));
  });
  std::vector<Bands> all;
  for (const std::vector<WindowPower>& one : windows) {
    std::ranges::transform(one, std::back_inserter(all), &WindowPower::bands);
  }
  Model& model = result.model;
  model.period = static_cast<float>(pattern_.period);
  model.tone = std::clamp(quantile(tones, 0.5), 0.0F, 1.0F);
  const float slope = texture_.separation.encoding().slope_at(model.tone);
  for_each_pixel({0, 0, kBands, 2}, [&](int band, int part) {
    std::vector<float> variances(all.size());
    std::ranges::transform(all, variances.begin(),
                           [&](const Bands& bands) { return bands[part][band]; });
    model.grain[part][band] =
        std::min(quantile(std::move(variances), 0.5) / (slope * slope), kLargestVariance);
  });
  result.variance = variance_of(model.grain) * slope * slope;
  return result;
}

float Learner::over_calm(const Patch& patch) const {
  // What a pattern leaves is faint, and the patch may have as much picture as a part of the
  // pattern.
  const float calm = texture_.spectra ? variance_of(texture_.spectra->bands()) : patch.variance;
  return patch.variance / (calm + pattern_.deviation * pattern_.deviation / 4 + 1e-12F);
}

Model Learner::learn(const Image& image, const Map& patch, const ParallelFor& parallel_for) const {
  const Patch measured = measure(image, patch, parallel_for);
  const double needed = std::max(kLeastLength, kLeastPeriods * pattern_.period);
  if (std::max(measured.bounds.width, measured.bounds.height) < needed) {
    throw Error(translatable("The patch is too small to show the texture. Mark a calm place that "
                             "is at least %s pixels long."),
                std::to_string(static_cast<int>(std::ceil(needed))));
  }
  if (pattern_.peaks.empty() &&
      variance_of(measured.model.grain) < kFaintestGrain * kFaintestGrain / 2) {
    throw Error(translatable(
        "The patch is flat. Mark a place that shows the texture, and is neither black nor white."));
  }
  if (over_calm(measured) > kFullOfPicture) {
    throw Error(
        translatable("The patch is full of picture. Mark a calm place, such as sky or a wall, that "
                     "shows only the texture."));
  }
  return measured.model;
}

bool Learner::is_grain(const Patch& patch) const {
  if (!texture_.spectra) {
    return false;
  }
  const float grain = texture_.spectra->everywhere();
  const auto variance_at = [&](double share) { return quantile(texture_.variances, share); };
  const float evenness = grain * grain / variance_of(texture_.spectra->bands());
  if (patch.variance == 0 || variance_at(kCalmestShare) <= kLeastOfPatch * patch.variance ||
      evenness < kLeastEvenness || over_calm(patch) < kLacksTheGrain) {
    return false;
  }
  if (grain >= kStrongestBareGrain) {
    const bool has_picture = variance_at(0.75) > kLeastVariety * variance_at(0.25);
    return grain < kStrongestGrain && has_picture && evenness > kLeastEvennessOfStrong;
  }
  return grain > kFaint || over_calm(patch) < kLikeFaintCalm;
}

std::optional<Model> Learner::learn_if_everywhere(const Image& image, const Map& patch,
                                                  const ParallelFor& parallel_for) const {
  const float grain = texture_.spectra ? texture_.spectra->everywhere() : 0;
  if (pattern_.may_be_picture || std::max(pattern_.deviation, grain) < kPlainToSee) {
    return std::nullopt;
  }
  const Patch measured = measure(image, patch, parallel_for);
  // Bricks and rugs are rougher than they are regular, and no paper is.
  const bool is_pattern = pattern_.deviation >= kPlainToSee &&
                          grain < std::max(pattern_.deviation, kStrongestBareGrain);
  const bool is_everywhere =
      over_calm(measured) < kLikeTheCalm && (is_pattern || is_grain(measured));
  return is_everywhere ? std::optional(measured.model) : std::nullopt;
}

}  // namespace edgewise::lift
