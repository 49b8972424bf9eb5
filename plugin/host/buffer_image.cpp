// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/buffer_image.h"

#include <vector>

#include "host/formats.h"

namespace edgewise {
namespace {

Owned<GeglBuffer> new_buffer(const Rect& extent, const Babl* format) {
  const GeglRectangle rectangle = to_gegl(extent);
  return Owned<GeglBuffer>(gegl_buffer_new(&rectangle, format));
}

int row_bytes(const Plane<float>& packed) {
  return static_cast<int>(packed.stride() * sizeof(float));
}

}  // namespace

BufferImage::BufferImage(GeglBuffer* buffer, const Rect& extent, const Babl* working_format)
    : Image(extent.width, extent.height, describe_format(working_format)),
      buffer_(GEGL_BUFFER(g_object_ref(buffer))),
      extent_(extent),
      format_(working_format) {}

BufferImage::BufferImage(const Rect& extent, const Babl* working_format)
    : BufferImage(new_buffer(extent, working_format).get(), extent, working_format) {}

GeglRectangle BufferImage::in_buffer(const Rect& area) const {
  return to_gegl(area.moved(extent_.x, extent_.y));
}

void BufferImage::fill(Plane<float>& packed) const {
  const GeglRectangle area = in_buffer(packed.area());
  gegl_buffer_get(buffer_.get(), &area, 1, format_, packed.row(packed.area().y), row_bytes(packed),
                  GEGL_ABYSS_NONE);
}

void BufferImage::write(const Plane<float>& packed) {
  const GeglRectangle area = in_buffer(packed.area());
  gegl_buffer_set(buffer_.get(), &area, 0, format_, packed.row(packed.area().y), row_bytes(packed));
}

bool BufferImage::is_blank(const Rect& area) const {
  const Babl* stored = gegl_buffer_get_format(buffer_.get());
  if (babl_format_has_alpha(stored) == 0) {
    return false;
  }
  std::vector<uint8_t> bytes(area.pixels() * babl_format_get_bytes_per_pixel(stored));
  const GeglRectangle rectangle = in_buffer(area);
  gegl_buffer_get(buffer_.get(), &rectangle, 1, stored, bytes.data(), GEGL_AUTO_ROWSTRIDE,
                  GEGL_ABYSS_NONE);
  return gegl_memeq_zero(bytes.data(), bytes.size()) != 0;
}

void BufferImage::clear(const Rect& area) {
  const GeglRectangle rectangle = in_buffer(area);
  gegl_buffer_clear(buffer_.get(), &rectangle);
}

void BufferImage::copy_to(BufferImage& other, const Rect& area) const {
  const GeglRectangle rectangle = in_buffer(area);
  gegl_buffer_copy(buffer_.get(), &rectangle, GEGL_ABYSS_NONE, other.buffer_.get(), &rectangle);
}

}  // namespace edgewise
