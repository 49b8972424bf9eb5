// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/picture.h"

#include <cmath>
#include <cstring>
#include <new>
#include <vector>

#include "canvas/byte_image.h"
#include "canvas/viewport.h"

namespace edgewise::canvas {
namespace {

using Rgb = std::array<uint8_t, 3>;

constexpr int kCheckShift = 3;  // checks of 8 pixels, in GIMP's two greys
constexpr std::array<uint8_t, 2> kChecks{102, 153};
constexpr int kDashShift = 2;       // dashes of 4 pixels
constexpr int kOverlayCover = 150;  // of 255; the rest lets what is left out be recognised

void read_scaled(const Pixels& pixels, double scale, Shows shows, const Display& display,
                 const Rect& part, ByteImage& sheet) {
  if (part.empty()) {
    return;
  }
  const auto how = static_cast<GeglAbyssPolicy>(static_cast<int>(GEGL_ABYSS_CLAMP) |
                                                (scale > 1 ? GEGL_BUFFER_FILTER_NEAREST : 0));
  const GeglRectangle rectangle = to_gegl(part);
  const Babl* screen = babl_format("R'G'B'A u8");
  if (shows != Shows::kPicture || !display.transform) {
    const Babl* data = babl_format(shows == Shows::kMask ? "Y u8" : "RGBA u8");
    gegl_buffer_get(pixels.buffer(), &rectangle, scale, shows == Shows::kPicture ? screen : data,
                    sheet.at(part.x, part.y), sheet.area.width * sheet.channels, how);
    return;
  }
  const size_t row_bytes =
      static_cast<size_t>(part.width) * babl_format_get_bytes_per_pixel(display.source);
  std::vector<std::byte> values(row_bytes * part.height);
  gegl_buffer_get(pixels.buffer(), &rectangle, scale, display.source, values.data(),
                  GEGL_AUTO_ROWSTRIDE, how);
  for (int row = 0; row < part.height; ++row) {
    gimp_color_transform_process_pixels(display.transform.get(), display.source,
                                        &values[row * row_bytes], screen,
                                        sheet.at(part.x, part.y + row), part.width);
  }
}

void read_draft(const Scene& scene, double scale, ByteImage& sheet) {
  const Result& result = scene.result;
  if (scale <= 1) {
    read_scaled(result.draft, scale, result.shows, scene.display, sheet.area, sheet);
    return;
  }
  ByteImage draft(scaled_outwards(sheet.area, 1 / scale).grown(1), sheet.channels);
  read_scaled(result.draft, 1, result.shows, scene.display, draft.area, draft);
  enlarge_smoothly(draft, scale, sheet);
}

// Reads the best that there is of each part, over what the sheet holds.
void read_result(const Scene& scene, double scale, ByteImage& sheet) {
  const Result& result = scene.result;
  if (result.is_done(scaled_outwards(sheet.area, 1 / scale))) {
    read_scaled(result.full, scale, result.shows, scene.display,
                scaled_outwards(result.full.place(), scale).within(sheet.area), sheet);
    return;
  }
  if (result.draft) {
    read_draft(scene, scale * result.draft_factor, sheet);
  }
  // Reducing mixes a piece's rim with the blank around it, so the draft stays there.
  constexpr int kMixedRim = 2;  // the screen's pixels: one by rounding, and one by GEGL's filter
  const int rim = result.draft && scale < 1 ? kMixedRim : 0;
  for (int i = 0; result.full && i < cairo_region_num_rectangles(result.done.get()); ++i) {
    cairo_rectangle_int_t done{};
    cairo_region_get_rectangle(result.done.get(), i, &done);
    const Rect part = scaled_outwards({done.x, done.y, done.width, done.height}, scale);
    read_scaled(result.full, scale, result.shows, scene.display,
                part.grown(-rim).within(sheet.area), sheet);
  }
}

Rgb mixed(const Rgb& from, const Rgb& to, int share) {
  const auto mix = [&](int c) {
    return static_cast<uint8_t>((from[c] * (255 - share) + to[c] * share + 127) / 255);
  };
  return {mix(0), mix(1), mix(2)};
}

// As GIMP lays one layer over another. A half-transparent hair on black is far brighter so.
Rgb mixed_as_light(const Rgb& from, const Rgb& to, int share) {
  if (share == 0 || share == 255) {
    return share == 0 ? from : to;
  }
  constexpr float kGamma = 2.2F;  // near enough to any monitor's
  const auto mix = [&](int c) {
    const float light =
        std::lerp(std::pow(static_cast<float>(from[c]), kGamma),
                  std::pow(static_cast<float>(to[c]), kGamma), static_cast<float>(share) / 255);
    return static_cast<uint8_t>(std::lround(std::pow(light, 1 / kGamma)));
  };
  return {mix(0), mix(1), mix(2)};
}

Rgb grey(uint8_t level) { return {level, level, level}; }

Rgb check_at(int x, int y) { return grey(kChecks[((x >> kCheckShift) + (y >> kCheckShift)) & 1]); }

Rgb on_checks(const ByteImage& colors, int x, int y) {
  const uint8_t* pixel = colors.at(x, y);
  const Rgb own{pixel[0], pixel[1], pixel[2]};
  return pixel[3] == 255 ? own : mixed(check_at(x, y), own, pixel[3]);
}

bool is_on_outline(const ByteImage& mask, int x, int y) {
  const auto is_out = [&](int u, int v) {
    return mask.area.contains(u, v) && *mask.at(u, v) < 128;
  };
  return !is_out(x, y) &&
         (is_out(x - 1, y) || is_out(x + 1, y) || is_out(x, y - 1) || is_out(x, y + 1));
}

Rgb masked(const ByteImage& photo, const ByteImage& mask, const MaskLook& look, int x, int y) {
  const uint8_t share = *mask.at(x, y);
  const uint8_t* pixel = photo.at(x, y);
  const auto on = [&](const Rgb& ground, decltype(mixed) mix = mixed_as_light) {
    return mix(ground, {pixel[0], pixel[1], pixel[2]}, share * pixel[3] / 255);
  };
  switch (look.kind) {
    case MaskLook::kOverlay: {
      // Without its own colours, what is left out differs from a subject of any colour.
      const Rgb own = on_checks(photo, x, y);
      const Rgb left_out = grey((own[0] + 2 * own[1] + own[2]) / 4);
      return mixed(mixed(left_out, look.color, kOverlayCover), own, share);
    }
    case MaskLook::kOutline:
      return is_on_outline(mask, x, y) ? grey((((x + y) >> kDashShift) & 1) * 255)
                                       : on_checks(photo, x, y);
    case MaskLook::kOnColor:
      return on(look.color);
    case MaskLook::kOnBlack:
      return on(grey(0));
    case MaskLook::kOnWhite:
      return on(grey(255));
    case MaskLook::kOnChecks:
      return on(check_at(x, y), mixed);  // GIMP draws its checks so
    case MaskLook::kMaskAlone:
      break;
  }
  return grey(share);
}

template <class ColorAt>
Surface surface_of(const Rect& area, const ColorAt& color_at) {
  Surface surface = new_surface(CAIRO_FORMAT_RGB24, area.width, area.height);
  uint8_t* data = cairo_image_surface_get_data(surface.get());
  const ptrdiff_t stride = cairo_image_surface_get_stride(surface.get());
  for_each_pixel(area, [&](int x, int y) {
    const Rgb color = color_at(x, y);
    const uint32_t packed = color[0] << 16U | color[1] << 8U | color[2];
    std::memcpy(data + (y - area.y) * stride + (x - area.x) * sizeof packed, &packed,
                sizeof packed);
  });
  cairo_surface_mark_dirty(surface.get());
  return surface;
}

}  // namespace

Surface new_surface(cairo_format_t format, int width, int height) {
  Surface surface(cairo_image_surface_create(format, width, height), cairo_surface_destroy);
  if (cairo_surface_status(surface.get()) != CAIRO_STATUS_SUCCESS) {
    throw std::bad_alloc();
  }
  return surface;
}

Picture draw_picture(const Scene& scene, double scale, const Rect& area) {
  ByteImage photo(area, 4);
  read_scaled(scene.photo, scale, Shows::kPicture, scene.display, area, photo);
  const Surface before = surface_of(area, [&](int x, int y) { return on_checks(photo, x, y); });
  Surface after = before;
  if (scene.result.serial != 0 && scene.result.shows == Shows::kMask) {
    ByteImage mask(area, 1);
    read_result(scene, scale, mask);
    after = surface_of(area, [&](int x, int y) { return masked(photo, mask, scene.look, x, y); });
  } else if (scene.result.serial != 0) {
    read_result(scene, scale, photo);
    after = surface_of(area, [&](int x, int y) { return on_checks(photo, x, y); });
  }
  return {scale, area, before, after};
}

}  // namespace edgewise::canvas
