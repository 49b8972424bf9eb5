// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/blur/gaussian.h"

#include <cmath>
#include <vector>

#include "ops/maps/maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/blur/gaussian.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// `taps` has the start of a row for each place in the kernel.
void convolve(const std::vector<float>& kernel, const std::vector<const float*>& taps, int width,
              float* to) {
  const size_t radius = kernel.size() - 1;
  for (int x = 0; x < width; x += kLanes) {
    Floats sum = load(taps[radius] + x) * splat(kernel[0]);
    for (size_t i = 1; i <= radius; ++i) {
      sum = hn::MulAdd(load(taps[radius - i] + x) + load(taps[radius + i] + x), splat(kernel[i]),
                       sum);
    }
    store(sum, to + x);
  }
}

void blur_band(const Plane<float>& from, const Rect& valid, const std::vector<float>& kernel,
               const Rect& band, Plane<float>& to) {
  const int radius = static_cast<int>(kernel.size()) - 1;
  const Rect wide = band.grown(radius).within(valid);
  Plane<float> columns({wide.x, 0, wide.width, 1});
  std::vector<float> padded(band.width + 2 * radius + kLanes);
  std::vector<const float*> down(2 * radius + 1);
  std::vector<const float*> across(down.size());
  for (int y = band.y; y < band.bottom(); ++y) {
    for (int i = 0; i <= 2 * radius; ++i) {
      down[i] = from.at(wide.x, std::clamp(y + i - radius, valid.y, valid.bottom() - 1));
      across[i] = &padded[i];
    }
    convolve(kernel, down, wide.width, columns.row(0));
    read_clamped(columns, columns.area(), band.x - radius, 0, band.width + 2 * radius,
                 padded.data());
    convolve(kernel, across, band.width, to.at(band.x, y));
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(blur_band);

int gaussian_radius(double sigma) { return static_cast<int>(std::lround(4 * sigma)); }

void gaussian_blur(const Plane<float>& from, const Rect& valid, double sigma, const Rect& area,
                   Plane<float>& to, const ParallelFor& parallel_for) {
  std::vector<float> kernel{1};
  float total = 1;
  for (int i = 1; i <= gaussian_radius(sigma); ++i) {
    kernel.push_back(static_cast<float>(std::exp(-i * i / (2 * sigma * sigma))));
    total += 2 * kernel.back();
  }
  for (float& weight : kernel) {
    weight /= total;
  }
  for_each_band(area, parallel_for, [&](const Rect& band) {
    HWY_DYNAMIC_DISPATCH(blur_band)(from, valid, kernel, band, to);
  });
}

Map blurred(const Map& map, double sigma, const ParallelFor& parallel_for) {
  Map result(map.area(), 1, 0);
  gaussian_blur(map, map.area(), sigma, map.area(), result, parallel_for);
  return result;
}

Map blurred_within(const Map& map, const Map& weight, double sigma,
                   const ParallelFor& parallel_for) {
  return quotient(blurred(product(map, weight), sigma, parallel_for),
                  blurred(weight, sigma, parallel_for));
}

}  // namespace edgewise
#endif
