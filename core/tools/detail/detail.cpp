// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/detail/detail.h"

#include "filters/bilateral/smoother.h"
#include "filters/median/smoother.h"
#include "image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/detail/detail.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Turns the base into the result, in `packed`. With `calm`, the base is of that grey raster.
void recombine(const Image& input, const Raster* calm, const detail::Settings& settings,
               const Plane<float>& base, Plane<float>& packed) {
  const Rect& area = base.area();
  Plane<float> original;
  input.read(area, original);
  ColorPlanes color(area, input.colors());
  ColorPlanes smooth(area, base.channels() - 1);
  Plane<float> weight(area);
  unpack(base, smooth, weight);
  unpack(original, color, weight);
  const auto detail_at = [&](int c, int x, int y) HWY_ATTR {
    return calm != nullptr ? load(calm->color[0], x, y) - load(smooth[0], x, y)
                           : load(color[c], x, y) - load(smooth[c], x, y);
  };
  const auto amount = static_cast<float>(settings.amount);
  // A large difference is what the base missed of an edge. Enlarging it would draw a halo.
  const auto limit = static_cast<float>(settings.smoothing);
  const float falloff = amount > 0 ? 1 / (static_cast<float>(color.count) * limit * limit) : 0;
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    Floats squares = splat(0);
    for (int c = 0; c < color.count; ++c) {
      const Floats difference = detail_at(c, x, y);
      squares = hn::MulAdd(difference, difference, squares);
    }
    const Floats gain = splat(amount) / hn::MulAdd(squares, splat(falloff), splat(1));
    for (int c = 0; c < color.count; ++c) {
      store(hn::MulAdd(gain, detail_at(c, x, y), load(color[c], x, y)), color[c], x, y);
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
  // `smoothed` is what the base is taken of: the input, or a view of `calm`.
  Recombiner(const Image& input, const Image& smoothed, const Raster* calm, Image& output,
             const Settings& settings)
      : Image(input.bounds().width, input.bounds().height, smoothed.format()),
        input_(input),
        smoothed_(smoothed),
        calm_(calm),
        output_(output),
        settings_(settings) {}

  void write(const Plane<float>& base) override {
    Plane<float> packed;
    HWY_DYNAMIC_DISPATCH(recombine)(input_, calm_, settings_, base, packed);
    output_.write(packed);
  }

 private:
  void fill(Plane<float>& packed) const override { smoothed_.read(Rect(packed.area()), packed); }

  const Image& input_;
  const Image& smoothed_;
  const Raster* calm_;
  Image& output_;
  const Settings& settings_;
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

void smooth(const Image& input, Image& base, const Rect& area, const Settings& settings,
            const ValueRange& range, const ParallelFor& parallel_for) {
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
  if (settings.spared == nullptr) {
    Recombiner base(photo, photo, nullptr, output, settings);
    smooth(photo, base, area, settings, range, parallel_for);
    return;
  }
  // A base would keep a part of the noise, so that is taken out first. Noise comes with wide
  // blotches of colour, so only light and shade count as detail.
  constexpr int kPartSide = 2048;  // pixels that are calmed at once
  for (const Rect& part : split(area, kPartSide, kPartSide)) {
    const Raster calm = settings.spared->calm_luma(
        photo, part.grown(reach(settings)).within(photo.bounds()), parallel_for);
    ImageFormat grey = photo.format();
    grey.colors = 1;
    const RasterView view(calm, photo.bounds(), grey);
    Recombiner base(photo, view, &calm, output, settings);
    smooth(view, base, part, settings, range, parallel_for);
  }
}

}  // namespace detail

}  // namespace edgewise
#endif
