// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/drawable_pixels.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "error.h"
#include "host/formats.h"
#include "procedures/shared/procedure.h"

namespace edgewise {
namespace {

bool shows_live_filters(GimpDrawable* drawable) {
  const Allocated<GimpDrawableFilter*> filters(gimp_drawable_get_filters(drawable));
  for (GimpDrawableFilter** filter = filters.get(); *filter != nullptr; ++filter) {
    if (gimp_drawable_filter_get_visible(*filter) != 0) {
      return true;
    }
  }
  return false;
}

// The layer at the same place in a duplicate of its image.
GimpItem* counterpart(GimpItem* layer, GimpImage* duplicate) {
  const int position = gimp_image_get_item_position(gimp_item_get_image(layer), layer);
  if (GimpItem* parent = gimp_item_get_parent(layer)) {
    return Allocated<GimpItem*>(gimp_item_get_children(counterpart(parent, duplicate)))
        .get()[position];
  }
  return GIMP_ITEM(Allocated<GimpLayer*>(gimp_image_get_layers(duplicate)).get()[position]);
}

}  // namespace

DrawablePixels::DrawablePixels(GimpDrawable* drawable, LiveFilters filters) : drawable_(drawable) {
  GimpItem* item = GIMP_ITEM(drawable);
  if (gimp_item_is_valid(item) == 0) {
    throw Error(translatable("The layer no longer exists."));
  }
  const Rect place = place_on_canvas(drawable);
  GimpDrawable* stored = drawable;
  // GIMP shows a plug-in the filtered pixels only once they are merged, so merge them in a copy.
  if (filters == LiveFilters::kApply && gimp_item_is_layer(item) != 0 &&
      gimp_item_is_group(item) == 0 && shows_live_filters(drawable)) {
    working_copy_.reset(gimp_image_duplicate(gimp_item_get_image(item)));
    check_last_call();
    gimp_image_undo_disable(working_copy_.get());
    gimp_selection_none(working_copy_.get());
    stored = GIMP_DRAWABLE(counterpart(item, working_copy_.get()));
    gimp_drawable_merge_filters(stored);
  }
  const Owned<GeglBuffer> whole(gimp_drawable_get_buffer(stored));
  if (!whole) {
    throw Error(translatable("The layer no longer exists."));
  }
  // A filter such as a drop shadow has made the copy larger.
  const Rect grown = place_on_canvas(stored);
  buffer_.reset(GEGL_BUFFER(g_object_new(GEGL_TYPE_BUFFER, "source", whole.get(), "shift-x",
                                         -grown.x, "shift-y", -grown.y, "x", place.x, "y", place.y,
                                         "width", place.width, "height", place.height, nullptr)));
  format_ = working_format(gegl_buffer_get_format(whole.get()));
  image_ = std::make_unique<BufferImage>(buffer_.get(), place, format_);
}

SelectedPixels::SelectedPixels(const DrawablePixels& pixels)
    : ReadOnlyImage(pixels.image().bounds(), pixels.image().format()), pixels_(pixels.image()) {
  GimpDrawable* drawable = pixels.drawable();
  selected_bounds_ = bounds_of_selection(drawable);
  gimp_drawable_get_offsets(drawable, &offset_x_, &offset_y_);
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  selection_.reset(gimp_drawable_get_buffer(GIMP_DRAWABLE(gimp_image_get_selection(image))));
}

void SelectedPixels::fill(Plane<float>& packed) const {
  const Rect area = packed.area();
  pixels_.read(area, packed);
  std::vector<float> selected(area.pixels());
  const GeglRectangle in_image = to_gegl(area.moved(offset_x_, offset_y_));
  gegl_buffer_get(selection_.get(), &in_image, 1, babl_format("Y float"), selected.data(),
                  GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
  const float* share = selected.data();
  for (int y = area.y; y < area.bottom(); ++y) {
    for (int x = area.x; x < area.right(); ++x) {
      float& alpha = packed.at(x, y)[colors()];
      alpha = std::isfinite(alpha) ? std::min(alpha, 1.0F) * *share : 0;
      ++share;
    }
  }
}

Rect bounds_of_selection(GimpDrawable* drawable) {
  Rect box;
  if (gimp_drawable_mask_intersect(drawable, &box.x, &box.y, &box.width, &box.height) == 0) {
    throw Error(translatable("The selection lies outside “%s”. Select a patch of that layer, or "
                             "select nothing to learn from all of it."),
                name_of(drawable));
  }
  return box;
}

BufferImage selection_over(GimpDrawable* drawable) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  const Owned<GeglBuffer> selection(
      gimp_drawable_get_buffer(GIMP_DRAWABLE(gimp_image_get_selection(image))));
  return {selection.get(), place_on_canvas(drawable), data_format()};
}

void require_selection(GimpDrawable* drawable, const char* message) {
  Rect box;
  if (!has_selection(drawable) ||
      gimp_drawable_mask_intersect(drawable, &box.x, &box.y, &box.width, &box.height) == 0) {
    throw Error(message);
  }
}

Rect place_on_canvas(GimpDrawable* drawable) {
  Rect place{0, 0, gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable)};
  if (gimp_drawable_get_offsets(drawable, &place.x, &place.y) == 0) {
    throw Error(translatable("The layer no longer exists."));
  }
  return place;
}

std::string name_of(gpointer item) {
  const Allocated<char> name(gimp_item_get_name(GIMP_ITEM(item)));
  return name ? name.get() : "";
}

void commit_shadow(GimpDrawable* drawable) {
  gimp_drawable_merge_shadow(drawable, TRUE);
  check_last_call();
  gimp_drawable_free_shadow(drawable);
  gimp_drawable_update(drawable, 0, 0, gimp_drawable_get_width(drawable),
                       gimp_drawable_get_height(drawable));
}

bool has_selection(GimpDrawable* drawable) {
  return gimp_selection_is_empty(gimp_item_get_image(GIMP_ITEM(drawable))) == 0;
}

}  // namespace edgewise
