// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/operation_run.h"

#include <libgimp/gimp.h>

#include <vector>

#include "host/buffer_image.h"
#include "host/failure_handover.h"
#include "image/tiling.h"

namespace edgewise {
namespace {

constexpr int kPieceWidth = 4096;
constexpr int kPieceHeight = 256;

void feed(GeglNode* source, GeglBuffer* buffer) {
  GeglBuffer* connected = nullptr;
  gegl_node_get(source, "buffer", &connected, nullptr);
  if (Owned<GeglBuffer>(connected).get() != buffer) {
    gegl_node_set(source, "buffer", buffer, nullptr);
  }
}

}  // namespace

OperationRun::OperationRun(const char* operation)
    : graph_(gegl_node_new()),
      input_(gegl_node_create_child(graph_.get(), "gegl:buffer-source")),
      aux_(gegl_node_create_child(graph_.get(), "gegl:buffer-source")),
      node_(gegl_node_create_child(graph_.get(), operation)) {
  gegl_node_link(input_, node_);
  if (gegl_node_has_pad(node_, "aux") != 0) {
    gegl_node_connect(aux_, "output", node_, "aux");
  }
}

Rect OperationRun::extent() const { return from_gegl(gegl_node_get_bounding_box(node_)); }

void OperationRun::connect(GeglBuffer* input, GeglBuffer* aux) const {
  feed(input_, input);
  feed(aux_, aux);
}

void OperationRun::read(const Rect& area, double scale, const Babl* format, void* pixels) const {
  const GeglRectangle rectangle = to_gegl(area);
  take_over_failures(node_);
  gegl_node_blit(node_, scale, &rectangle, format, pixels, GEGL_AUTO_ROWSTRIDE, GEGL_BLIT_DEFAULT);
  throw_if_failed(node_);
}

void OperationRun::fill(GeglBuffer* target, int x, int y, const Babl* from, const Babl* as) const {
  const auto show = +[](GeglNode*, double fraction, gpointer) { gimp_progress_update(fraction); };
  const gulong handler = g_signal_connect(node_, "progress", G_CALLBACK(show), nullptr);
  const Rect bounds = from_gegl(*gegl_buffer_get_extent(target));
  for (const Rect& piece : split(bounds, kPieceWidth, kPieceHeight)) {
    std::vector<std::byte> pixels(piece.pixels() * babl_format_get_bytes_per_pixel(from));
    if (!piece.moved(x, y).within(extent()).empty()) {
      read(piece.moved(x, y), 1, from, pixels.data());
    }
    const GeglRectangle rectangle = to_gegl(piece);
    gegl_buffer_set(target, &rectangle, 0, as, pixels.data(), GEGL_AUTO_ROWSTRIDE);
    gimp_progress_update(static_cast<double>(piece.bottom()) / bounds.height);
  }
  g_signal_handler_disconnect(node_, handler);
  gegl_buffer_flush(target);
}

}  // namespace edgewise
