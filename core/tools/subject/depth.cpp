// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/depth.h"

#include "base/error.h"
#include "ops/maps/maps.h"
#include "ops/maps/mask_view.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::subject {
namespace {

constexpr int64_t kPixels = 200'000;
constexpr double kStray = 0.01;       // the share of a depth map's pixels that may be far off
constexpr float kLeastRange = 0.01F;  // of white
// The subject is at its nearest part, since a gradient is right only where it meets the ground.
constexpr double kFeet = 0.98;
// A subject that the map puts in this farthest part of its range is not in the map.
constexpr float kFarthest = 0.25F;

}  // namespace

Model with_depth(const Image& photo, const Model& model, const Image& depth,
                 const ParallelFor& parallel_for) {
  const int factor = reduction_for(photo.bounds(), kPixels);
  const Found found = find(photo, model, parallel_for);
  const MaskView matte(photo, [&](const Rect& area) { return found.matte(photo, area); });
  const Raster subject = read_reduced(matte, factor, parallel_for);
  const Raster small = read_reduced(depth, factor, parallel_for);
  const Map& nearness = small.color[small.color.count / 2];
  const auto is_known = [&](int x, int y) { return small.weight(x, y) > 0; };
  const float far = quantile(values_where(nearness, is_known), kStray);
  const float near = quantile(values_where(nearness, is_known), 1 - kStray);
  if (near - far < kLeastRange) {
    throw Error(
        translatable("The depth map shows no depth. It must be white where things are near, and "
                     "black far away."));
  }
  float focus = quantile(
      values_where(nearness,
                   [&](int x, int y) { return is_known(x, y) && subject.color[0](x, y) > 0.5F; }),
      kFeet);
  focus = focus > std::lerp(far, near, kFarthest) ? focus : near;
  // A lens's circle of confusion is in proportion to the difference in disparity.
  const Map shares = map_of(small.area(), [&](int x, int y) {
    return is_known(x, y) ? std::clamp((focus - nearness(x, y)) / (focus - far), 0.0F, 1.0F) : 1;
  });
  Model result = as_seen_on(photo, model, parallel_for);
  result.blur_shares = trace_blur_shares(MaskView(photo,
                                                  [&](const Rect& area) {
                                                    return stretched_onto(
                                                        shares, under(shares.area(), factor), area);
                                                  }),
                                         parallel_for);
  return result;
}

Model with_depth_of(const Image& photo, Model model, const Model& earlier,
                    const ParallelFor& parallel_for) {
  if (const Matte shares =
          earlier.blur_shares ? find(photo, earlier, parallel_for).blur_shares : nullptr) {
    model.blur_shares = trace_blur_shares(
        MaskView(photo, [&](const Rect& area) { return shares(photo, area); }), parallel_for);
  }
  return model;
}

}  // namespace edgewise::subject
