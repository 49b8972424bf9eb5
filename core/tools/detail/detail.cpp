// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/detail/detail.h"

#include "filters/bilateral/smoother.h"
#include "filters/median/smoother.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/detail/detail.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Turns the base in `packed` into the result.
void recombine(const Image& input, const detail::Settings& settings, const Plane<float>& base,
               Plane<float>& packed) {
  const Rect& area = base.area();
  Plane<float> original;
  input.read(area, original);
  ColorPlanes color(area, input.colors());
  ColorPlanes smooth(area, input.colors());
  Plane<float> weight(area);
  unpack(base, smooth, weight);
  unpack(original, color, weight);
  if (settings.spared != nullptr) {  // as a part of the base
    const detail::Noise::Found noise = settings.spared->in(input, area);
    for_each_vector(area, [&](int x, int y) HWY_ATTR {
      const auto rest = [&](int c) HWY_ATTR {
        return load(color[c], x, y) - load(smooth[c], x, y) - load(noise.colors[c], x, y);
      };
      const Floats grey =
          (rest(0) + rest(color.count / 2) + rest(color.count - 1)) * splat(1.0F / 3);
      // Noise comes with wider blotches of colour, so there only light and shade are detail.
      for (int c = 0; c < color.count; ++c) {
        store(load(color[c], x, y) - mix(rest(c), grey, load(noise.share, x, y)), smooth[c], x, y);
      }
    });
  }
  const auto amount = static_cast<float>(settings.amount);
  // A large difference is what the base missed of an edge. Enlarging it would draw a halo.
  const auto limit = static_cast<float>(settings.smoothing);
  const float falloff = amount > 0 ? 1 / (static_cast<float>(color.count) * limit * limit) : 0;
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    Floats squares = splat(0);
    for (int c = 0; c < color.count; ++c) {
      const Floats difference = load(color[c], x, y) - load(smooth[c], x, y);
      squares = hn::MulAdd(difference, difference, squares);
    }
    const Floats gain = splat(amount) / hn::MulAdd(squares, splat(falloff), splat(1));
    for (int c = 0; c < color.count; ++c) {
      store(mix(load(color[c], x, y), load(smooth[c], x, y), hn::Neg(gain)), color[c], x, y);
    }
  });
  packed.reset(area, original.channels());
  blend({color, weight}, original, packed);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(recombine);

namespace detail {
namespace {

// Takes the base, and passes the result on.
class Recombiner : public Image {
 public:
  Recombiner(const Image& input, Image& output, const Settings& settings)
      : Image(input.bounds().width, input.bounds().height, input.format()),
        input_(input),
        output_(output),
        settings_(settings) {}

  void write(const Plane<float>& base) override {
    Plane<float> packed;
    HWY_DYNAMIC_DISPATCH(recombine)(input_, settings_, base, packed);
    output_.write(packed);
  }

 private:
  void fill(Plane<float>& packed) const override { output_.read(Rect(packed.area()), packed); }

  const Image& input_;
  Image& output_;
  const Settings& settings_;
};

// The base is taken from this, since it would keep a part of the noise.
class WithoutNoise : public ReadOnlyImage {
 public:
  WithoutNoise(const Image& photo, const Noise* noise)
      : ReadOnlyImage(photo.bounds(), photo.format()), photo_(photo), noise_(noise) {}

 private:
  void fill(Plane<float>& packed) const override {
    const Rect area = packed.area();
    Plane<float> original;
    photo_.read(area, original);
    ColorPlanes color(area, photo_.colors());
    Plane<float> weight(area);
    unpack(original, color, weight);
    const ColorPlanes noise = noise_->in(photo_, area).colors;
    for (int c = 0; c < color.count; ++c) {
      for_each_pixel(area, [&](int x, int y) { color[c](x, y) -= noise[c](x, y); });
    }
    blend({color, weight}, original, packed);
  }

  const Image& photo_;
  const Noise* noise_;
};

// These give the bilateral filter about the reach and the edges of the guided one.
constexpr double kSigmaPerRadius = 0.5;
constexpr double kLabPerSmoothing = 100;

bilateral::Settings for_bilateral(const Settings& s) {
  return {kSigmaPerRadius * s.radius, kLabPerSmoothing * s.smoothing};
}

median::Settings for_median(const Settings& s) {
  return {s.base == Base::kMedian ? median::Statistic::kMedian : median::Statistic::kMode, s.radius,
          s.smoothing};
}

}  // namespace

int reach(const Settings& settings) {
  if (settings.needs_range()) {
    return median::reach(for_median(settings));
  }
  return settings.base == Base::kGuided ? guided::reach({settings.radius})
                                        : bilateral::reach(for_bilateral(settings));
}

void enhance(const Image& photo, Image& output, const Rect& area, const Settings& settings,
             const ValueRange& range, const ParallelFor& parallel_for) {
  Recombiner base(photo, output, settings);
  const WithoutNoise calm(photo, settings.spared);
  const Image& input = settings.spared != nullptr ? calm : photo;
  if (settings.needs_range()) {
    // Guided by the input itself, the base follows an edge to the pixel.
    median::smooth({input, &input, base}, area, for_median(settings), {range, range}, parallel_for);
  } else if (settings.base == Base::kGuided) {
    guided::smooth({input, nullptr, base}, area, {settings.radius, settings.smoothing},
                   guided::cpu_engine(), parallel_for);
  } else {
    bilateral::smooth(input, base, area, for_bilateral(settings), parallel_for);
  }
}

}  // namespace detail

}  // namespace edgewise
#endif
