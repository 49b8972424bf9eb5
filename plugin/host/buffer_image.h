// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <gegl.h>

#include "host/owned.h"
#include "image/image.h"

namespace edgewise {

inline Rect from_gegl(const GeglRectangle& r) { return {r.x, r.y, r.width, r.height}; }
inline GeglRectangle to_gegl(const Rect& r) { return {r.x, r.y, r.width, r.height}; }

// Shows the core the part `extent` of a GeglBuffer, with its corner moved to (0, 0). That is why no
// result depends on where a layer sits.
class BufferImage : public Image {
 public:
  BufferImage(GeglBuffer* buffer, const Rect& extent, const Babl* working_format);
  // With a new buffer of its own, which GEGL swaps out when memory is short.
  BufferImage(const Rect& extent, const Babl* working_format);

  void write(const Plane<float>& packed) override;

  [[nodiscard]] bool is_blank(const Rect& area) const override;

  // Lets go of the area's memory.
  void clear(const Rect& area);

  // Shares tiles where it can. Both images must have the same extent.
  void copy_to(BufferImage& other, const Rect& area) const;

 private:
  void fill(Plane<float>& packed) const override;
  [[nodiscard]] GeglRectangle in_buffer(const Rect& area) const;

  Owned<GeglBuffer> buffer_;
  Rect extent_;
  const Babl* format_;
};

}  // namespace edgewise
