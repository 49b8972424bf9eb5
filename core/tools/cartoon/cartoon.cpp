// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cartoon/cartoon.h"

#include <algorithm>
#include <cmath>

#include "ops/blur/gaussian.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/cartoon/cartoon.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using cartoon::Settings;

// Beyond this the result is ±1 anyway, and Highway's formula would overflow.
HWY_INLINE Floats soft_sign(Floats value) {
  return hn::Tanh(kFloats, hn::Clamp(value, splat(-10), splat(10)));
}

// The difference of Gaussians.
void find_lines(const LabBlock& block, const Plane<float>& lightness, const Settings& settings,
                Plane<float>& lines) {
  const Rect area = block.area();
  const ParallelFor& passes = block.parallel_for();
  const Rect used = area.grown(gaussian_radius(settings.surround_sigma())).within(block.known());
  Plane<float> weighted(used);
  for_each_vector(used, passes, [&](int x, int y) HWY_ATTR {
    store(load(lightness, x, y) * load(block.weight(), x, y), weighted, x, y);
  });
  Plane<float> total(area);
  const auto blur = [&](double sigma, Plane<float>& mean) HWY_ATTR {
    mean.reset(area);
    gaussian_blur(weighted, used, sigma, area, mean, passes);
    gaussian_blur(block.weight(), used, sigma, area, total, passes);
    for_each_vector(area, passes, [&](int x, int y) HWY_ATTR {
      store(load(mean, x, y) * inverse_or_zero(load(total, x, y)), mean, x, y);
    });
  };
  Plane<float> surround;
  blur(settings.edge_sigma, lines);
  blur(settings.surround_sigma(), surround);
  const auto sensitivity = static_cast<float>(settings.edge_sensitivity);
  for_each_vector(area, passes, [&](int x, int y) HWY_ATTR {
    store(load(lines, x, y) - splat(sensitivity) * load(surround, x, y), lines, x, y);
  });
}

// Quantises the lightness softly, and darkens it along the lines.
void shade_block(const LabBlock& block, const ColorPlanes& lab, const Plane<float>& contrast,
                 const Plane<float>* cover, const Settings& settings, Image& output) {
  const float step = 100.0F / static_cast<float>(settings.levels);
  const auto sharpness = static_cast<float>(settings.level_sharpness);
  const auto line_sharpness = static_cast<float>(settings.edge_sharpness);
  ColorPlanes result(block.area(), lab.count);
  for_each_vector(block.area(), block.parallel_for(), [&](int x, int y) HWY_ATTR {
    const Floats lightness = load(lab[0], x, y);
    const Floats boundary = hn::Round(lightness / splat(step)) * splat(step);
    const Floats level =
        boundary + splat(step / 2) * soft_sign(splat(sharpness) * (lightness - boundary));
    const Floats ink = soft_sign(splat(line_sharpness) * hn::Min(load(contrast, x, y), splat(0)));
    store(level * (splat(1) + (cover != nullptr ? ink * load(*cover, x, y) : ink)), result[0], x,
          y);
    for (int c = 1; c < lab.count; ++c) {
      store(load(lab[c], x, y), result[c], x, y);
    }
  });
  block.write(result, output);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(find_lines);
HWY_EXPORT(shade_block);

namespace cartoon {
namespace {

int line_reach(const Settings& settings) { return gaussian_radius(settings.surround_sigma()); }

}  // namespace

int reach(const Settings& settings) {
  return std::max(
      bilateral::reach(settings.colors),
      bilateral::reach(settings.colors.times(settings.edge_iterations)) + line_reach(settings));
}

Sketch sketch(const LabBlock& block, const Settings& settings) {
  bilateral::Iterations smoothing(block, settings.colors, reach(settings));
  Sketch result;
  HWY_DYNAMIC_DISPATCH(find_lines)(block, smoothing.advance_to(settings.edge_iterations)[0],
                                   settings, result.contrast);
  bilateral::Iterations anew(block, settings.colors, reach(settings));
  const int count = settings.colors.iterations;
  const ColorPlanes& lab = (count < settings.edge_iterations ? anew : smoothing).advance_to(count);
  result.lab.count = lab.count;
  for (int c = 0; c < lab.count; ++c) {
    result.lab[c] = lab[c].copy();
  }
  return result;
}

void shade(const LabBlock& block, const Sketch& sketch, const Plane<float>* cover,
           const Settings& settings, Image& output) {
  HWY_DYNAMIC_DISPATCH(shade_block)(block, sketch.lab, sketch.contrast, cover, settings, output);
}

void draw(const Image& input, Image& output, const Rect& area, const Settings& settings,
          const ParallelFor& parallel_for) {
  const int margin = reach(settings);
  for_each_block(area, margin, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    const LabBlock block(input, part, margin, passes);
    shade(block, sketch(block, settings), nullptr, settings, output);
  });
}

std::unique_ptr<Image> draw_whole(const Image& input, const Settings& settings, const Host& host) {
  const auto smooth = [&](const Image& from, int count) {
    return bilateral::smooth_whole(from, settings.colors.times(count), host);
  };
  const int common = std::min(settings.colors.iterations, settings.edge_iterations);
  const std::unique_ptr<Image> start = smooth(input, common);
  const Image& both = start ? *start : input;
  const std::unique_ptr<Image> for_lines = smooth(both, settings.edge_iterations - common);
  const std::unique_ptr<Image> for_colors = smooth(both, settings.colors.iterations - common);

  std::unique_ptr<Image> result = host.new_image(input);
  const int margin = line_reach(settings);
  for_each_block(
      input.bounds(), margin, host.parallel_for, [&](const Rect& part, const ParallelFor& passes) {
        const LabBlock edges(for_lines ? *for_lines : both, part, margin, passes);
        Plane<float> lines;
        HWY_DYNAMIC_DISPATCH(find_lines)(edges, edges.lab()[0], settings, lines);
        const LabBlock colors(for_colors ? *for_colors : both, part, 0, passes);
        HWY_DYNAMIC_DISPATCH(shade_block)(colors, colors.lab(), lines, nullptr, settings, *result);
      });
  return result;
}

}  // namespace cartoon

}  // namespace edgewise
#endif
