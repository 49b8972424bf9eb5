// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/layer_copies.h"

#include <deque>

#include "host/buffer_image.h"
#include "image/tiling.h"
#include "procedures/call/undo.h"
#include "procedures/drawables/drawn_layers.h"

namespace edgewise::batch {

LayerCopies::LayerCopies(GimpImage* image) {
  add(reinterpret_cast<GimpItem**>(gimp_image_get_layers(image)));
}

void LayerCopies::add(GimpItem** list) {
  const Allocated<GimpItem*> items(list);
  for (GimpItem** item = list; *item != nullptr; ++item) {
    if (gimp_item_is_group(*item) != 0) {
      groups_.push_back(*item);
      add(gimp_item_get_children(*item));
    } else if (is_drawn_by_gimp(*item) && !is_editable_text(*item)) {
      skips_picture_ = true;
    } else if (!is_editable_text(*item)) {
      const Owned<GeglBuffer> in_gimp(gimp_drawable_get_buffer(GIMP_DRAWABLE(*item)));
      copies_.push_back({GIMP_DRAWABLE(*item), Owned<GeglBuffer>(gegl_buffer_dup(in_gimp.get()))});
      bytes_ += from_gegl(*gegl_buffer_get_extent(in_gimp.get())).pixels() *
                babl_format_get_bytes_per_pixel(gegl_buffer_get_format(in_gimp.get()));
    }
  }
}

// A flush would write the copy to GEGL's swap file, which is slow, and may be on the full disk.
bool LayerCopies::filter(const OperationRun& operation) {
  bool found = copies_.empty();
  for (Copy& copy : copies_) {
    const Babl* stored = gegl_buffer_get_format(copy.pixels.get());
    Owned<GeglBuffer> result(gegl_buffer_new(gegl_buffer_get_extent(copy.pixels.get()), stored));
    operation.connect(copy.pixels.get());
    const Renderer renderer = operation.renderer();
    for (const Rect& piece : split(renderer.extent, kPieceWidth, kPieceHeight)) {
      std::vector<std::byte> pixels(piece.pixels() * babl_format_get_bytes_per_pixel(stored));
      renderer.read(piece, stored, pixels.data());
      const GeglRectangle place = to_gegl(piece);
      gegl_buffer_set(result.get(), &place, 0, stored, pixels.data(), GEGL_AUTO_ROWSTRIDE);
    }
    found = found || !operation.found_nothing();
    operation.connect(nullptr);
    copy.pixels = std::move(result);
  }
  return found;
}

// Nothing else may call GIMP before the flush: the filter's thread can push tiles out of GEGL's
// cache, and so to GIMP.
void LayerCopies::put_back() {
  const std::deque<Unlocked> groups(groups_.begin(), groups_.end());
  for (Copy& copy : copies_) {
    const Unlocked unlocked(GIMP_ITEM(copy.layer));
    const Owned<GeglBuffer> in_gimp(gimp_drawable_get_buffer(copy.layer));
    gegl_buffer_copy(copy.pixels.get(), nullptr, GEGL_ABYSS_NONE, in_gimp.get(), nullptr);
    gegl_buffer_flush(in_gimp.get());
    gimp_drawable_update(copy.layer, 0, 0, gegl_buffer_get_width(in_gimp.get()),
                         gegl_buffer_get_height(in_gimp.get()));
    copy.pixels.reset();
  }
}

}  // namespace edgewise::batch
