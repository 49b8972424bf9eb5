// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/palette/nearest_center.h"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/palette/nearest_center.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Several vectors at once share the loads of each centre, and hide the latency of the minimum.
template <int kVectors>
HWY_INLINE void search(const Lab& origin, const std::vector<std::array<float, 4>>& terms,
                       const std::array<const float*, 3>& lab, int first, int32_t* labels,
                       float* squared_distances) {
  Floats color[kVectors][3];
  Floats best[kVectors];
  Ints label[kVectors];
  for (int v = 0; v < kVectors; ++v) {
    for (int c = 0; c < 3; ++c) {
      color[v][c] = hn::Sub(load(lab[c] + first + v * kLanes), splat(origin[c]));
    }
    best[v] = splat(std::numeric_limits<float>::max());
    label[v] = hn::Zero(kInts);
  }
  Ints index = hn::Zero(kInts);
  for (const auto& term : terms) {
    for (int v = 0; v < kVectors; ++v) {
      Floats score = splat(term[3]);
      for (int c = 0; c < 3; ++c) {
        score = hn::MulAdd(color[v][c], splat(term[c]), score);
      }
      label[v] = hn::IfThenElse(hn::RebindMask(kInts, hn::Lt(score, best[v])), index, label[v]);
      best[v] = hn::Min(score, best[v]);
    }
    index = hn::Add(index, hn::Set(kInts, 1));
  }
  for (int v = 0; v < kVectors; ++v) {
    for (int c = 0; c < 3; ++c) {
      best[v] = hn::MulAdd(color[v][c], color[v][c], best[v]);
    }
    store(label[v], labels + first + v * kLanes);
    store(hn::Max(best[v], splat(0)), squared_distances + first + v * kLanes);
  }
}

void find_nearest(const Lab& origin, const std::vector<std::array<float, 4>>& terms,
                  const std::array<const float*, 3>& lab, int count, int32_t* labels,
                  float* squared_distances) {
  int first = 0;
  for (; first + kLanes < count; first += 2 * kLanes) {
    search<2>(origin, terms, lab, first, labels, squared_distances);
  }
  if (first < count) {
    search<1>(origin, terms, lab, first, labels, squared_distances);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(find_nearest);
}

namespace edgewise {

NearestCenter::NearestCenter(const Palette& palette) : terms_(palette.size()) {
  for (int c = 0; c < 3; ++c) {
    std::vector<float> values;
    for (const Cluster& cluster : palette) {
      values.push_back(cluster.center[c]);
    }
    std::ranges::sort(values);
    origin_[c] = values[values.size() / 2];
    for (size_t k = 0; k < palette.size(); ++k) {
      const float offset = palette[k].center[c] - origin_[c];
      terms_[k][c] = -2 * offset;
      terms_[k][3] += offset * offset;
    }
  }
}

void NearestCenter::find(const std::array<const float*, 3>& lab, int count, int32_t* labels,
                         float* squared_distances) const {
  HWY_DYNAMIC_DISPATCH(find_nearest)(origin_, terms_, lab, count, labels, squared_distances);
}

}  // namespace edgewise
#endif
