// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/operation/operation_run.h"

#include <gegl-plugin.h>
#include <libgimp/gimp.h>

#include <vector>

#include "host/buffer_image.h"
#include "host/failure_handover.h"
#include "image/tiling.h"

namespace edgewise {
namespace {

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
  // Only the main thread sends this.
  const auto show = +[](GeglNode*, double fraction, gpointer) { gimp_progress_update(fraction); };
  g_signal_connect(node_, "progress", G_CALLBACK(show), nullptr);
}

void OperationRun::connect(GeglBuffer* input, GeglBuffer* aux) const {
  feed(input_, input);
  feed(aux_, aux);
}

Renderer OperationRun::renderer(const StopFlag* stop) const {
  set_stop_flag(node_, stop);
  const Rect extent = from_gegl(gegl_node_get_bounding_box(node_));
  return {extent, gegl_operation_get_format(gegl_node_get_gegl_operation(node_), "output"),
          [node = node_, stop](const Rect& area, const Babl* format, void* pixels) {
            const GeglRectangle rectangle = to_gegl(area);
            take_over_failures(node);
            gegl_node_blit(node, 1, &rectangle, format, pixels, GEGL_AUTO_ROWSTRIDE,
                           GEGL_BLIT_DEFAULT);
            throw_if_raised(stop);
            throw_if_failed(node);
          }};
}

bool OperationRun::found_nothing() const {
  return g_object_get_data(G_OBJECT(node_), kFoundNothingKey) != nullptr;
}

Renderer renderer_of(const Pixels& finished) {
  return {finished.place(), finished.stored_format(),
          [finished](const Rect& area, const Babl* format, void* pixels) {
            const GeglRectangle rectangle = to_gegl(area);
            gegl_buffer_get(finished.buffer(), &rectangle, 1, format, pixels, GEGL_AUTO_ROWSTRIDE,
                            GEGL_ABYSS_NONE);
          }};
}

Renderer renderer_of(const Rect& extent, const Babl* working_format,
                     const std::function<void(Image& output, const Rect& area)>& write) {
  return {extent, working_format, [=](const Rect& area, const Babl* format, void* pixels) {
            const GeglRectangle whole = to_gegl(extent);
            Owned<GeglBuffer> buffer(gegl_buffer_new(&whole, working_format));
            BufferImage output(buffer.get(), extent, working_format);
            write(output, area.within(extent).moved(-extent.x, -extent.y));
            renderer_of(Pixels(std::move(buffer))).read(area, format, pixels);
          }};
}

void fill(GeglBuffer* target, const Renderer& result, int x, int y, const Babl* from,
          const Babl* as) {
  const Rect bounds = from_gegl(*gegl_buffer_get_extent(target));
  for (const Rect& piece : split(bounds, kPieceWidth, kPieceHeight)) {
    std::vector<std::byte> pixels(piece.pixels() * babl_format_get_bytes_per_pixel(from));
    if (!piece.moved(x, y).within(result.extent).empty()) {
      result.read(piece.moved(x, y), from, pixels.data());
    }
    const GeglRectangle rectangle = to_gegl(piece);
    gegl_buffer_set(target, &rectangle, 0, as, pixels.data(), GEGL_AUTO_ROWSTRIDE);
    gimp_progress_update(static_cast<double>(piece.bottom()) / bounds.height);
  }
  gegl_buffer_flush(target);
}

}  // namespace edgewise
