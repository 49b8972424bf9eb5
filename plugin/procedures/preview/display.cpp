// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/preview/display.h"

#include <utility>

#include "host/formats.h"
#include "host/messages.h"

namespace edgewise {
namespace {

constexpr int kThumbnailSide = 1024;  // the most that GIMP gives

}  // namespace

canvas::Display display_of(GtkWidget* widget, GimpDrawable* drawable) {
  if (gimp_item_is_layer(GIMP_ITEM(drawable)) == 0) {
    return {};
  }
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  const Babl* stored = gimp_drawable_get_format(drawable);
  const Babl* source = babl_format_with_space(is_grey(stored) ? "Y'A float" : "R'G'B'A float",
                                              babl_format_get_space(stored));
  const Owned<GimpColorProfile> profile(gimp_image_get_effective_color_profile(image));
  const Owned<GimpColorProfile> proof(gimp_image_get_simulation_profile(image));
  const Owned<GimpColorConfig> config(gimp_get_color_configuration());
  if (!profile || !config) {
    return {};
  }
  Owned<GimpColorTransform> transform(gimp_widget_get_color_transform(
      widget, config.get(), profile.get(), source, babl_format("R'G'B'A u8"), proof.get(),
      gimp_image_get_simulation_intent(image), gimp_image_get_simulation_bpc(image)));
  return {std::move(transform), source};
}

Pixels thumbnail_of(GimpDrawable* drawable) {
  const int width = gimp_drawable_get_width(drawable);
  const int height = gimp_drawable_get_height(drawable);
  const int longer = std::max({width, height, kThumbnailSide});
  const auto fitted = [&](int64_t side) {
    return std::max(1, static_cast<int>(side * kThumbnailSide / longer));
  };
  GeglRectangle extent{};
  int size = 0;  // of a pixel
  const std::unique_ptr<GBytes, decltype(&g_bytes_unref)> bytes(
      gimp_drawable_get_thumbnail_data(drawable, fitted(width), fitted(height), &extent.width,
                                       &extent.height, &size),
      g_bytes_unref);
  // Some versions of GIMP give the drawable's own format, and others 8 bits.
  const Babl* format = gimp_drawable_get_format(drawable);
  if (babl_format_get_bytes_per_pixel(format) != size || babl_format_is_palette(format) != 0) {
    format = gimp_drawable_get_thumbnail_format(drawable);
  }
  if (!bytes || format == nullptr || babl_format_get_bytes_per_pixel(format) != size) {
    return {};
  }
  Owned<GeglBuffer> buffer(gegl_buffer_new(&extent, format));
  gegl_buffer_set(buffer.get(), &extent, 0, format, g_bytes_get_data(bytes.get(), nullptr),
                  GEGL_AUTO_ROWSTRIDE);
  return Pixels(std::move(buffer));
}

MonitorWatch::MonitorWatch(GtkWidget* widget, std::function<void()> handler)
    : handler_(std::make_shared<std::function<void()>>(std::move(handler))) {
  // GIMP offers no way to disconnect.
  using Link = std::weak_ptr<std::function<void()>>;
  const auto call = +[](GtkWidget*, gpointer link) {
    if (const auto alive = static_cast<Link*>(link)->lock()) {
      guarded(*alive, [](const char*) {});
    }
  };
  gimp_widget_track_monitor(widget, G_CALLBACK(call), new Link(handler_),
                            [](gpointer link) { delete static_cast<Link*>(link); });
}

}  // namespace edgewise
