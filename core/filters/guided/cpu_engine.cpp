// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>
#include <utility>

#include "filters/guided/engine.h"
#include "ops/blur/box_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/guided/cpu_engine.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "filters/guided/window-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using guided::fit_count;
using guided::Guide;
using guided::Output;
using guided::slope_count;

// The same piece of a row in kCount planes, a vector at a time.
template <int kCount, class Float>
class RowVectors {
 public:
  template <class Planes>
  RowVectors(Planes&& planes, const BoxRows& where) {
    for (int i = 0; i < kCount; ++i) {
      starts_[i] = planes[i].at(where.x, where.y);
    }
  }

  explicit RowVectors(const BoxRows& rows) {
    for (int i = 0; i < kCount; ++i) {
      starts_[i] = rows[i];
    }
  }

  HWY_INLINE void get(int x, Floats* values) const {
    for (int i = 0; i < kCount; ++i) {
      values[i] = load(starts_[i] + x);
    }
  }

  HWY_INLINE void put(int x, const Floats* values, Floats factor = splat(1)) const {
    for (int i = 0; i < kCount; ++i) {
      store(hn::Mul(values[i], factor), starts_[i] + x);
    }
  }

 private:
  Float* starts_[kCount];
};

template <int kCount>
using Source = RowVectors<kCount, const float>;
template <int kCount>
using Target = RowVectors<kCount, float>;

template <int kChannels>
class CpuGuide final : public guided::PreparedGuide {
 public:
  CpuGuide(const Guide& guide, const ParallelFor& parallel_for)
      : guide_(guide), parallel_for_(parallel_for), known_(guide.weight.area()) {}

  void prepare() { windows_ = measure_windows(); }

  [[nodiscard]] guided::Windows measure_windows() const {
    guided::Windows windows{Plane<float>(known_), std::vector<Plane<float>>(kStored)};
    for (Plane<float>& plane : windows.statistics) {
      plane.reset(known_);
    }
    for_each_tile(guide_.area.grown(guide_.radius).within(known_), [&](const Rect& tile) HWY_ATTR {
      BoxSums moments = sum_moments(tile);
      for (int y = tile.y; y < tile.bottom(); ++y) {
        const BoxRows sums = moments.next_row();
        const Target<kStored> to(windows.statistics, sums);
        measure(sums, windows.inverse_total,
                [&](int x, Window<kChannels>& window, Floats)
                    HWY_ATTR { to.put(x, window.values); });
      }
    });
    return windows;
  }

  void filter_itself(Output output, std::span<Plane<float>> planes) const {
    static constexpr int kFits = fit_count(kChannels, kChannels);
    for_each_tile(guide_.area, [&](const Rect& tile) HWY_ATTR {
      const Rect windows = BoxSums::source(tile, guide_.radius, known_);
      Plane<float> inverse_total(windows);
      BoxSums moments = sum_moments(windows);
      const auto make_fits = [&](const BoxRows& fits) HWY_ATTR {
        const Target<kFits> to(fits);
        const float* weights = guide_.weight.at(fits.x, fits.y);
        measure(moments.next_row(), inverse_total,
                [&](int x, Window<kChannels>& window, Floats epsilon) HWY_ATTR {
                  Floats fit[kFits];
                  window.fit_itself(epsilon, fit);
                  to.put(x, fit, load(weights + x));
                });
      };
      average_fits<kChannels>(tile, make_fits, inverse_total, output, planes);
    });
  }

  void filter(const Plane<float>& input, Output output, std::span<Plane<float>> planes) override {
    for_each_tile(guide_.area, [&](const Rect& tile) HWY_ATTR {
      // The vectors at the ends may reach past the statistics, but no wanted pixel's window does.
      BoxSums products(kChannels + 1, guide_.radius, known_,
                       BoxSums::source(tile, guide_.radius, known_),
                       [&](const BoxRows& terms) HWY_ATTR { multiply(input, terms); });
      const auto make_fits = [&](const BoxRows& fits) HWY_ATTR { fit(products.next_row(), fits); };
      average_fits<1>(tile, make_fits, windows_.inverse_total, output, planes);
    });
  }

 private:
  static constexpr int kSums = Window<kChannels>::kSums;
  static constexpr int kStored = Window<kChannels>::kStored;

  void for_each_tile(const Rect& area, const std::function<void(const Rect&)>& work) const {
    for_each_vector_tile(area, known_, tile_side_for_box(guide_.radius), parallel_for_, work);
  }

  // Sums w, w I and w I Iᵀ.
  [[nodiscard]] BoxSums sum_moments(const Rect& tile) const {
    const auto make_terms = [this](const BoxRows& rows) HWY_ATTR {
      const Source<kChannels> guide(guide_.channels, rows);
      const float* weights = guide_.weight.at(rows.x, rows.y);
      const Target<kSums> to(rows);
      for (int x = 0, width = rows.width; x < width; x += kLanes) {
        Floats value[kChannels];
        guide.get(x, value);
        Floats terms[kSums];
        terms[0] = load(weights + x);
        for (int i = 0; i < kChannels; ++i) {
          terms[1 + i] = hn::Mul(terms[0], value[i]);
          for (int j = i; j < kChannels; ++j) {
            terms[1 + kChannels + triangle_index(i, j)] = hn::Mul(terms[1 + i], value[j]);
          }
        }
        to.put(x, terms);
      }
    };
    return {kSums, guide_.radius, known_, tile, make_terms};
  }

  // Calls take(x, window, ε) along a row of those sums.
  template <class Take>
  HWY_INLINE void measure(const BoxRows& moments, Plane<float>& inverse_totals,
                          const Take& take) const {
    const Source<kSums> from(moments);
    float* to = inverse_totals.at(moments.x, moments.y);
    const float epsilon = guide_.epsilon;
    for (int x = 0, width = moments.width; x < width; x += kLanes) {
      Floats sums[kSums];
      from.get(x, sums);
      const Floats inverse_total = inverse_or_zero(sums[0]);
      store(inverse_total, to + x);
      Window<kChannels> window;
      take(x, window, window.factor(sums, inverse_total, epsilon));
    }
  }

  // The terms w p I and w p, for the input p.
  void multiply(const Plane<float>& input, const BoxRows& rows) const {
    const Source<kChannels> guide(guide_.channels, rows);
    const float* weights = guide_.weight.at(rows.x, rows.y);
    const float* values = input.at(rows.x, rows.y);
    const Target<kChannels + 1> to(rows);
    for (int x = 0, width = rows.width; x < width; x += kLanes) {
      Floats factors[kChannels + 1];
      guide.get(x, factors);
      factors[kChannels] = splat(1);
      to.put(x, factors, hn::Mul(load(weights + x), load(values + x)));
    }
  }

  void fit(const BoxRows& products, const BoxRows& fits) const {
    const Source<kChannels + 1> sums(products);
    const Source<kStored> statistics(windows_.statistics, fits);
    const float* inverse_totals = windows_.inverse_total.at(fits.x, fits.y);
    const float* weights = guide_.weight.at(fits.x, fits.y);
    const Target<kChannels + 1> to(fits);
    for (int x = 0, width = fits.width; x < width; x += kLanes) {
      Window<kChannels> window;
      statistics.get(x, window.values);
      Floats values[kChannels + 1];
      sums.get(x, values);
      window.fit_input(load(inverse_totals + x), values);
      to.put(x, values, load(weights + x));
    }
  }

  // `make_fits` gives each window's fit, times the weight of its middle pixel.
  template <int kOutputs>
  void average_fits(const Rect& tile, const BoxSums::MakeTerms& make_fits,
                    const Plane<float>& inverse_total, Output output,
                    std::span<Plane<float>> planes) const {
    constexpr int kFits = fit_count(kChannels, kOutputs);
    BoxSums fits(kFits, guide_.radius, known_, tile, make_fits);
    for (int y = tile.y; y < tile.bottom(); ++y) {
      const BoxRows rows = fits.next_row();
      const float* inverse_totals = inverse_total.at(tile.x, y);
      if (output == Output::kValues) {
        apply<kOutputs>(rows, inverse_totals, planes);
        continue;
      }
      const Source<kFits> sums(rows);
      const Target<kFits> to(planes, rows);
      for (int x = 0; x < tile.width; x += kLanes) {
        Floats fit[kFits];
        sums.get(x, fit);
        to.put(x, fit, load(inverse_totals + x));
      }
    }
  }

  // q = mean(a) I + mean(b).
  template <int kOutputs>
  void apply(const BoxRows& fits, const float* inverse_totals,
             std::span<Plane<float>> planes) const {
    constexpr int kFits = fit_count(kChannels, kOutputs);
    const Source<kFits> sums(fits);
    const Source<kChannels> guide(guide_.channels, fits);
    const Target<kOutputs> to(planes, fits);
    for (int x = 0, width = fits.width; x < width; x += kLanes) {
      Floats fit[kFits];
      Floats value[kChannels];
      sums.get(x, fit);
      guide.get(x, value);
      Floats* result = fit + slope_count(kChannels, kOutputs);
      for (int i = 0; i < kOutputs; ++i) {
        for (int j = 0; j < kChannels; ++j) {
          result[i] = hn::MulAdd(fit[triangle_index(i, j)], value[j], result[i]);
        }
      }
      to.put(x, result, load(inverse_totals + x));
    }
  }

  Guide guide_;
  ParallelFor parallel_for_;
  Rect known_;
  guided::Windows windows_;
};

template <int kChannels>
std::unique_ptr<guided::PreparedGuide> prepared(const Guide& guide,
                                                const ParallelFor& parallel_for) {
  auto result = std::make_unique<CpuGuide<kChannels>>(guide, parallel_for);
  result->prepare();
  return result;
}

std::unique_ptr<guided::PreparedGuide> prepare_guide(const Guide& guide,
                                                     const ParallelFor& parallel_for) {
  return (guide.channels.size() == 1 ? prepared<1> : prepared<3>)(guide, parallel_for);
}

guided::Windows measure_guide(const Guide& guide, const ParallelFor& parallel_for) {
  return guide.channels.size() == 1 ? CpuGuide<1>(guide, parallel_for).measure_windows()
                                    : CpuGuide<3>(guide, parallel_for).measure_windows();
}

void filter_guide(const Guide& guide, Output output, std::span<Plane<float>> planes,
                  const ParallelFor& parallel_for) {
  if (guide.channels.size() == 1) {
    CpuGuide<1>(guide, parallel_for).filter_itself(output, planes);
  } else {
    CpuGuide<3>(guide, parallel_for).filter_itself(output, planes);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(prepare_guide);
HWY_EXPORT(measure_guide);
HWY_EXPORT(filter_guide);
}  // namespace edgewise

namespace edgewise::guided {
namespace {

class CpuEngine : public Engine {
 public:
  [[nodiscard]] std::unique_ptr<PreparedGuide> prepare(
      const Guide& guide, const ParallelFor& parallel_for) const override {
    return HWY_DYNAMIC_DISPATCH(prepare_guide)(guide, parallel_for);
  }

  void filter_itself(const Guide& guide, Output output, std::span<Plane<float>> planes,
                     const ParallelFor& parallel_for) const override {
    HWY_DYNAMIC_DISPATCH(filter_guide)(guide, output, planes, parallel_for);
  }
};

}  // namespace

const Engine& cpu_engine() {
  static const CpuEngine kEngine;
  return kEngine;
}

Windows measure_windows(const Guide& guide, const ParallelFor& parallel_for) {
  return HWY_DYNAMIC_DISPATCH(measure_guide)(guide, parallel_for);
}

}  // namespace edgewise::guided
#endif
