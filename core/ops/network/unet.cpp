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
constexpr int kTermsOfTwoRows = 4;

}  // namespace
}  // namespace edgewise
#endif

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// One term of a group of outputs, which are kSlack apart in `to`.
template <int kColumns, int kCount>
void sum_term(const float* from, ptrdiff_t stride, int inputs, const float* weights, float* to) {
  Floats sums[kGroup][kCount];
  for (auto& own : sums) {
    std::ranges::fill(own, splat(*weights++));
  }
  for (int input = 0; input < inputs; ++input, from += stride) {
#pragma GCC unroll 3
    for (int column = 0; column < kColumns; ++column) {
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
      store(sums[output][v], to + output * kSlack + v * kLanes);
    }
  }
}

// Along a row, visit(output, x, m) gets each term as m(term). `from` is the first tap of the area's
// first column, and the terms' inputs follow each other.
template <int kColumns, int kTerms>
void for_each_group(const UNet::Layer& layer, const float* from, ptrdiff_t stride, const Rect& area,
                    const auto& visit) {
  constexpr std::array kSums{sum_term<kColumns, 1>, sum_term<kColumns, 2>,
                             sum_term<kColumns, kVectors>};
  HWY_ALIGN float sums[kTerms][kGroup][kSlack];
  for (int x = area.x; x < area.right(); x += kVectors * kLanes) {
    const int vectors = std::min(divide_up(area.right() - x, kLanes), kVectors);
    const float* weights = layer.weights.data();
    for (int first = 0; first < layer.outputs; first += kGroup) {
      for (int term = 0; term < kTerms; ++term, weights += kGroup * (1 + kColumns * layer.inputs)) {
        kSums[vectors - 1](from + term * layer.inputs * stride + x - area.x, stride, layer.inputs,
                           weights, sums[term][0]);
      }
      for (int output = 0; output < kGroup; ++output) {
        for (int i = 0; i < vectors * kLanes; i += kLanes) {
          visit(first + output, x + i,
                [&](int term) HWY_ATTR { return load(&sums[term][output][i]); });
        }
      }
    }
  }
}

// Two rows from four products in place of six: F(2, 3) in equation 5 of A. Lavin and S. Gray, "Fast
// Algorithms for Convolutional Neural Networks", CVPR 2016. The result is rectified.
void convolve(const UNet::Layer& layer, const Channels& from, const Rect& area, Channels& to) {
  const int inputs = layer.inputs;
  Plane<float> terms(
      Rect::between(area.x - 1, 0, area.right() + 2 * kMaxLanes, kTermsOfTwoRows * inputs));
  for (int y = area.y; y < area.bottom(); y += 2) {
    const int lower = std::min(y + 1, area.bottom() - 1);
    for (int c = 0; c < inputs; ++c) {
      for (int x = area.x - 1; x <= area.right() + kLanes; x += kLanes) {
        const auto d = [&](int row) HWY_ATTR {
          return load(from.row(c, std::min(y - 1 + row, from.height())) + x);
        };
        store(d(0) - d(2), terms.at(x, c));
        store(d(1) + d(2), terms.at(x, inputs + c));
        store(d(2) - d(1), terms.at(x, 2 * inputs + c));
        store(d(1) - d(3), terms.at(x, 3 * inputs + c));
      }
    }
    for_each_group<3, kTermsOfTwoRows>(
        layer, terms.row(0), terms.stride(), area, [&](int output, int x, const auto& m) HWY_ATTR {
          // Where the area has no lower row, the upper one overwrites it.
          store(hn::Max(m(1) - m(2) - m(3), splat(0)), to.row(output, lower) + x);
          store(hn::Max(m(0) + m(1) + m(2), splat(0)), to.row(output, y) + x);
        });
    to.restore_rim(y);
    to.restore_rim(lower);
  }
}

// The last layer has one tap.
void mix_channels(const UNet::Layer& layer, const Channels& from, const Rect& area, Channels& to) {
  for (int y = area.y; y < area.bottom(); ++y) {
    for_each_group<1, 1>(layer, from.row(0, y) + area.x, from.stride(), area,
                         [&](int output, int x, const auto& m)
                             HWY_ATTR { store(m(0), to.row(output, y) + x); });
  }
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
HWY_EXPORT(mix_channels);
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
    // What each term takes of the kernel's rows. The second is in both results, and has the bias.
    using Shares = std::vector<std::array<float, 3>>;
    const Shares terms = side > 1
                             ? Shares{{1, 0, 0}, {0.5F, 0.5F, 0.5F}, {0.5F, -0.5F, 0.5F}, {0, 0, 1}}
                             : Shares{{1, 0, 0}};
    const size_t with_bias = side > 1 ? 1 : 0;
    Layer& layer = layers_.emplace_back(Layer{inputs, outputs, {}});
    const int taps = inputs * side * side;
    for (int first = 0; first < outputs; first += kGroup) {
      const auto take = [&](const auto& of_output) {
        for (int output = first; output < first + kGroup; ++output) {
          layer.weights.push_back(kWeightUnit * static_cast<float>(of_output(output)));
        }
      };
      for (size_t term = 0; term < terms.size(); ++term) {
        take([&](int output) { return term == with_bias ? weights[outputs * taps + output] : 0; });
        for_each_pixel({0, 0, side, inputs}, [&](int column, int input) {
          take([&](int output) {
            float sum = 0;
            for (int row = 0; row < side; ++row) {
              sum +=
                  terms[term][row] *
                  static_cast<float>(weights[output * taps + (input * side + row) * side + column]);
            }
            return sum;
          });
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
  Channels outputs(values.width(), values.height(), layer->outputs);
  HWY_DYNAMIC_DISPATCH(mix_channels)(*layer, values, wanted, outputs);
  return outputs;
}

}  // namespace edgewise
#endif
