// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/guided/subsampling.h"

#include <algorithm>
#include <vector>

#include "ops/resample/interpolate.h"
#include "ops/resample/reduce.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/guided/subsampling.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Enlarges each fit as it applies it. With enlarged() and a second pass, a tile of 320 pixels took
// 4.8 times as long at a factor of 4.
void apply_enlarged(std::span<const Plane<float>> fits, const Rect& fitted, int factor,
                    std::span<const Plane<float>> guide, const Rect& tile,
                    std::span<Plane<float>> results) {
  const int count = static_cast<int>(fits.size());
  // A vector of pixels lies over less than a vector of squares, so a shuffle does for a gather.
  std::vector<int> starts;
  std::vector<int32_t> before;
  std::vector<int32_t> after;
  std::vector<float> shares;
  for (int x = 0; x < tile.width; ++x) {
    const Between across(tile.x + x, factor, fitted.x, fitted.right() - 1);
    if (x % kLanes == 0) {
      starts.push_back(across.before);
    }
    before.push_back(across.before - starts.back());
    after.push_back(std::min(across.after - starts.back(), kLanes - 1));
    shares.push_back(across.share);
  }
  // Two rows of fits at full width. Each serves `factor` rows of pixels on either side.
  Plane<float> widened({0, 0, tile.width, 2 * count});
  int held[2] = {-1, -1};
  const auto widen = [&](int row) HWY_ATTR {
    const int first = row % 2 * count;
    for (int i = 0; i < count && held[row % 2] != row; ++i) {
      const float* from = fits[i].at(fitted.x, row);
      float* to = widened.row(first + i);
      for (int x = 0, width = tile.width, origin = fitted.x; x < width; x += kLanes) {
        const Floats squares = load(from + (starts[x / kLanes] - origin));
        const auto pick = [&](const int32_t* indices) HWY_ATTR {
          return hn::TableLookupLanes(squares, hn::SetTableIndices(kFloats, indices));
        };
        store(mix(pick(&before[x]), pick(&after[x]), load(&shares[x])), to + x);
      }
    }
    held[row % 2] = row;
    return widened.row(first);
  };

  const int channels = static_cast<int>(guide.size());
  const int outputs = static_cast<int>(results.size());
  for (int y = tile.y; y < tile.bottom(); ++y) {
    const Between down(y, factor, fitted.y, fitted.bottom() - 1);
    const float* upper = widen(down.before);
    const float* lower = widen(down.after);
    const auto fit = [=, stride = widened.stride()](int plane, int x) HWY_ATTR {
      const Floats top = load(upper + plane * stride + x);
      return hn::MulAdd(hn::Sub(load(lower + plane * stride + x), top), splat(down.share), top);
    };
    for (int i = 0; i < outputs; ++i) {
      float* result = results[i].at(tile.x, y);
      const int offset = guided::slope_count(channels, outputs) + i;
      const float* values[3] = {guide[0].at(tile.x, y), guide[channels / 2].at(tile.x, y),
                                guide.back().at(tile.x, y)};
      const int slopes[3] = {guided::triangle_index(i, 0), guided::triangle_index(i, 1),
                             guided::triangle_index(i, 2)};
      for (int x = 0, width = tile.width; x < width; x += kLanes) {
        Floats sum = hn::MulAdd(fit(slopes[0], x), load(values[0] + x), fit(offset, x));
        if (channels == 3) {
          sum = hn::MulAdd(fit(slopes[1], x), load(values[1] + x), sum);
          sum = hn::MulAdd(fit(slopes[2], x), load(values[2] + x), sum);
        }
        store(sum, result + x);
      }
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(apply_enlarged);
}  // namespace edgewise

namespace edgewise::guided {
namespace {

constexpr int kRowsPerBand = 16;
constexpr int kTileSide = 320;

int small_radius(int radius, int factor) { return std::max(1, (radius + factor / 2) / factor); }

class SmallGuide : public PreparedGuide {
 public:
  SmallGuide(const Engine& engine, const Guide& full, int factor, const ParallelFor& parallel_for)
      : engine_(engine),
        full_(full),
        factor_(factor),
        parallel_for_(parallel_for),
        reduced_(full, factor, parallel_for),
        guide_(reduced_.guide()) {}

  void prepare() { prepared_ = engine_.prepare(guide_, parallel_for_); }

  void filter(const Plane<float>& input, Output /*output*/,
              std::span<Plane<float>> planes) override {
    std::vector<Plane<float>> fits = new_fits(planes.size());
    prepared_->filter(reduced_.reduce(input), Output::kFits, fits);
    apply(fits, planes);
  }

  void filter_itself(std::span<Plane<float>> planes) const {
    std::vector<Plane<float>> fits = new_fits(planes.size());
    engine_.filter_itself(guide_, Output::kFits, fits, parallel_for_);
    apply(fits, planes);
  }

 private:
  [[nodiscard]] std::vector<Plane<float>> new_fits(size_t outputs) const {
    std::vector<Plane<float>> fits(
        fit_count(static_cast<int>(guide_.channels.size()), static_cast<int>(outputs)));
    for (Plane<float>& plane : fits) {
      plane.reset(guide_.weight.area());
    }
    return fits;
  }

  void apply(std::span<const Plane<float>> fits, std::span<Plane<float>> planes) const {
    for_each_vector_tile(full_.area, full_.weight.area(), kTileSide, parallel_for_,
                         [&](const Rect& tile) {
                           HWY_DYNAMIC_DISPATCH(apply_enlarged)
                           (fits, guide_.area, factor_, full_.channels, tile, planes);
                         });
  }

  const Engine& engine_;
  Guide full_;
  int factor_;
  ParallelFor parallel_for_;
  ReducedGuide reduced_;
  Guide guide_;
  std::unique_ptr<PreparedGuide> prepared_;
};

class SubsamplingEngine : public Engine {
 public:
  SubsamplingEngine(const Engine& engine, int factor) : engine_(engine), factor_(factor) {}

  [[nodiscard]] BlockLimits limits() const override {
    BlockLimits limits = engine_.limits();
    // Half the gain is kept in hand for the squares that a block's edges cut.
    const int gain = factor_ * factor_ / 2;
    limits.pixels = std::min(limits.pixels, BlockLimits().pixels / gain) * gain;
    return limits;
  }

  [[nodiscard]] std::unique_ptr<PreparedGuide> prepare(
      const Guide& guide, const ParallelFor& parallel_for) const override {
    auto small = std::make_unique<SmallGuide>(engine_, guide, factor_, parallel_for);
    small->prepare();
    return small;
  }

  void filter_itself(const Guide& guide, Output /*output*/, std::span<Plane<float>> planes,
                     const ParallelFor& parallel_for) const override {
    SmallGuide(engine_, guide, factor_, parallel_for).filter_itself(planes);
  }

 private:
  const Engine& engine_;
  int factor_;
};

}  // namespace

ReducedGuide::ReducedGuide(const Guide& full, int factor, const ParallelFor& parallel_for)
    : full_(full),
      factor_(factor),
      parallel_for_(parallel_for),
      weight_(over(full.weight.area(), factor)) {
  for_each_band(
      [&](const Rect& band) { sum_blocks(full_.weight, nullptr, factor_, band, weight_); });
  for (const Plane<float>& channel : full.channels) {
    channels_.push_back(reduce(channel));
  }
}

Guide ReducedGuide::guide() const {
  return {channels_, weight_, small_radius(full_.radius, factor_), full_.epsilon,
          over(full_.area, factor_).grown(1).within(weight_.area())};
}

Plane<float> ReducedGuide::reduce(const Plane<float>& values) const {
  Plane<float> means(weight_.area());
  for_each_band([&](const Rect& band) {
    sum_blocks(full_.weight, &values, factor_, band, means);
    for (int y = band.y; y < band.bottom(); ++y) {
      const float* total = weight_.row(y);
      std::transform(means.row(y), means.row(y) + band.width, total, means.row(y),
                     [](float sum, float weight) { return sum / std::max(weight, 1e-30F); });
    }
  });
  return means;
}

void ReducedGuide::for_each_band(const std::function<void(const Rect&)>& work) const {
  for_each_tile(weight_.area(), weight_.area().width, kRowsPerBand, parallel_for_, work);
}

std::unique_ptr<Engine> make_subsampling_engine(const Engine& engine, int factor) {
  return std::make_unique<SubsamplingEngine>(engine, factor);
}

void apply_fits(std::span<const Plane<float>> fits, int factor, std::span<const Plane<float>> guide,
                const Rect& tile, Plane<float>& result) {
  HWY_DYNAMIC_DISPATCH(apply_enlarged)(fits, fits[0].area(), factor, guide, tile, {&result, 1});
}

int reach(int radius, int factor) {
  return factor == 1 ? 2 * radius : (2 * small_radius(radius, factor) + 2) * factor;
}

}  // namespace edgewise::guided
#endif
