// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/median/domain_transform.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/median/domain_transform.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Smaller values become 0, because their products would be slow denormal numbers.
constexpr float kLeastLink = 1e-6F;
constexpr float kLeastSum = 1e-12F;

// Keeps products of weights clear of denormal numbers.
HWY_INLINE Floats flush(Floats value, float limit) {
  return hn::IfThenElseZero(hn::Abs(value) > splat(limit), value);
}

// A row, or a strip of columns laid end to end, whose neighbours lie `step` apart.
class Line {
 public:
  Line(int size, int step, int kernel_length)
      : size_(size),
        step_(step),
        end_(kernel_length * step),
        rows_({-end_, 0, size + 2 * end_, 3}) {
    std::fill_n(rows_.row(0), 3 * rows_.stride(), 0.0F);
  }

  // `link` is the weight between a pixel and the next.
  HWY_INLINE void put(int index, Floats value, Floats link) {
    store(value, rows_, index, kBefore);
    store(value, rows_, index, kAfter);
    store(link, rows_, index, kLink);
  }

  // Each round doubles the length of the sums to either side, and of the links.
  void sum() {
    float* before = rows_.at(0, kBefore);
    float* after = rows_.at(0, kAfter);
    float* links = rows_.at(0, kLink);
    const int size = size_;
    for (int far = step_; far < end_; far *= 2) {
      for (int i = size - kLanes; i >= 0; i -= kLanes) {
        store(hn::MulAdd(load(links + i - far), load(before + i - far), load(before + i)),
              before + i);
      }
      for (int i = 0; i < size; i += kLanes) {
        const Floats link = load(links + i);
        store(hn::MulAdd(link, load(after + i + far), load(after + i)), after + i);
        store(flush(link * load(links + i + far), kLeastLink), links + i);
      }
    }
  }

  // This counts the pixel itself twice.
  [[nodiscard]] HWY_INLINE Floats both_sides(int index) const {
    return load(rows_, index, kBefore) + load(rows_, index, kAfter);
  }

 private:
  static constexpr int kBefore = 0;
  static constexpr int kAfter = 1;
  static constexpr int kLink = 2;

  int size_;
  int step_;
  int end_;
  Plane<float> rows_;
};

class DomainTransform final : public median::Weights {
 public:
  DomainTransform(const guided::Guide& guide, const ParallelFor& parallel_for)
      : guide_(guide),
        parallel_for_(parallel_for),
        known_(guide.weight.area()),
        used_(whole_vectors(
            guide.area.grown(median::domain_transform_reach(guide.radius)).within(known_), known_)),
        latest_(used_) {
    link_neighbours(1, 0, links_[0]);
    link_neighbours(0, 1, links_[1]);
    for (int pass = 0; pass < kPasses; ++pass) {
      Plane<float>& inverse_total = inverse_totals_[pass];
      inverse_total.reset(used_);
      sweep(
          pass, [&](int x, int y) HWY_ATTR { return load(guide_.weight, x, y); },
          [&](int x, int y, Floats sum)
              HWY_ATTR { store(inverse_or_zero(sum), inverse_total, x, y); });
    }
  }

  void average(const Plane<float>& values, Plane<float>& mean) override {
    for (int pass = 0; pass < kPasses; ++pass) {
      const Plane<float>& from = pass == 0 ? values : latest_;
      sweep(
          pass, [&](int x, int y) HWY_ATTR { return load(from, x, y) * load(guide_.weight, x, y); },
          [&](int x, int y, Floats sum) HWY_ATTR {
            store(flush(sum * load(inverse_totals_[pass], x, y), kLeastSum), latest_, x, y);
          });
    }
    for_each_vector(whole_vectors(guide_.area, known_), parallel_for_,
                    [&](int x, int y) HWY_ATTR { store(load(latest_, x, y), mean, x, y); });
  }

 private:
  static constexpr int kPasses = 4;

  // a^d of equation 21, with the distance d of equation 11 and the first σ of equation 14.
  void link_neighbours(int dx, int dy, Plane<float>& links) const {
    const float spatial_sigma = median::kSpatialSigmaPerRadius * static_cast<float>(guide_.radius);
    const float stretch =
        spatial_sigma / (median::kRangeSigmaPerSmoothing * std::sqrt(guide_.epsilon));
    const float decay = -std::sqrt(2.5F) / spatial_sigma;
    links.reset(used_);
    for_each_vector(used_, parallel_for_, [&](int x, int y) HWY_ATTR {
      const int next_y = std::min(y + dy, known_.bottom() - 1);
      const int linked = y + dy == next_y ? std::clamp(known_.right() - dx - x, 0, kLanes) : 0;
      // A transparent pixel is like one outside the image.
      const auto visible = hn::And(
          hn::FirstN(kFloats, linked),
          hn::Min(load(guide_.weight, x, y), load(guide_.weight, x + dx, next_y)) > splat(0));
      Floats squares = splat(0);
      for (const Plane<float>& channel : guide_.channels) {
        const Floats step =
            hn::IfThenElseZero(visible, load(channel, x + dx, next_y) - load(channel, x, y));
        squares = hn::MulAdd(step, step, squares);
      }
      const Floats exponent = (splat(1) + splat(stretch) * hn::Sqrt(squares)) * splat(decay);
      store(hn::IfThenElseZero(visible,
                               flush(hn::Exp(kFloats, hn::Max(exponent, splat(-20))), kLeastLink)),
            links, x, y);
    });
  }

  // Hands take() the weighted sums of get() along each row, or in odd passes each column.
  template <class Get, class Take>
  void sweep(int pass, const Get& get, const Take& take) const {
    const bool down = pass % 2 == 1;
    const bool second = pass >= 2;
    const Plane<float>& links = links_[pass % 2];
    constexpr int kTaskSide = 64;
    const auto work = [&](const Rect& part) HWY_ATTR {
      Line line(down ? part.height * kLanes : part.width, down ? kLanes : 1,
                median::kernel_length(guide_.radius) / (second ? 2 : 1));
      for (const Rect& pixels : split(part, down ? kLanes : part.width, down ? part.height : 1)) {
        int index = 0;
        for_each_vector(pixels, [&](int x, int y) HWY_ATTR {
          const Floats link = load(links, x, y);
          line.put(index, get(x, y), second ? link * link : link);  // σ is halved
          index += kLanes;
        });
        line.sum();
        index = 0;
        for_each_vector(pixels, [&](int x, int y) HWY_ATTR {
          take(x, y, line.both_sides(index) - get(x, y));
          index += kLanes;
        });
      }
    };
    for_each_tile(used_, down ? kTaskSide : used_.width, down ? used_.height : kTaskSide,
                  parallel_for_, work);
  }

  guided::Guide guide_;
  ParallelFor parallel_for_;
  Rect known_;
  Rect used_;
  std::array<Plane<float>, 2> links_;  // to the right and down
  std::array<Plane<float>, kPasses> inverse_totals_;
  Plane<float> latest_;
};

std::unique_ptr<median::Weights> new_domain_transform(const guided::Guide& guide,
                                                      const ParallelFor& parallel_for) {
  return std::make_unique<DomainTransform>(guide, parallel_for);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(new_domain_transform);

std::unique_ptr<median::Weights> median::make_domain_transform(const guided::Guide& guide,
                                                               const ParallelFor& parallel_for) {
  return HWY_DYNAMIC_DISPATCH(new_domain_transform)(guide, parallel_for);
}

}  // namespace edgewise
#endif
