// SPDX-License-Identifier: LGPL-3.0-or-later
#include "region/recognition.h"

#include <cmath>
#include <limits>

#include "image/maps.h"

namespace edgewise::region {
namespace {

constexpr int kStep = Keepsake::kStep;
constexpr int kOrientations = 8;
constexpr float kSampleBlur = 0.45F * kStep;  // so that a sample changes little within a step
constexpr float kUnitsPerLab = 4;             // samples are whole numbers
constexpr float kContrastWeight = 3;          // Lab units for each factor of e in the contrast
// Lab units. Saving as a JPEG or lying a little off stays below it, and another shot does not.
constexpr float kSame = 2;
constexpr float kLeastSameShare = 0.6F;
constexpr int kLeastSamples = 9;     // fewer would fit anywhere
constexpr int kSearchSamples = 100;  // for the first, coarse search
constexpr int kFineSamples = 1000;
constexpr float kFarOff =
    4;  // in units of kSame; a sample this far off counts half as much as any can
constexpr int kHalvings = 4;  // of its step, down to a fifth of a pixel of the overview
// The relative difference that rounding leaves in an aspect ratio.
constexpr double kSameShape = 0.01;
// An image of another shape is taken for a crop, unless it has less than this part of the side.
constexpr double kSmallestCrop = 1.0 / 3;

using Planes = std::array<Map, 4>;

Planes planes_of(const Overview& overview) {
  const Map& weight = overview.lab.weight;
  const Map& lightness = overview.lab.color[0];
  Planes planes;
  for (int c = 0; c < 3; ++c) {
    planes[c] = blurred_within(overview.lab.color[c], weight, kSampleBlur);
  }
  const Map squares = blurred_within(map_of(overview.area(),
                                            [&](int x, int y) {
                                              return lightness(x, y) * lightness(x, y) +
                                                     overview.finer(x, y) * overview.finer(x, y);
                                            }),
                                     weight, kSampleBlur);
  planes[3] = map_of(overview.area(), [&](int x, int y) {
    const float variance = std::max(squares(x, y) - planes[0](x, y) * planes[0](x, y), 0.0F);
    return kContrastWeight * std::log(1 + std::sqrt(variance));
  });
  return planes;
}

// The samples cover the overview evenly.
Place place_of_sample(int column, int row, const Rect& overview) {
  const Rect grid = reduced(overview, kStep);
  return {(column + 0.5) * overview.width / grid.width,
          (row + 0.5) * overview.height / grid.height};
}

float value_at(const Map& plane, const Place& place) {
  return interpolate(plane, static_cast<float>(place[0] - 0.5), static_cast<float>(place[1] - 0.5));
}

class Matcher {
 public:
  Matcher(const Rect& old_overview, const Keepsake& keepsake, const Overview& overview)
      : old_(old_overview),
        grid_(reduced(old_, kStep)),
        samples_(keepsake.samples),
        planes_(planes_of(overview)) {}

  // The samples that lie under the image, and so far inside that a crop has not changed them.
  [[nodiscard]] Rect samples_under(const Pose& pose) const {
    const auto index = [&](int axis, double place) {
      const double pitch =
          axis == 0 ? 1.0 * old_.width / grid_.width : 1.0 * old_.height / grid_.height;
      return static_cast<int>(std::lround(place / pitch));
    };
    return Rect::between(index(0, pose.corner[0]), index(1, pose.corner[1]),
                         index(0, pose.corner[0] + pose.extent[0]),
                         index(1, pose.corner[1] + pose.extent[1]))
        .grown(-1)
        .within(grid_);
  }

  // In units of kSame, squared.
  [[nodiscard]] float difference(const Pose& pose, int column, int row) const {
    const Place part = pose.to_image(place_of_sample(column, row, old_));
    const Rect area = planes_[0].area();
    float sum = 0;
    for (size_t c = 0; c < planes_.size(); ++c) {
      const float step = value_at(planes_[c], {part[0] * area.width, part[1] * area.height}) -
                         static_cast<float>(samples_[row * grid_.width + column][c]) / kUnitsPerLab;
      sum += step * step;
    }
    return sum / (kSame * kSame);
  }

  // Moves `best` to `corner` if it fits better there. About so many samples are compared.
  void try_corner(Pose& best, const Place& corner, int samples) const {
    Pose pose = best;
    pose.corner = corner;
    const Rect under = samples_under(pose);
    if (under.pixels() < kLeastSamples) {
      return;
    }
    const int gap = reduction_for(under, samples);
    const Rect some = reduced(under, gap);
    const auto count = static_cast<float>(some.pixels());
    pose.misfit = 0;
    for (int j = 0; j < some.height && pose.misfit < best.misfit; ++j) {
      for (int i = 0; i < some.width; ++i) {
        // It levels off, so that a place that was painted over does not decide.
        const float squared = difference(pose, under.x + i * gap, under.y + j * gap);
        pose.misfit += std::sqrt(squared) / (kFarOff + std::sqrt(squared)) / count;
      }
    }
    best = pose.misfit < best.misfit ? pose : best;
  }

  void search(Pose& pose) const {
    const Place slack{old_.width - pose.extent[0], old_.height - pose.extent[1]};
    if (std::min(slack[0], slack[1]) < -0.5) {
      return;
    }
    double step = kStep / 2.0;
    const Rect corners{0, 0, static_cast<int>(slack[0] / step + 1.5),
                       static_cast<int>(slack[1] / step + 1.5)};
    const auto within_slack = [&](double x, double y) {
      return Place{std::clamp(x, 0.0, std::max(slack[0], 0.0)),
                   std::clamp(y, 0.0, std::max(slack[1], 0.0))};
    };
    for_each_pixel(corners, [&](int i, int j) {
      try_corner(pose, within_slack(i * step, j * step), kSearchSamples);
    });
    pose.misfit = std::numeric_limits<float>::max();
    for (int halving = 0; halving < kHalvings; ++halving) {
      step /= 2;
      const Place last = pose.corner;
      for_each_pixel({-1, -1, 3, 3}, [&](int i, int j) {
        try_corner(pose, within_slack(last[0] + i * step, last[1] + j * step), kFineSamples);
      });
    }
  }

 private:
  Rect old_;
  Rect grid_;
  const std::vector<Keepsake::Sample>& samples_;
  Planes planes_;
};

}  // namespace

std::vector<double> zooms_to_try(const Rect& bounds, const Rect& photo) {
  if (photo.empty()) {
    return {1};
  }
  const auto shape = [](const Rect& area) {
    return std::abs(std::log(1.0 * area.width / area.height));
  };
  const double by_area =
      std::sqrt(static_cast<double>(bounds.pixels()) / static_cast<double>(photo.pixels()));
  const bool is_resized =
      std::abs(shape(bounds) - shape(photo)) < kSameShape || by_area < kSmallestCrop;
  if (!is_resized || bounds.pixels() == photo.pixels()) {
    return {1};
  }
  return by_area < 1 ? std::vector{by_area, 1.0} : std::vector{by_area};
}

double scale_for(const Rect& bounds, const Model& model, double zoom) {
  const double natural = natural_scale(bounds);
  if (model.photo.empty()) {
    return natural;
  }
  return std::max(natural / 2, zoom * model.photo.width / model.overview.width);
}

std::vector<Keepsake::Sample> take_samples(const Overview& overview) {
  const Planes planes = planes_of(overview);
  std::vector<Keepsake::Sample> samples;
  for_each_pixel(reduced(overview.area(), kStep), [&](int column, int row) {
    std::ranges::transform(planes, samples.emplace_back().begin(), [&](const Map& plane) {
      const float value = value_at(plane, place_of_sample(column, row, overview.area()));
      return static_cast<int>(std::lround(kUnitsPerLab * value));
    });
  });
  return samples;
}

std::optional<Recognition> recognize(const Model& model, const Keepsake& keepsake,
                                     const Overview& overview, const Rect& bounds, double zoom,
                                     const ParallelFor& parallel_for) {
  const Rect& old = model.overview;
  const Matcher matcher(old, keepsake, overview);
  std::array<Pose, kOrientations> poses;
  parallel_for(kOrientations, [&](int i) {
    Pose& pose = poses[i];
    pose.turned = i >= 4;
    pose.flipped = {i % 2 == 1, i % 4 >= 2};
    pose.extent = {
        (pose.turned ? bounds.height : bounds.width) / zoom * old.width / model.photo.width,
        (pose.turned ? bounds.width : bounds.height) / zoom * old.height / model.photo.height};
    matcher.search(pose);
  });
  const Pose pose = std::ranges::min(poses, {}, &Pose::misfit);
  if (pose.misfit == Pose().misfit) {
    return std::nullopt;
  }
  const Rect under = matcher.samples_under(pose);
  const Map differs =
      map_of(under, [&](int i, int j) { return matcher.difference(pose, i, j) > 1; });
  if (1 - mean_of(values_of(differs)) < kLeastSameShare) {
    return std::nullopt;
  }

  const Map changed = dilated(differs, 1);
  const Rect area = overview.area();
  const Rect grid = reduced(old, kStep);
  Recognition found{Plane<Rank>(area), Map(area, 1, 0), pose};
  for_each_pixel(area, [&](int x, int y) {
    const Place place = pose.to_model({(x + 0.5) / area.width, (y + 0.5) / area.height});
    const int column = std::clamp(static_cast<int>(place[0]), 0, old.width - 1);
    const int row = std::clamp(static_cast<int>(place[1]), 0, old.height - 1);
    found.ranks(x, y) = keepsake.ranks.empty() ? kNever : keepsake.ranks[row * old.width + column];
    const auto sample = [](int pixel, int samples, int pixels) {
      return static_cast<int>(int64_t{pixel} * samples / pixels);
    };
    found.changed(x, y) =
        changed(std::clamp(sample(column, grid.width, old.width), under.x, under.right() - 1),
                std::clamp(sample(row, grid.height, old.height), under.y, under.bottom() - 1));
  });
  return found;
}

}  // namespace edgewise::region
