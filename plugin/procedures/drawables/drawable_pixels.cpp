// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/drawables/drawable_pixels.h"

#include <algorithm>

#include "base/error.h"
#include "procedures/call/procedure.h"
#include "procedures/drawables/drawn_layers.h"

namespace edgewise {
namespace {

// The layer, the mask or the channel at the same place in a duplicate of its image.
GimpItem* counterpart(GimpItem* item, GimpImage* duplicate) {
  if (gimp_item_is_layer_mask(item) != 0) {
    GimpItem* owner =
        counterpart(GIMP_ITEM(gimp_layer_from_mask(GIMP_LAYER_MASK(item))), duplicate);
    return GIMP_ITEM(gimp_layer_get_mask(GIMP_LAYER(owner)));
  }
  const int position = gimp_image_get_item_position(gimp_item_get_image(item), item);
  if (GimpItem* parent = gimp_item_get_parent(item)) {
    return Allocated<GimpItem*>(gimp_item_get_children(counterpart(parent, duplicate)))
        .get()[position];
  }
  if (gimp_item_is_channel(item) != 0) {
    return GIMP_ITEM(Allocated<GimpChannel*>(gimp_image_get_channels(duplicate)).get()[position]);
  }
  return GIMP_ITEM(Allocated<GimpLayer*>(gimp_image_get_layers(duplicate)).get()[position]);
}

}  // namespace

std::vector<GimpDrawableFilter*> filters_of(GimpDrawable* drawable) {
  const Allocated<GimpDrawableFilter*> list(gimp_drawable_get_filters(drawable));
  std::vector<GimpDrawableFilter*> filters;
  for (GimpDrawableFilter** filter = list.get(); filter != nullptr && *filter != nullptr;
       ++filter) {
    filters.push_back(*filter);
  }
  return filters;
}

bool shows_live_filters(GimpDrawable* drawable, int left_out) {
  if (gimp_item_is_selection(GIMP_ITEM(drawable)) != 0 ||
      gimp_item_is_group(GIMP_ITEM(drawable)) != 0) {
    return false;
  }
  const std::vector<GimpDrawableFilter*> filters = filters_of(drawable);
  return std::any_of(filters.begin() + std::min<ptrdiff_t>(left_out, std::ssize(filters)),
                     filters.end(), gimp_drawable_filter_get_visible);
}

Pixels on_canvas(GeglBuffer* stored, const Rect& place, const Rect& shown) {
  return Pixels(Owned<GeglBuffer>(GEGL_BUFFER(g_object_new(
      GEGL_TYPE_BUFFER, "source", stored, "shift-x", -place.x, "shift-y", -place.y, "x", shown.x,
      "y", shown.y, "width", shown.width, "height", shown.height, nullptr))));
}

DrawablePixels::DrawablePixels(GimpDrawable* drawable, LiveFilters filters, int left_out)
    : stored_(drawable) {
  require_existing(drawable);
  GimpItem* item = GIMP_ITEM(drawable);
  const Rect place = place_on_canvas(drawable);
  // GIMP shows a plug-in the filtered pixels only once they are merged, so merge them in a copy.
  if (filters == LiveFilters::kApply && shows_live_filters(drawable, left_out)) {
    working_copy_.reset(gimp_image_duplicate(gimp_item_get_image(item)));
    check_last_call();
    gimp_image_undo_disable(working_copy_.get());
    gimp_selection_none(working_copy_.get());
    stored_ = GIMP_DRAWABLE(counterpart(item, working_copy_.get()));
    const std::vector<GimpDrawableFilter*> copies = filters_of(stored_);
    std::for_each_n(copies.begin(), std::min<ptrdiff_t>(left_out, std::ssize(copies)),
                    gimp_drawable_filter_delete);
    rasterize(GIMP_ITEM(stored_));
    gimp_drawable_merge_filters(stored_);
  }
  const Owned<GeglBuffer> whole(gimp_drawable_get_buffer(stored_));
  if (!whole) {
    throw Error(translatable("The layer no longer exists."));
  }
  // A filter such as a drop shadow has made the copy larger.
  stored_place_ = place_on_canvas(stored_);
  pixels_ = on_canvas(whole.get(), stored_place_, place);
}

bool DrawablePixels::is_intact() const {
  return gimp_item_is_valid(GIMP_ITEM(stored_)) != 0 &&
         gimp_drawable_get_width(stored_) == stored_place_.width &&
         gimp_drawable_get_height(stored_) == stored_place_.height &&
         gimp_drawable_get_bpp(stored_) == babl_format_get_bytes_per_pixel(pixels_.stored_format());
}

GimpDrawable* selection_of(GimpImage* image) {
  return GIMP_DRAWABLE(gimp_image_get_selection(image));
}

void require_existing(GimpDrawable* drawable) {
  if (gimp_item_is_valid(GIMP_ITEM(drawable)) == 0) {
    throw Error(translatable("The layer no longer exists."));
  }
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
