// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/labeller.h"

#include <algorithm>
#include <cmath>

#include "ops/palette/palette.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/cooccurrence/labeller.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// The loss starts at a cluster's limit, and is complete at twice the squared distance.
void weigh_down_foreign(const int32_t* labels, const float* squared_distances,
                        const float* inverse_limits, float tightest, float distrust, int count,
                        float* weights) {
  for (int i = 0; i < count; i += kLanes) {
    const Floats distance = load(squared_distances + i);
    if (hn::AllTrue(kFloats, hn::Lt(hn::Mul(distance, splat(tightest)), splat(1)))) {
      continue;
    }
    const Floats inverse_limit = hn::GatherIndex(kFloats, inverse_limits, load(labels + i));
    const Floats foreign = clamp_to_unit(hn::MulSub(distance, inverse_limit, splat(1)));
    const Floats weight =
        hn::Mul(load(weights + i), hn::NegMulAdd(foreign, splat(distrust), splat(1)));
    store(hn::IfThenElseZero(hn::Ge(weight, splat(kMinWeight)), weight), weights + i);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(weigh_down_foreign);
}

namespace edgewise::cooccurrence {
namespace {

constexpr int kRunLength = 256;

// A colour is foreign beyond this many spreads of its cluster, and this many Lab units.
constexpr float kFamiliarSpreads = 3;
constexpr float kFamiliarDistance = 10;

bool is_grey_levels(const Palette& palette, const ColorSpace& space) {
  const auto same = [](const Cluster& a, const Cluster& b) {
    return std::abs(a.center[0] - b.center[0]) < 0.01F && a.center[1] == 0 && a.center[2] == 0;
  };
  return palette.size() == kMaxClusters && std::ranges::equal(palette, grey_levels(space), same);
}

// Labels every grey pixel from 0 to 1 by rounding, and tells whether that was all of them.
bool round_to_levels(const ColorPlanes& color, int x, int y, int count, int32_t* labels) {
  const float* red = color[0].at(x, y);
  const float* green = color[color.count / 2].at(x, y);
  const float* blue = color[color.count - 1].at(x, y);
  bool all = true;
  for (int i = 0; i < count; ++i) {
    if (red[i] == green[i] && blue[i] == green[i] && green[i] >= 0 && green[i] <= 1) {
      labels[i] = static_cast<int32_t>(std::lrint(green[i] * double{kMaxClusters - 1}));
    } else {
      all = false;
    }
  }
  return all;
}

}  // namespace

Labeller::Labeller(const Palette& palette, const ColorSpace& space, float distrust)
    : space_(space),
      nearest_(palette),
      has_grey_levels_(is_grey_levels(palette, space)),
      distrust_(distrust) {
  for (const Cluster& cluster : palette) {
    const float limit = std::max(kFamiliarSpreads * cluster.spread, kFamiliarDistance);
    inverse_limits_.push_back(1 / (limit * limit));
  }
  tightest_inverse_limit_ = std::ranges::max(inverse_limits_);
}

void Labeller::label(const Plane<float>& packed, ColorPlanes& color, Guide& guide) const {
  unpack(packed, color, guide.weight);
  const Rect& area = packed.area();
  const int width = round_up(area.width, kMaxLanes);
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = 0; x < width; x += kRunLength) {
      label_run(color, area.x + x, y, std::min(kRunLength, width - x), guide);
    }
  }
}

void Labeller::label_run(const ColorPlanes& color, int x, int y, int count, Guide& guide) const {
  int32_t* labels = guide.labels.at(x, y);
  if (has_grey_levels_ && round_to_levels(color, x, y, count, labels)) {
    return;
  }
  alignas(64) float lab[3][kRunLength];
  alignas(64) float squared_distances[kRunLength];
  space_.to_lab(color, x, y, count, {lab[0], lab[1], lab[2]}, ColorSpace::Curve::kFastest);
  nearest_.find({lab[0], lab[1], lab[2]}, count, labels, squared_distances);
  if (has_grey_levels_) {
    // A grey's label must not depend on its neighbours in the run.
    round_to_levels(color, x, y, count, labels);
  }
  if (distrust_ > 0) {
    HWY_DYNAMIC_DISPATCH(weigh_down_foreign)
    (labels, squared_distances, inverse_limits_.data(), tightest_inverse_limit_, distrust_, count,
     guide.weight.at(x, y));
  }
}

}  // namespace edgewise::cooccurrence
#endif
