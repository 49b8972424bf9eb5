// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/recognition/crop_search.h"

#include <cmath>
#include <limits>

#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"

namespace edgewise::recognition {
namespace {

constexpr float kLeastSameShare = 0.6F;
constexpr int kSearchSamples = 100;  // for the first, coarse search
constexpr int kFineSamples = 1000;
// In units of kSameSample. A sample this far off counts half as much as any can.
constexpr float kFarOff = 4;
constexpr int kHalvings = 4;         // of its step, down to a fifth of a pixel of the overview
constexpr float kExact = 0.11F;      // in units of kSameSample; rounding leaves about 0.07
constexpr float kLeastContrast = 2;  // of a sample that shows detail, in its own units

struct Crop {
  [[nodiscard]] Pose pose() const { return oriented(orientation, corner, extent); }

  int orientation = 0;
  Place extent{};
  Place corner{};
  float misfit = std::numeric_limits<float>::max();
};

class Matcher {
 public:
  Matcher(const Thumbnail& known, const Overview& overview)
      : known_(known),
        grid_(known.grid()),
        pitch_(known.pitch()),
        planes_(sample_planes(overview)) {}

  // The samples that lie under the image, and so far inside that a crop has not changed them.
  [[nodiscard]] Rect samples_under(const Crop& crop) const {
    const auto index = [&](int axis, double place) {
      return static_cast<int>(std::lround(place / pitch_[axis]));
    };
    return Rect::between(index(0, crop.corner[0]), index(1, crop.corner[1]),
                         index(0, crop.corner[0] + crop.extent[0]),
                         index(1, crop.corner[1] + crop.extent[1]))
        .grown(-1)
        .within(grid_);
  }

  // In units of kSameSample, squared.
  [[nodiscard]] float difference(const Pose& pose, int column, int row) const {
    const Place part = pose.to_image({(column + 0.5) * pitch_[0], (row + 0.5) * pitch_[1]});
    const Sample& sample = known_.samples[row * grid_.width + column];
    float sum = 0;
    for (size_t c = 0; c < planes_.size(); ++c) {
      const float step = value_at(planes_[c], part) - static_cast<float>(sample[c]) / kUnitsPerLab;
      sum += step * step;
    }
    return sum / (kSameSample * kSameSample);
  }

  // Moves `best` to `corner` if it fits better there. About so many samples are compared.
  void try_corner(Crop& best, const Place& corner, int samples) const {
    Crop crop = best;
    crop.corner = corner;
    const Rect under = samples_under(crop);
    if (under.pixels() < kLeastSamples) {
      return;
    }
    const Pose pose = crop.pose();
    const int gap = reduction_for(under, samples);
    const Rect some = reduced(under, gap);
    const auto count = static_cast<float>(some.pixels());
    crop.misfit = 0;
    for (int j = 0; j < some.height && crop.misfit < best.misfit; ++j) {
      for (int i = 0; i < some.width; ++i) {
        // It levels off, so that a place that was painted over does not decide.
        const float squared = difference(pose, under.x + i * gap, under.y + j * gap);
        crop.misfit += std::sqrt(squared) / (kFarOff + std::sqrt(squared)) / count;
      }
    }
    best = crop.misfit < best.misfit ? crop : best;
  }

  void search(Crop& crop) const {
    const Place slack{known_.overview.width - crop.extent[0],
                      known_.overview.height - crop.extent[1]};
    if (std::min(slack[0], slack[1]) < -0.5) {
      return;
    }
    double step = kSampleStep / 2.0;
    const Rect corners{0, 0, static_cast<int>(slack[0] / step + 1.5),
                       static_cast<int>(slack[1] / step + 1.5)};
    const auto within_slack = [&](double x, double y) {
      return Place{std::clamp(x, 0.0, std::max(slack[0], 0.0)),
                   std::clamp(y, 0.0, std::max(slack[1], 0.0))};
    };
    for_each_pixel(corners, [&](int i, int j) {
      try_corner(crop, within_slack(i * step, j * step), kSearchSamples);
    });
    crop.misfit = std::numeric_limits<float>::max();
    for (int halving = 0; halving < kHalvings; ++halving) {
      step /= 2;
      const Place last = crop.corner;
      for_each_pixel({-1, -1, 3, 3}, [&](int i, int j) {
        try_corner(crop, within_slack(last[0] + i * step, last[1] + j * step), kFineSamples);
      });
    }
  }

 private:
  const Thumbnail& known_;
  Rect grid_;
  Place pitch_;
  std::array<Map, 4> planes_;
};

// The grey parts of a photo are then as they were, though nothing was painted.
bool has_lost_color(const Thumbnail& known, const Overview& overview) {
  const auto has_color = [](const Map& a, const Map& b) {
    return !values_where(a, [&](int x, int y) {
              return std::hypot(a(x, y), b(x, y)) > kSameSample;
            }).empty();
  };
  return has_color(known.channel(1), known.channel(2)) &&
         !has_color(overview.lab.color[1], overview.lab.color[2]);
}

}  // namespace

std::optional<CropMatch> search_crops(const Thumbnail& known, const Overview& overview,
                                      const Rect& bounds, double zoom,
                                      const ParallelFor& parallel_for) {
  const Matcher matcher(known, overview);
  std::array<Crop, kOrientations> crops;
  parallel_for(kOrientations, [&](int i) {
    const bool turned = is_turned(i);
    crops[i] = {
        i,
        {(turned ? bounds.height : bounds.width) / zoom * known.overview.width / known.photo.width,
         (turned ? bounds.width : bounds.height) / zoom * known.overview.height /
             known.photo.height}};
    matcher.search(crops[i]);
  });
  const Crop crop = std::ranges::min(crops, {}, &Crop::misfit);
  if (crop.misfit == Crop().misfit) {
    return std::nullopt;
  }
  const Pose pose = crop.pose();
  const Map differences = map_of(matcher.samples_under(crop),
                                 [&](int i, int j) { return matcher.difference(pose, i, j); });
  Map differs = map_of(differences.area(), [&](int i, int j) { return differences(i, j) > 1; });
  const float share = mean_of(values_of(differs));
  if (1 - share < kLeastSameShare) {
    return std::nullopt;
  }
  const Map contrast = known.channel(3);
  const float median = quantile(
      values_where(differences, [&](int i, int j) { return contrast(i, j) > kLeastContrast; }),
      0.5);
  return CropMatch{{pose, std::move(differs), share},
                   crop.misfit,
                   median < kExact * kExact && !has_lost_color(known, overview)};
}

}  // namespace edgewise::recognition
