// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/colors.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/owned.h"
#include "procedures/call/procedure.h"
#include "procedures/drawables/animation.h"

namespace edgewise::batch {
namespace {

struct Primaries {
  unsigned number;
  std::array<double, 8> xy;  // white, red, green and blue
};

// ITU-T H.273, table 2.
constexpr std::array<Primaries, 4> kPrimaries{{
    {1, {0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06}},
    {9, {0.3127, 0.329, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046}},
    {11, {0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06}},
    {12, {0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06}},
}};

// Its table 3. Null for a curve that we lack.
const Babl* curve_of(unsigned number) {
  switch (number) {
    case 4:
      return babl_trc_gamma(2.2);
    case 8:
      return babl_trc("linear");
    case CodedSpace::kSrgbCurve:
      return babl_trc("sRGB");
    default:
      return nullptr;
  }
}

// Below 0, libjxl mirrors sRGB's curve, where GIMP goes on with its straight part.
void straighten_negative_values(GimpDrawable* drawable) {
  const Owned<GeglBuffer> buffer(gimp_drawable_get_buffer(drawable));
  const Babl* format = babl_format("R'G'B'A float");
  const int width = gegl_buffer_get_width(buffer.get());
  std::vector<float> values(size_t{4} * width);
  for (int y = 0; y < gegl_buffer_get_height(buffer.get()); ++y) {
    const GeglRectangle row{0, y, width, 1};
    gegl_buffer_get(buffer.get(), &row, 1, format, values.data(), GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    for (float& value : values) {
      value = value < -0.04045F ? -12.92F * std::pow((0.055F - value) / 1.055F, 2.4F) : value;
    }
    gegl_buffer_set(buffer.get(), &row, 0, format, values.data(), GEGL_AUTO_ROWSTRIDE);
  }
  gegl_buffer_flush(buffer.get());
}

}  // namespace

bool give_profile(GimpImage* image, const CodedSpace& space) {
  const bool is_grey = gimp_image_get_base_type(image) == GIMP_GRAY;
  if (space.curve == CodedSpace::kSrgbCurve &&
      (is_grey || space.primaries == CodedSpace::kSrgbPrimaries)) {
    return true;
  }
  // NOLINTNEXTLINE(*-qualified-auto): an iterator need not be a pointer
  const auto primaries = std::ranges::find(kPrimaries, space.primaries, &Primaries::number);
  const Babl* curve = curve_of(space.curve);
  if (is_grey || primaries == kPrimaries.end() || curve == nullptr) {
    return false;
  }
  const auto& [wx, wy, rx, ry, gx, gy, bx, by] = primaries->xy;
  int size = 0;
  const char* icc =
      babl_space_get_icc(babl_space_from_chromaticities(nullptr, wx, wy, rx, ry, gx, gy, bx, by,
                                                        curve, curve, curve, BABL_SPACE_FLAG_NONE),
                         &size);
  const Owned<GimpColorProfile> profile(
      gimp_color_profile_new_from_icc_profile(reinterpret_cast<const guint8*>(icc), size, nullptr));
  if (!profile) {
    return false;
  }
  if (space.is_loaded_unclipped) {
    straighten_negative_values(GIMP_DRAWABLE(layers_of(image)[0]));
    gimp_image_convert_color_profile(image, profile.get(),
                                     GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, FALSE);
  } else {
    gimp_image_set_color_profile(image, profile.get());
  }
  check_last_call();
  return true;
}

// The way through whole numbers first clips what the image's own space cannot hold either.
bool exceeds_srgb(GimpDrawable* drawable) {
  constexpr float kMargin = 0.003F;  // of linear light; profiles of sRGB differ by less
  const Owned<GeglBuffer> buffer(gimp_drawable_get_buffer(drawable));
  const Babl* space = babl_format_get_space(gegl_buffer_get_format(buffer.get()));
  if (space == babl_space("sRGB") || gimp_drawable_is_rgb(drawable) == 0) {
    return false;
  }
  const Babl* own = babl_format_with_space("R'G'B' u16", space);
  const int width = gegl_buffer_get_width(buffer.get());
  std::vector<uint16_t> stored(size_t{3} * width);
  std::vector<float> light(stored.size());
  for (int y = 0; y < gegl_buffer_get_height(buffer.get()); ++y) {
    const GeglRectangle row{0, y, width, 1};
    gegl_buffer_get(buffer.get(), &row, 1, own, stored.data(), GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    babl_process(babl_fish(own, "RGB float"), stored.data(), light.data(), width);
    if (std::ranges::any_of(light,
                            [](float value) { return value < -kMargin || value > 1 + kMargin; })) {
      return true;
    }
  }
  return false;
}

}  // namespace edgewise::batch
