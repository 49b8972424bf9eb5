// SPDX-License-Identifier: LGPL-3.0-or-later
#include "grain/learning.h"

#include <cmath>

#include "error.h"
#include "grain/measure.h"
#include "image/maps.h"

namespace edgewise::grain {
namespace {

constexpr float kEverything = 0.95F;  // of the visible pixels
constexpr float kUsualRadius = 10;
constexpr double kUsualTolerance = 0.16;
// The grain for which that radius is right, as a part of the photo's longer side.
constexpr float kUsualGrain = 0.015F;
constexpr float kLeastCohesion = 0.5F;  // for a measured radius, either way
// A smaller patch cannot show a grain, so the region around it helps. It is a part of the longer
// side.
constexpr float kLeastPatch = 0.04F;

// What the grain is measured on: the patch, or without one the white strokes, within the region.
Map sample_of(const region::Marks& marks, const Map& region) {
  const Rect area = region.area();
  Map marked = averaged_onto(marks.patch, area);
  if (mean_of(values_of(marked)) == 0) {
    marked = averaged_onto(marks.white, area);
  }
  const float covered = mean_of(values_of(marked)) * static_cast<float>(area.pixels());
  const float lacking =
      kLeastPatch * static_cast<float>(std::max(area.width, area.height)) - std::sqrt(covered);
  if (lacking > 0) {
    marked = dilated(map_of(area, [&](int x, int y) { return marked(x, y) > 0; }),
                     static_cast<int>(std::ceil(lacking / 2)));
  }
  const float most = std::max(quantile(values_of(marked), 1), kMinWeight);
  return map_of(area, [&](int x, int y) { return marked(x, y) / most * region(x, y); });
}

}  // namespace

region::Model learn(const region::StudyCopy& copy, const region::Marks& marks,
                    const region::Model* earlier, const ParallelFor& parallel_for) {
  if (earlier != nullptr && copy.shows_anything()) {
    const region::Finder finder(copy, *earlier, &marks, parallel_for);
    region::Model model = finder.model();
    model.grain = zoomed(earlier->grain, finder.zoom());
    return model;
  }
  const region::Finder finder(copy, marks, 1, parallel_for);
  region::Model model = finder.model();
  model.grain = measure_grain(copy, sample_of(marks, finder.region(0.5)), parallel_for);
  if (model.grain.bands.empty()) {
    throw Error(
        translatable("The patch is one flat color. Select a patch that shows the texture."));
  }
  return model;
}

bool marks_everything(const region::StudyCopy& copy, const region::Marks& marks) {
  const Map& visible = copy.pixels.weight;
  return mean_of(values_of(product(marks.patch, visible))) >
         kEverything * mean_of(values_of(visible));
}

region::Finder find_texture(const region::StudyCopy& copy, const region::Marks& marks, int radius,
                            const ParallelFor& parallel_for) {
  // Ties even out verdicts over a distance that grows with their square root.
  float cohesion = static_cast<float>(radius * radius) / (kUsualRadius * kUsualRadius);
  if (radius == 0) {
    const Map& sample = mean_of(values_of(marks.patch)) > 0 ? marks.patch : marks.white;
    const auto side = static_cast<float>(std::max(copy.bounds.width, copy.bounds.height));
    cohesion = std::clamp(measure_grain(copy, sample, parallel_for).size / (kUsualGrain * side),
                          kLeastCohesion, 1 / kLeastCohesion);
  }
  return {copy, marks, cohesion, parallel_for};
}

double finders_tolerance(double tolerance) {
  return std::pow(tolerance, std::log(0.5) / std::log(kUsualTolerance));
}

region::Outline select_texture(const Image& photo, const Image& sample, int radius,
                               double tolerance, const Host& host) {
  const region::StudyCopy copy(photo, host.parallel_for);
  region::Marks marks(copy.pixels.area());
  marks.patch = region::read_patch(sample, sample.bounds(), host.parallel_for);
  if (mean_of(values_of(marks.patch)) == 0) {
    throw Error(translatable("Nothing of the layer is selected. Select a part of it first."));
  }
  host.progress(1.0 / 3);
  const region::Finder finder = find_texture(copy, marks, radius, host.parallel_for);
  host.progress(2.0 / 3);
  return finder.outline(photo, finders_tolerance(tolerance));
}

}  // namespace edgewise::grain
