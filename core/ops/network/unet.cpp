// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/network/unet.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/network/unet.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

#ifndef EDGEWISE_UNET_BLOCKS
#define EDGEWISE_UNET_BLOCKS
namespace edgewise {
namespace {

// So many outputs and vectors of pixels are summed at once. With the vectors and one weight, that
// fills the 16 registers of AVX2.
constexpr int kGroup = 4;
constexpr int kVectors = 3;
constexpr int kSlack = kVectors * kMaxLanes;

}  // namespace
}  // namespace edgewise
#endif

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// `from` is the upper left tap of the first input, and `to` the first output.
template <int kSide, int kCount>
HWY_INLINE void convolve_block(const float* from, ptrdiff_t stride, int inputs,
                               const float* weights, float* to) {
  Floats sums[kGroup][kCount];
  for (auto& own : sums) {
    std::ranges::fill(own, splat(*weights++));
  }
  for (int line = 0; line < kSide * inputs; ++line, from += stride) {
#pragma GCC unroll 3
    for (int column = 0; column < kSide; ++column) {
      Floats values[kCount];
      for (int v = 0; v < kCount; ++v) {
        values[v] = load(from + column + v * kLanes);
      }
#pragma GCC unroll 4
      for (auto& own : sums) {
        const Floats weight = splat(*weights++);
        for (int v = 0; v < kCount; ++v) {
          own[v] = hn::MulAdd(weight, values[v], own[v]);
        }
      }
    }
  }
#pragma GCC unroll 4
  for (int output = 0; output < kGroup; ++output) {
    for (int v = 0; v < kCount; ++v) {
      store(kSide > 1 ? hn::Max(sums[output][v], splat(0)) : sums[output][v],
            to + output * stride + v * kLanes);
    }
  }
}

// All but the last layer, which has one tap, are rectified.
template <int kSide>
void convolve_with(const UNet::Layer& layer, const Channels& from, const Rect& area, Channels& to) {
  constexpr std::array kBlocks{convolve_block<kSide, 1>, convolve_block<kSide, 2>,
                               convolve_block<kSide, kVectors>};
  const auto size = std::ssize(layer.weights) / layer.outputs;
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = area.x; x < area.right(); x += kVectors * kLanes) {
      const float* corner = from.row(0, y - kSide / 2) + x - kSide / 2;
      const auto block = kBlocks[std::min(divide_up(area.right() - x, kLanes), kVectors) - 1];
      for (int output = 0; output < layer.outputs; output += kGroup) {
        block(corner, from.stride(), layer.inputs, &layer.weights[output * size],
              to.row(output, y) + x);
      }
    }
    to.restore_rim(y);
  }
}

void convolve(const UNet::Layer& layer, const Channels& from, const Rect& area, Channels& to) {
  (layer.side > 1 ? convolve_with<3> : convolve_with<1>)(layer, from, area, to);
}

void pool_greatest(const Channels& from, Channels& to) {
  for (int y = 0; y < to.height(); ++y) {
    for (int c = 0; c < to.count(); ++c) {
      const float* upper = from.row(c, 2 * y);
      const float* lower = from.row(c, 2 * y + 1);
      float* row = to.row(c, y);
      for (ptrdiff_t x = 0; x < to.width(); x += kLanes) {
        const auto both = [&](ptrdiff_t at)
                              HWY_ATTR { return hn::Max(load(upper + at), load(lower + at)); };
        const Floats left = both(2 * x);
        const Floats right = both(2 * x + kLanes);
        store(hn::Max(hn::ConcatEven(kFloats, right, left), hn::ConcatOdd(kFloats, right, left)),
              row + x);
      }
    }
    to.restore_rim(y);
  }
}

// `area` starts at an even column.
void add_doubled(const Channels& coarse, const Rect& area, Channels& fine) {
  const auto twice = hn::IndicesFromVec(kFloats, hn::ShiftRight<1>(hn::Iota(kInts, 0)));
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int c = 0; c < fine.count(); ++c) {
      const float* from = coarse.row(c, y / 2);
      float* row = fine.row(c, y);
      for (int x = area.x; x < area.right(); x += kLanes) {
        store(load(row + x) + hn::TableLookupLanes(load(from + x / 2), twice), row + x);
      }
    }
    fine.restore_rim(y);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(convolve);
HWY_EXPORT(pool_greatest);
HWY_EXPORT(add_doubled);

Channels::Channels(int width, int height, int count)
    : width_(width),
      height_(height),
      count_(count),
      rows_(Rect::between(-kMaxLanes, -count, width + kSlack, (height + 1) * count)) {
  for (const int y : {-count, height * count}) {
    std::fill_n(rows_.row(y), count * stride(), 0.0F);
  }
  for (int y = 0; y < height; ++y) {
    restore_rim(y);
  }
}

void Channels::restore_rim(int y) {
  for (int c = 0; c < count_; ++c) {
    row(c, y)[-1] = 0;
    std::fill_n(row(c, y) + width_, kSlack, 0.0F);
  }
}

UNet::UNet(const Shape& shape, std::span<const int16_t> weights) {
  assert(weights.size() == shape.weight_count());
  shape.for_each_layer([&](int inputs, int outputs, int side) {
    Layer& layer = layers_.emplace_back(Layer{inputs, outputs, side, {}});
    const int taps = inputs * side * side;
    for (int first = 0; first < outputs; first += kGroup) {
      const auto take = [&](int index, int step) {
        for (int output = first; output < first + kGroup; ++output) {
          layer.weights.push_back(kWeightUnit * static_cast<float>(weights[index + output * step]));
        }
      };
      take(outputs * taps, 1);
      for (int row = 0; row < side; ++row) {
        for_each_pixel({0, 0, side, inputs}, [&](int column, int input) {
          take((input * side + row) * side + column, taps);
        });
      }
    }
    weights = weights.subspan(static_cast<size_t>(taps + 1) * outputs);
  });
}

Channels UNet::run(Channels inputs, const Rect& wanted) const {
  auto layer = layers_.begin();
  const auto whole = [](const Channels& values) {
    return Rect{0, 0, values.width(), values.height()};
  };
  const auto next = [&](const Channels& from, const Rect& area) {
    Channels to(from.width(), from.height(), layer->outputs);
    HWY_DYNAMIC_DISPATCH(convolve)(*layer++, from, area, to);
    return to;
  };
  // Each stage is let go at once, and the next takes its memory: fresh pages cost a fifth of the
  // time.
  Channels values = std::move(inputs);
  values = next(values, whole(values));
  std::vector<Channels> skipped;
  std::vector<Rect> needed{wanted};  // on the way back up, at each level
  while (skipped.size() < (layers_.size() - 2) / 3) {
    Channels pooled(values.width() / 2, values.height() / 2, values.count());
    HWY_DYNAMIC_DISPATCH(pool_greatest)(values, pooled);
    needed.push_back(over(needed.back().grown(1).within(whole(values)), 2));
    skipped.push_back(std::move(values));
    values = std::move(pooled);
    values = next(values, whole(values));
    values = next(values, whole(values));
  }
  for (; !skipped.empty(); skipped.pop_back()) {
    HWY_DYNAMIC_DISPATCH(add_doubled)(values, under(needed.back(), 2), skipped.back());
    needed.pop_back();
    values = std::move(skipped.back());
    values = next(values, needed.back());
  }
  return next(values, wanted);
}

}  // namespace edgewise
#endif
