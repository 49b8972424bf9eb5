#include <array>

#include "guided/box_sums.h"
#include "guided/engine.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "guided/cpu_engine.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using guided::fit_count;
using guided::Guide;
using guided::Output;
using guided::Rows;
using guided::slope_count;
using guided::triangle_index;
using guided::triangle_size;

// The same piece of a row in kCount planes, a vector at a time.
template <int kCount, class Float>
class RowVectors {
 public:
  template <class Planes>
  RowVectors(Planes&& planes, const Rows& where) {
    for (int i = 0; i < kCount; ++i) {
      starts_[i] = planes[i].at(where.x, where.y);
    }
  }

  explicit RowVectors(const Rows& rows) {
    for (int i = 0; i < kCount; ++i) {
      starts_[i] = rows[i];
    }
  }

  HWY_INLINE void get(int x, Floats* values) const {
    for (int i = 0; i < kCount; ++i) {
      values[i] = load(starts_[i] + x);
    }
  }

  HWY_INLINE void put(int x, const Floats* values) const {
    for (int i = 0; i < kCount; ++i) {
      store(values[i], starts_[i] + x);
    }
  }

 private:
  Float* starts_[kCount];
};

template <int kCount>
using Source = RowVectors<kCount, const float>;
template <int kCount>
using Target = RowVectors<kCount, float>;

// What is known of the guide in each window. The covariance Σ + εI is kept as L D Lᵀ. In floats, an
// explicit inverse would lose everything when the channels are nearly proportional and ε is small.
template <int kChannels>
struct Window {
  static constexpr int kSums = 1 + kChannels + triangle_size(kChannels);
  static constexpr int kStored = kChannels + triangle_size(kChannels);

  Floats values[kStored];  // the means, the inverse of D, and L below its diagonal

  HWY_INLINE Floats* mean() { return values; }
  HWY_INLINE Floats* inverse_d() { return values + kChannels; }
  HWY_INLINE Floats* l() { return values + 2 * kChannels; }

  // From the sums of w, w I and w I Iᵀ. Returns the ε that it used.
  HWY_INLINE Floats factor(const Floats* sums, Floats inverse_total, float wanted_epsilon) {
    Floats sigma[triangle_size(kChannels)];
    Floats mean_square = splat(0);
    for (int i = 0; i < kChannels; ++i) {
      mean()[i] = hn::Mul(sums[1 + i], inverse_total);
    }
    for (int i = 0; i < kChannels; ++i) {
      for (int j = i; j < kChannels; ++j) {
        const Floats product = hn::Mul(sums[1 + kChannels + triangle_index(i, j)], inverse_total);
        sigma[triangle_index(i, j)] = hn::NegMulAdd(mean()[i], mean()[j], product);
        mean_square = i == j ? hn::Add(mean_square, product) : mean_square;
      }
    }
    const Floats epsilon =
        hn::Max(splat(wanted_epsilon), hn::Mul(mean_square, splat(guided::kVarianceNoise)));
    const auto inverse_pivot = [&](Floats variance) HWY_ATTR {
      return hn::Div(splat(1), hn::Add(hn::Max(variance, splat(0)), epsilon));
    };
    inverse_d()[0] = inverse_pivot(sigma[0]);
    if constexpr (kChannels == 3) {
      l()[0] = hn::Mul(sigma[1], inverse_d()[0]);
      l()[1] = hn::Mul(sigma[2], inverse_d()[0]);
      inverse_d()[1] = inverse_pivot(hn::NegMulAdd(l()[0], sigma[1], sigma[3]));
      const Floats rest = hn::NegMulAdd(l()[1], sigma[1], sigma[4]);
      l()[2] = hn::Mul(rest, inverse_d()[1]);
      inverse_d()[2] =
          inverse_pivot(hn::NegMulAdd(l()[2], rest, hn::NegMulAdd(l()[1], sigma[2], sigma[5])));
    }
    return epsilon;
  }

  // v becomes (Σ + εI)⁻¹ v.
  HWY_INLINE void solve(Floats* v) {
    if constexpr (kChannels == 3) {
      v[1] = hn::NegMulAdd(l()[0], v[0], v[1]);
      v[2] = hn::NegMulAdd(l()[2], v[1], hn::NegMulAdd(l()[1], v[0], v[2]));
    }
    for (int i = 0; i < kChannels; ++i) {
      v[i] = hn::Mul(v[i], inverse_d()[i]);
    }
    if constexpr (kChannels == 3) {
      v[1] = hn::NegMulAdd(l()[2], v[2], v[1]);
      v[0] = hn::NegMulAdd(l()[0], v[1], hn::NegMulAdd(l()[1], v[2], v[0]));
    }
  }

  // With the guide as its own input, the slopes are 1 - A and the offsets A μ, for A = ε (Σ +
  // εI)⁻¹.
  HWY_INLINE void fit_itself(Floats epsilon, Floats* fit) {
    Floats a[triangle_size(kChannels)];
    a[0] = hn::Mul(epsilon, inverse_d()[0]);
    if constexpr (kChannels == 3) {
      const Floats corner = hn::MulSub(l()[0], l()[2], l()[1]);  // of the inverse of L
      const Floats middle = hn::Mul(epsilon, inverse_d()[1]);
      a[5] = hn::Mul(epsilon, inverse_d()[2]);
      a[4] = hn::Neg(hn::Mul(a[5], l()[2]));
      a[3] = hn::NegMulAdd(a[4], l()[2], middle);
      a[2] = hn::Mul(a[5], corner);
      a[1] = hn::NegMulAdd(middle, l()[0], hn::Mul(a[4], corner));
      a[0] = hn::MulAdd(hn::Mul(middle, l()[0]), l()[0], hn::MulAdd(a[2], corner, a[0]));
    }
    for (int i = 0; i < kChannels; ++i) {
      Floats offset = splat(0);
      for (int j = 0; j < kChannels; ++j) {
        offset = hn::MulAdd(a[triangle_index(i, j)], mean()[j], offset);
        fit[triangle_index(i, j)] = hn::Sub(splat(i == j ? 1 : 0), a[triangle_index(i, j)]);
      }
      fit[triangle_size(kChannels) + i] = offset;
    }
  }
};

template <int kChannels>
class CpuGuide final : public guided::PreparedGuide {
 public:
  CpuGuide(const Guide& guide, ParallelFor parallel_for)
      : guide_(guide),
        parallel_for_(std::move(parallel_for)),
        known_(guide.weight.area()),
        windows_(guide.area.grown(guide.radius).within(known_)),
        inverse_total_(known_) {}

  void prepare() {
    for (Plane<float>& plane : statistics_) {
      plane.reset(known_);
    }
    measure_windows([&](const Rows& rows) HWY_ATTR {
      return [to = Target<Window<kChannels>::kStored>(statistics_, rows)](
                 int x, Window<kChannels>& window, Floats) HWY_ATTR { to.put(x, window.values); };
    });
  }

  void filter_itself(Output output, std::span<Plane<float>> planes) {
    static constexpr int kFits = fit_count(kChannels, kChannels);
    Fits<kFits> fits = new_fits<kFits>();
    measure_windows([&](const Rows& rows) HWY_ATTR {
      return [to = Target<kFits>(fits, rows)](int x, Window<kChannels>& window, Floats epsilon)
                 HWY_ATTR {
                   Floats fit[kFits];
                   window.fit_itself(epsilon, fit);
                   to.put(x, fit);
                 };
    });
    average_fits<kChannels>(fits, output, planes);
  }

  // The slopes are a = (Σ + εI)⁻¹ cov(I, p), and the offset is b = mean(p) - a μ.
  void filter(const Plane<float>& input, Output output, std::span<Plane<float>> planes) override {
    constexpr int kFits = kChannels + 1;
    Fits<kFits> fits = new_fits<kFits>();
    const auto make_terms = [&](const Rows& rows) HWY_ATTR {
      const Source<kChannels> guide(guide_.channels, rows);
      const float* weights = guide_.weight.at(rows.x, rows.y);
      const float* values = input.at(rows.x, rows.y);
      const Target<kFits> to(rows);
      for (int x = 0, width = rows.width; x < width; x += kLanes) {
        Floats terms[kFits];
        guide.get(x, terms);
        terms[kChannels] = hn::Mul(load(weights + x), load(values + x));
        for (int i = 0; i < kChannels; ++i) {
          terms[i] = hn::Mul(terms[i], terms[kChannels]);
        }
        to.put(x, terms);
      }
    };
    const auto take_sums = [&](const Rows& rows) HWY_ATTR {
      const Source<kFits> sums(rows);
      const Source<Window<kChannels>::kStored> statistics(statistics_, rows);
      const float* inverse_totals = inverse_total_.at(rows.x, rows.y);
      const Target<kFits> to(fits, rows);
      for (int x = 0, width = rows.width; x < width; x += kLanes) {
        Window<kChannels> window;
        statistics.get(x, window.values);
        Floats fit[kFits];
        sums.get(x, fit);
        Floats& offset = fit[kChannels];
        offset = hn::Mul(offset, load(inverse_totals + x));
        for (int i = 0; i < kChannels; ++i) {
          fit[i] =
              hn::NegMulAdd(window.mean()[i], offset, hn::Mul(fit[i], load(inverse_totals + x)));
        }
        window.solve(fit);
        for (int i = 0; i < kChannels; ++i) {
          offset = hn::NegMulAdd(fit[i], window.mean()[i], offset);
        }
        to.put(x, fit);
      }
    };
    guided::sum_boxes({kFits, guide_.radius, known_, windows_, make_terms, take_sums},
                      parallel_for_);
    average_fits<1>(fits, output, planes);
  }

 private:
  template <int kCount>
  using Fits = std::array<Plane<float>, kCount>;

  template <int kCount>
  [[nodiscard]] Fits<kCount> new_fits() const {
    Fits<kCount> fits;
    for (Plane<float>& plane : fits) {
      plane.reset(known_);
    }
    return fits;
  }

  // start_row(rows) gives the function that takes that row's windows.
  template <class StartRow>
  void measure_windows(const StartRow& start_row) {
    constexpr int kSums = Window<kChannels>::kSums;
    const auto make_terms = [&](const Rows& rows) HWY_ATTR {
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
    const auto take_sums = [&](const Rows& rows) HWY_ATTR {
      const Source<kSums> from(rows);
      float* inverse_totals = inverse_total_.at(rows.x, rows.y);
      const auto take_window = start_row(rows);
      const float epsilon = guide_.epsilon;
      for (int x = 0, width = rows.width; x < width; x += kLanes) {
        Floats sums[kSums];
        from.get(x, sums);
        const Floats inverse_total =
            hn::IfThenElseZero(hn::Gt(sums[0], splat(0)), hn::Div(splat(1), sums[0]));
        store(inverse_total, inverse_totals + x);
        Window<kChannels> window;
        take_window(x, window, window.factor(sums, inverse_total, epsilon));
      }
    };
    guided::sum_boxes({kSums, guide_.radius, known_, windows_, make_terms, take_sums},
                      parallel_for_);
  }

  // q = mean(a) I + mean(b).
  template <int kOutputs>
  void average_fits(const Fits<fit_count(kChannels, kOutputs)>& fits, Output output,
                    std::span<Plane<float>> planes) const {
    constexpr int kFits = fit_count(kChannels, kOutputs);
    const auto make_terms = [&](const Rows& rows) HWY_ATTR {
      // The vectors at the ends may reach past the fits, but no wanted pixel's window does.
      const Source<kFits> from(fits, rows);
      const float* weights = guide_.weight.at(rows.x, rows.y);
      const Target<kFits> to(rows);
      for (int x = 0, width = rows.width; x < width; x += kLanes) {
        Floats fit[kFits];
        from.get(x, fit);
        for (Floats& value : fit) {
          value = hn::Mul(value, load(weights + x));
        }
        to.put(x, fit);
      }
    };
    const auto take_sums = [&](const Rows& rows) HWY_ATTR {
      const Source<kFits> sums(rows);
      const Source<kChannels> guide(guide_.channels, rows);
      const float* inverse_totals = inverse_total_.at(rows.x, rows.y);
      if (output == Output::kFits) {
        for (int i = 0; i < kFits; ++i) {
          float* to = planes[i].at(rows.x, rows.y);
          for (int x = 0; x < rows.width; x += kLanes) {
            store(hn::Mul(load(rows[i] + x), load(inverse_totals + x)), to + x);
          }
        }
        return;
      }
      const Target<kOutputs> to(planes, rows);
      for (int x = 0, width = rows.width; x < width; x += kLanes) {
        Floats fit[kFits];
        Floats value[kChannels];
        Floats result[kOutputs];
        sums.get(x, fit);
        guide.get(x, value);
        for (int i = 0; i < kOutputs; ++i) {
          Floats sum = fit[slope_count(kChannels, kOutputs) + i];
          for (int j = 0; j < kChannels; ++j) {
            sum = hn::MulAdd(fit[triangle_index(i, j)], value[j], sum);
          }
          result[i] = hn::Mul(sum, load(inverse_totals + x));
        }
        to.put(x, result);
      }
    };
    guided::sum_boxes({kFits, guide_.radius, known_, guide_.area, make_terms, take_sums},
                      parallel_for_);
  }

  Guide guide_;
  ParallelFor parallel_for_;
  Rect known_;
  Rect windows_;  // the middle pixels of those that cover the wanted area
  Plane<float> inverse_total_;
  std::array<Plane<float>, Window<kChannels>::kStored> statistics_;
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

}  // namespace edgewise::guided
#endif
