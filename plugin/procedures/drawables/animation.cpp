// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/drawables/animation.h"

#include <algorithm>
#include <string>

#include "procedures/drawables/drawable_pixels.h"

namespace edgewise {
namespace {

constexpr std::string_view kReplace = "(replace)";
constexpr std::string_view kCombine = "(combine)";
constexpr std::string_view kRestore = "(combine) (!)";  // the last frame is taken back first

bool is_tagged(GimpLayer* frame, std::string_view tag) {
  return name_of(frame).find(tag) != std::string::npos;
}

bool combines(GimpLayer* frame, Untagged untagged) {
  return is_tagged(frame, kCombine) ||
         (untagged == Untagged::kCombines && !is_tagged(frame, kReplace));
}

GeglRectangle canvas_of(GimpLayer* frame) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(frame));
  return {0, 0, gimp_image_get_width(image), gimp_image_get_height(image)};
}

Owned<GeglBuffer> drawn_over(GeglBuffer* below, GimpLayer* frame) {
  const DrawablePixels pixels(GIMP_DRAWABLE(frame), LiveFilters::kIgnore);
  const Owned<GeglNode> graph(gegl_node_new());
  const auto source = [&](GeglBuffer* buffer) {
    return gegl_node_new_child(graph.get(), "operation", "gegl:buffer-source", "buffer", buffer,
                               nullptr);
  };
  GeglNode* over = gegl_node_create_child(graph.get(), "gegl:over");
  gegl_node_link(source(below), over);
  gegl_node_connect(source(pixels.get().buffer()), "output", over, "aux");
  Owned<GeglBuffer> result(
      gegl_buffer_new(gegl_buffer_get_extent(below), gegl_buffer_get_format(below)));
  gegl_node_blit_buffer(over, result.get(), gegl_buffer_get_extent(below), 0, GEGL_ABYSS_NONE);
  return result;
}

}  // namespace

std::vector<GimpLayer*> layers_of(GimpImage* image) {
  const Allocated<GimpLayer*> all(gimp_image_get_layers(image));
  std::vector<GimpLayer*> layers;
  for (GimpLayer** layer = all.get(); layer != nullptr && *layer != nullptr; ++layer) {
    layers.push_back(*layer);
  }
  std::ranges::reverse(layers);
  return layers;
}

bool has_partial_frames(std::span<GimpLayer* const> frames, Untagged untagged) {
  return std::ranges::any_of(frames, [&](GimpLayer* frame) {
    const bool is_whole = place_on_canvas(GIMP_DRAWABLE(frame)) == from_gegl(canvas_of(frame));
    const bool shows_through = !is_whole || gimp_drawable_has_alpha(GIMP_DRAWABLE(frame)) != 0;
    return (frame != frames[0] && shows_through && combines(frame, untagged)) ||
           (!is_whole && (untagged == Untagged::kCombines || is_tagged(frame, kReplace)));
  });
}

void complete_frames(std::span<GimpLayer* const> frames, Untagged untagged) {
  if (!has_partial_frames(frames, untagged)) {
    return;
  }
  const GeglRectangle canvas = canvas_of(frames[0]);
  const Babl* format = babl_format_with_space(
      "R'G'B'A float", babl_format_get_space(gimp_drawable_get_format(GIMP_DRAWABLE(frames[0]))));
  Owned<GeglBuffer> seen(gegl_buffer_new(&canvas, format));
  Owned<GeglBuffer> below_last(gegl_buffer_dup(seen.get()));
  GeglRectangle last_place{};
  for (GimpLayer* frame : frames) {
    if (is_tagged(frame, kRestore)) {
      seen = std::move(below_last);
    } else if (!combines(frame, untagged)) {  // players clear only where the last frame lay
      gegl_buffer_clear(seen.get(), &last_place);
    }
    last_place = to_gegl(place_on_canvas(GIMP_DRAWABLE(frame)));
    below_last = std::move(seen);
    seen = drawn_over(below_last.get(), frame);
    set_whole_frame(frame, seen.get());
  }
}

void set_whole_frame(GimpLayer* frame, GeglBuffer* pixels) {
  GimpDrawable* drawable = GIMP_DRAWABLE(frame);
  const Unlocked unlocked(GIMP_ITEM(frame));
  if (place_on_canvas(drawable) != from_gegl(canvas_of(frame))) {
    gimp_layer_add_alpha(frame);
    gimp_layer_resize_to_image_size(frame);
  }
  gegl_buffer_copy(pixels, nullptr, GEGL_ABYSS_NONE,
                   Owned<GeglBuffer>(gimp_drawable_get_shadow_buffer(drawable)).get(), nullptr);
  commit_shadow(drawable);
  std::string name = name_of(frame);
  for (const std::string_view tag : {kRestore, kCombine, kReplace}) {
    if (const size_t at = name.find(tag); at != std::string::npos) {
      name.erase(at, tag.size());
    }
  }
  gimp_item_set_name(GIMP_ITEM(frame),
                     ((name.ends_with(' ') ? name : name + ' ') += kReplace).c_str());
}

}  // namespace edgewise
