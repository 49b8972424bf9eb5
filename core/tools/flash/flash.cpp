// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/flash/flash.h"

#include <array>

#include "filters/guided/channels.h"
#include "image/block.h"
#include "ops/blur/box_blur.h"
#include "ops/blur/gaussian.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/flash/flash.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using guided::Output;

// Blurred noise has about 7 times the power of its own finest band. This is twice that.
constexpr float kNoisePerFinestBand = 14;
constexpr float kDetailContrast = 0.05F;  // stronger edges of the flash photo are not detail
constexpr float kShadowLevel = 0.1F;  // is added to a divisor, or noise in the dark would be detail

class Job {
 public:
  Job(const flash::Settings& settings, Block& block)
      : settings_(settings), block_(block), known_(block.known()), passes_(block.parallel_for()) {}

  void run(const guided::Images& images, const guided::Engine& engine) {
    block_.read(ambient_, weight_);
    block_.read_guide(*images.guide, flash_, weight_);
    const Plane<float> gain = find_detail(engine);
    guided::center_on_typical(flash_, weight_, guided::Basis::kOpponent, passes_);
    result_.reset(known_, ambient_.count);
    const auto guide =
        engine.prepare({flash_.all(), weight_, settings_.radius,
                        static_cast<float>(settings_.smoothing * settings_.smoothing), around(2)},
                       passes_);
    for (int c = 0; c < ambient_.count; ++c) {
      guide->filter(ambient_[c], Output::kValues, {&result_[c], 1});
    }
    restore_light(gain);
    block_.write({result_, weight_}, images.output);
  }

 private:
  // What must be known for so many further blurs, and for a box after them.
  [[nodiscard]] Rect around(int blurs) const {
    const int margin = settings_.radius + blurs * gaussian_radius(settings_.grain());
    return block_.area().grown(margin).within(known_);
  }

  template <class Value>
  void fill(Plane<float>& plane, const Rect& area, const Value& value) const {
    for_each_vector(whole_vectors(area, known_), passes_,
                    [&](int x, int y) HWY_ATTR { store(value(x, y), plane, x, y); });
  }

  // The factor by which the flash photo's faint detail differs from its surroundings.
  [[nodiscard]] Plane<float> find_detail(const guided::Engine& engine) const {
    if (settings_.detail <= 0) {
      return {known_, 1, 1};
    }
    Plane<float> grey(known_);
    fill(grey, known_, [&](int x, int y) HWY_ATTR { return load(flash_[flash_.count / 2], x, y); });
    Plane<float> base(known_);
    engine.filter_itself({{&grey, 1},
                          weight_,
                          1 + settings_.radius / 3,
                          kDetailContrast * kDetailContrast,
                          block_.area()},
                         Output::kValues, {&base, 1}, passes_);
    fill(base, block_.area(), [&](int x, int y) HWY_ATTR {
      const Floats level = load(base, x, y);
      return splat(1) + splat(static_cast<float>(settings_.detail)) * (load(grey, x, y) - level) /
                            (hn::Abs(level) + splat(kShadowLevel));
    });
    return base;
  }

  // The guide blurs what it does not show: the shadows of the room's own light, and whatever the
  // flash left black or white. That is put back from the residual, where this stands above noise.
  void restore_light(const Plane<float>& gain) {
    ColorPlanes missed(known_, ambient_.count);
    Plane<float> spare(known_);
    std::array<Plane<float>, 2> powers{Plane<float>(known_, 1, 0), Plane<float>(known_, 1, 0)};
    for (int c = 0; c < ambient_.count; ++c) {
      fill(spare, around(2), [&](int x, int y) HWY_ATTR {
        return (load(ambient_[c], x, y) - load(result_[c], x, y)) * load(weight_, x, y);
      });
      gaussian_blur(spare, around(2), settings_.grain(), around(1), missed[c], passes_);
      gaussian_blur(missed[c], around(1), settings_.grain(), around(0), spare, passes_);
      for_each_vector(around(0), passes_, [&](int x, int y) HWY_ATTR {
        const Floats all = load(missed[c], x, y);
        const Floats finest = all - load(spare, x, y);
        store(hn::MulAdd(all, all, load(powers[0], x, y)), powers[0], x, y);
        store(hn::MulAdd(finest, finest, load(powers[1], x, y)), powers[1], x, y);
      });
    }
    Plane<float> signal(known_);
    Plane<float>& noise = spare;
    box_blur({powers.data(), 1}, weight_, settings_.radius / 3 + 1, block_.area(), {&signal, 1},
             passes_);
    box_blur({&powers[1], 1}, weight_, settings_.radius, block_.area(), {&noise, 1}, passes_);
    for (int c = 0; c < ambient_.count; ++c) {
      fill(result_[c], block_.area(), [&](int x, int y) HWY_ATTR {
        const Floats share =
            clamp_to_unit(splat(1) - splat(kNoisePerFinestBand) * load(noise, x, y) /
                                         (load(signal, x, y) + splat(1e-12F)));
        return hn::MulAdd(share, load(missed[c], x, y), load(result_[c], x, y)) * load(gain, x, y);
      });
    }
  }

  const flash::Settings& settings_;
  Block& block_;
  Rect known_;
  const ParallelFor& passes_;
  ColorPlanes ambient_;
  ColorPlanes flash_;
  ColorPlanes result_;
  Plane<float> weight_;
};

void denoise_block(const guided::Images& images, const flash::Settings& settings,
                   const guided::Engine& engine, Block& block) {
  Job(settings, block).run(images, engine);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(denoise_block);

int flash::reach(const Settings& settings) {
  return 3 * settings.radius + 2 * gaussian_radius(settings.grain());
}

void flash::denoise(const guided::Images& images, const Rect& area, const Settings& settings,
                    const guided::Engine& engine, const ParallelFor& parallel_for) {
  const auto work = [&](const Rect& part, const ParallelFor& passes) {
    Block block(images.input, part, reach(settings), passes);
    HWY_DYNAMIC_DISPATCH(denoise_block)(images, settings, engine, block);
  };
  for_each_block(area, reach(settings), parallel_for, work, engine.limits());
}

}  // namespace edgewise
#endif
