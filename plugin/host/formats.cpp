// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/formats.h"

#include <map>
#include <mutex>
#include <vector>

namespace edgewise {
namespace {

// Runs over interleaved RGB.
void convert(const Babl* from, const Babl* to, std::span<float> pixels) {
  const std::vector<float> source(pixels.begin(), pixels.end());
  babl_process(babl_fish(from, to), source.data(), pixels.data(), std::ssize(pixels) / 3);
}

// GIMP gives images of linear precision a linear profile, in which R'G'B' is not perceptual.
bool has_linear_curve(const Babl* space) {
  const Babl* curve = nullptr;
  babl_space_get(space, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr,
                 nullptr, &curve, nullptr);
  return curve == babl_trc("linear") || curve == babl_trc_gamma(1);
}

std::shared_ptr<const ColorSpace> measure_space(const Babl* space) {
  const Babl* linear = babl_format_with_space("RGB float", space);
  const Babl* perceptual =
      babl_format_with_space(has_linear_curve(space) ? "R~G~B~ float" : "R'G'B' float", space);
  std::array<float, 9> primaries{1, 0, 0, 0, 1, 0, 0, 0, 1};
  convert(linear, babl_format_with_space("CIE XYZ float", space), primaries);
  ColorSpace::Matrix rgb_to_xyz{};
  for (size_t i = 0; i < primaries.size(); ++i) {
    rgb_to_xyz[i % 3][i / 3] = primaries[i];
  }
  return std::make_shared<ColorSpace>(
      [&](std::span<float> rgb) { convert(perceptual, linear, rgb); }, rgb_to_xyz);
}

}  // namespace

const Babl* working_format(const Babl* stored) {
  if (stored == nullptr || babl_space_is_cmyk(babl_format_get_space(stored)) != 0) {
    return babl_format("R'G'B'A float");
  }
  const Babl* space = babl_format_get_space(stored);
  const bool grey = is_grey(stored);
  if (has_linear_curve(space)) {
    return babl_format_with_space(grey ? "Y~A float" : "R~G~B~A float", space);
  }
  return babl_format_with_space(grey ? "Y'A float" : "R'G'B'A float", space);
}

const Babl* data_format() { return babl_format("YA float"); }

const Babl* format_as_stored(const Babl* stored, int colors) {
  const BablModelFlag flags = babl_get_model_flags(stored);
  const char* name = colors == 1 ? "YA float" : "RGBA float";
  if ((flags & BABL_MODEL_FLAG_NONLINEAR) != 0) {
    name = colors == 1 ? "Y'A float" : "R'G'B'A float";
  } else if ((flags & BABL_MODEL_FLAG_PERCEPTUAL) != 0) {
    name = colors == 1 ? "Y~A float" : "R~G~B~A float";
  }
  return babl_format_with_space(name, babl_format_get_space(stored));
}

const Babl* in_color(const Babl* working) {
  return is_grey(working) ? babl_format("R'G'B'A float") : working;
}

bool is_grey(const Babl* format) {
  return format != nullptr && (babl_get_model_flags(format) & BABL_MODEL_FLAG_GRAY) != 0;
}

ImageFormat describe_format(const Babl* working) {
  // babl never frees a space, so its address is a lasting key.
  static std::mutex mutex;
  static std::map<const Babl*, std::shared_ptr<const ColorSpace>> spaces;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<const ColorSpace>& space = spaces[babl_format_get_space(working)];
  if (!space) {
    space = measure_space(babl_format_get_space(working));
  }
  return {babl_format_get_n_components(working) - 1, space};
}

}  // namespace edgewise
