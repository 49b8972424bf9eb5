// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/matte/features.h"

#include <cmath>
#include <utility>

#include "filters/guided/map_filter.h"
#include "ops/blur/gaussian.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"

namespace edgewise::matte {
namespace {

constexpr float kSure = 0.1F;  // a mask this near to 0 or 1 has made up its mind
// A pixel counts for its side a little at the mask's edge, and fully this far from it.
constexpr float kFullWeightDepth = 24;
constexpr float kWeightAtEdge = 0.03F;
constexpr float kPurity = 0.15F;  // a pixel with more of the other side counts for neither
// The guided filter's radii, and a contrast so low that single hairs guide it.
constexpr int kWideRadius = 32;
constexpr int kMiddleRadius = 10;
constexpr int kNarrowRadius = 2;
constexpr float kSmoothing = 0.004F;
constexpr double kNearBlur = 1.5;
constexpr double kFarBlur = 5;
constexpr float kSettled = 1e-3F;      // after the first round, a matte this even is left alone
constexpr float kNearDepth = 6;        // as far as a careful lasso is off
constexpr float kUsualDetail = 0.02F;  // of white

enum MapName : uint8_t { kWide, kSnapped, kMiddle, kNarrow, kNear, kFar, kDetail, kRoughness };

Map side_weight(const RoughMask& rough, const Map& matte, bool of_subject) {
  return map_of(matte.area(), [&](int x, int y) {
    const float share = of_subject ? matte(x, y) : 1 - matte(x, y);
    const float depth = of_subject ? rough.depth(x, y) : -rough.depth(x, y);
    return smooth_step(share, 1 - kPurity, 1) *
           std::lerp(kWeightAtEdge, 1.0F, smooth_step(depth, 0, kFullWeightDepth));
  });
}

// From 0 to 1: how far a pixel's colour lies from its neighbours'.
Map detail_of(const Raster& photo) {
  const Rect& area = photo.area();
  return map_of(area, [&](int x, int y) {
    float sum = 0;
    for (const Map& plane : photo.color.all()) {
      const float around =
          plane(std::max(x - 1, 0), y) + plane(std::min(x + 1, area.width - 1), y) +
          plane(x, std::max(y - 1, 0)) + plane(x, std::min(y + 1, area.height - 1));
      sum += std::min(std::abs(plane(x, y) - around / 4), 1.0F) /
             static_cast<float>(photo.color.count);
    }
    return sum / (sum + kUsualDetail);
  });
}

}  // namespace

RoughMask::RoughMask(Map mask) : values(std::move(mask)) {
  const Rect& area = values.area();
  const Map distance = labelling::distance_from(map_of(area, [&](int x, int y) {
    const auto differs = [&](int i, int j) {
      return area.contains(i, j) && (values(i, j) > 0.5F) != (values(x, y) > 0.5F);
    };
    return std::abs(values(x, y) - 0.5F) < 0.5F - kSure || differs(x - 1, y) || differs(x + 1, y) ||
           differs(x, y - 1) || differs(x, y + 1);
  }));
  depth = map_of(
      area, [&](int x, int y) { return values(x, y) > 0.5F ? distance(x, y) : -distance(x, y); });
}

Features::Features(const Raster& photo, const RoughMask& rough, const Map& matte,
                   bool is_first_round, const ParallelFor& parallel_for)
    : photo_(photo),
      rough_(rough),
      matte_(matte),
      is_first_round_(is_first_round),
      sides_(photo, side_weight(rough, matte, true), side_weight(rough, matte, false),
             parallel_for) {
  using guided::MapFilter;
  maps_[kWide] = MapFilter(photo, kWideRadius, kSmoothing, parallel_for, 2)(matte);
  const MapFilter middle(photo, kMiddleRadius, kSmoothing, parallel_for);
  maps_[kSnapped] = middle(map_of(matte.area(), [&](int x, int y) {
    return std::clamp(2 * maps_[kWide](x, y) - 0.5F, 0.0F, 1.0F);
  }));
  maps_[kMiddle] = middle(matte);
  maps_[kNarrow] = MapFilter(photo, kNarrowRadius, kSmoothing, parallel_for)(matte);
  maps_[kNear] = blurred(matte, kNearBlur, parallel_for);
  maps_[kFar] = blurred(matte, kFarBlur, parallel_for);
  maps_[kDetail] = detail_of(photo);
  maps_[kRoughness] = blurred(maps_[kDetail], kNearBlur, parallel_for);
}

bool Features::is_open(int x, int y) const {
  const bool is_settled = !is_first_round_ && std::abs(maps_[kFar](x, y) - 0.5F) > 0.5F - kSettled;
  return photo_.weight(x, y) > 0 && std::abs(rough_.depth(x, y)) < kReach && !is_settled;
}

Features::Values Features::at(int x, int y) const {
  Values features{};
  sides_.describe(x, y, color_at(photo_, x, y), features);
  auto* feature = &features[static_cast<size_t>(Sides::kScales) * Sides::kFeaturesPerScale];
  for (const Map& map : maps_) {
    *feature++ = std::clamp(map(x, y), -1.0F, 2.0F);
  }
  const float depth = rough_.depth(x, y);
  *feature++ = matte_(x, y);
  *feature++ = rough_.values(x, y);
  *feature++ = depth / kReach;
  *feature = depth / (std::abs(depth) + kNearDepth);
  return features;
}

}  // namespace edgewise::matte
