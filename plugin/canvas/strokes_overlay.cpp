// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/strokes_overlay.h"

#include <algorithm>
#include <cstring>
#include <vector>

namespace edgewise::canvas {
namespace {

using Rgba = std::array<uint8_t, 4>;

// White and black would vanish on many photos. Blue and orange are told apart by nearly everyone.
constexpr Rgba kAdded{40, 160, 255, 110};
constexpr Rgba kTakenAway{255, 120, 0, 110};
constexpr Rgba kOnHair{120, 255, 120, 50};
constexpr Rgba kExactlyIn{0, 230, 230, 80};
constexpr Rgba kExactlyOut{255, 0, 0, 80};
constexpr int kLightestBlack = 64;
constexpr int kDarkestWhite = 191;

Rgba look_of(const Rgba& pixel, StrokeMeaning marks) {
  if (marks == StrokeMeaning::kColors || pixel[3] == 0) {
    return pixel;
  }
  if (const auto [least, most] = std::minmax({pixel[0], pixel[1], pixel[2]});
      marks == StrokeMeaning::kCutOut && most - least > kLightestBlack) {
    if (pixel[2] > kDarkestWhite) {
      return kOnHair;
    }
    return pixel[1] > kDarkestWhite ? kExactlyIn : kExactlyOut;
  }
  if (pixel[1] > kDarkestWhite) {
    return kAdded;
  }
  return pixel[1] < kLightestBlack && marks != StrokeMeaning::kHair ? kTakenAway : Rgba{};
}

uint32_t premultiplied(const Rgba& pixel) {
  const uint32_t alpha = pixel[3];
  return alpha << 24U | (pixel[0] * alpha / 255) << 16U | (pixel[1] * alpha / 255) << 8U |
         pixel[2] * alpha / 255;
}

}  // namespace

void StrokesOverlay::draw(cairo_t* context, const PaintState& paint_state, const Viewport& view) {
  const Rect shown = view.shown();
  if (paint_state.painting.shown() == nullptr || shown.empty()) {
    view_.reset();
    return;
  }
  if (view_ != view) {
    surface_ = new_surface(CAIRO_FORMAT_ARGB32, shown.width, shown.height);
    view_ = view;
    stale_ = view.visible();
  }
  if (!stale_.empty()) {
    update(paint_state, view.scale(), scaled_outwards(stale_, view.scale()).grown(1).within(shown),
           shown);
    stale_ = {};
  }
  cairo_set_source_surface(context, surface_.get(), shown.x - view.window().x,
                           shown.y - view.window().y);
  cairo_paint(context);
}

void StrokesOverlay::update(const PaintState& paint_state, double scale, const Rect& part,
                            const Rect& shown) {
  if (part.empty()) {
    return;
  }
  std::vector<Rgba> pixels(part.pixels());
  const GeglRectangle rectangle = to_gegl(part);
  gegl_buffer_get(paint_state.painting.shown(), &rectangle, scale, babl_format("R'G'B'A u8"),
                  pixels.data(), GEGL_AUTO_ROWSTRIDE,
                  static_cast<GeglAbyssPolicy>(GEGL_BUFFER_FILTER_NEAREST));
  cairo_surface_flush(surface_.get());
  uint8_t* data = cairo_image_surface_get_data(surface_.get());
  const ptrdiff_t stride = cairo_image_surface_get_stride(surface_.get());
  const Rgba* pixel = pixels.data();
  for_each_pixel(part, [&](int x, int y) {
    const uint32_t packed = premultiplied(look_of(*pixel, paint_state.brush.marks));
    std::memcpy(data + (y - shown.y) * stride + (x - shown.x) * sizeof packed, &packed,
                sizeof packed);
    ++pixel;
  });
  cairo_surface_mark_dirty(surface_.get());
}

}  // namespace edgewise::canvas
