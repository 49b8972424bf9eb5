// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/video/frames.h"

#include <algorithm>

#include "base/error.h"
#include "host/formats.h"
#include "host/gegl_host.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/drawables/animation.h"
#include "procedures/drawables/drawable_pixels.h"
#include "procedures/output/apply_filter.h"
#include "procedures/output/layer_output.h"
#include "procedures/output/mask_output.h"
#include "procedures/strokes/strokes_argument.h"

namespace edgewise {
namespace {

// Holds a buffer of its own. Its tiles go back to GIMP, and out of this process, when it ends.
class OpenFrame : public BufferImage {
 public:
  OpenFrame(GeglBuffer* buffer, const Babl* format)
      : BufferImage(buffer, from_gegl(*gegl_buffer_get_extent(buffer)), format), buffer_(buffer) {}
  OpenFrame(const OpenFrame&) = delete;
  OpenFrame& operator=(const OpenFrame&) = delete;
  ~OpenFrame() override { gegl_buffer_flush(buffer_.get()); }

 private:
  Owned<GeglBuffer> buffer_;
};

std::unique_ptr<Image> open(GeglBuffer* buffer, const Babl* format) {
  if (buffer == nullptr) {
    throw Error(translatable("The layer no longer exists."));
  }
  return std::make_unique<OpenFrame>(buffer, format);
}

std::vector<GimpLayer*> frames_of(GimpImage* image, GimpDrawable* strokes) {
  std::vector<GimpLayer*> frames = layers_of(image);
  std::erase_if(frames, [&](GimpLayer* layer) {
    return GIMP_DRAWABLE(layer) == strokes || is_strokes_layer(GIMP_ITEM(layer));
  });
  return frames;
}

// Only a GIF has frames with a delay that are smaller than the canvas, or frames that combine.
Untagged untagged_in(GimpImage* image, const std::vector<GimpLayer*>& frames) {
  const Owned<GFile> file(gimp_image_get_file(image));
  const Allocated<char> uri(
      g_ascii_strdown(file ? Allocated<char>(g_file_get_uri(file.get())).get() : "", -1));
  const Rect canvas{0, 0, gimp_image_get_width(image), gimp_image_get_height(image)};
  const bool is_gif =
      g_str_has_suffix(uri.get(), ".gif") != 0 ||
      Parasite(gimp_image_get_parasite(image, "gif/animated"), gimp_parasite_free) ||
      std::ranges::any_of(frames, [&](GimpLayer* frame) {
        const std::string name = name_of(frame);
        return name.find("(combine)") != std::string::npos ||
               (name.find("ms)") != std::string::npos &&
                place_on_canvas(GIMP_DRAWABLE(frame)) != canvas);
      });
  return is_gif ? Untagged::kCombines : Untagged::kReplaces;
}

GimpDrawable* strokes_of(const Call& call) {
  return gimp_procedure_find_argument(call.procedure, kStrokesArgument) != nullptr
             ? drawable_argument(call, kStrokesArgument)
             : nullptr;
}

}  // namespace

Results with_whole_frames(const Call& call, Results (*run)(const Call& call)) {
  GimpDrawable* strokes = strokes_of(call);
  const std::vector<GimpLayer*> frames = frames_of(call.image, strokes);
  const Untagged untagged = untagged_in(call.image, frames);
  if (!has_partial_frames(frames, untagged)) {
    return run(call);
  }
  for (GimpLayer* frame : frames) {
    check_can_filter(GIMP_DRAWABLE(frame), true);
  }
  // The strokes are read where they lie.
  const TemporaryImage copy(gimp_image_duplicate(call.image));
  gimp_image_undo_disable(copy.get());
  const std::vector<GimpLayer*> layers = layers_of(call.image);
  const std::vector<GimpLayer*> copies = layers_of(copy.get());
  Call on_copy = call;
  on_copy.image = copy.get();
  on_copy.drawable = nullptr;
  std::vector<GimpLayer*> whole;
  for (size_t i = 0; i < layers.size(); ++i) {
    if (std::ranges::count(frames, layers[i]) == 0) {
      gimp_image_remove_layer(copy.get(), copies[i]);
    } else if (whole.push_back(copies[i]); GIMP_DRAWABLE(layers[i]) == photo_of(call.drawable)) {
      on_copy.drawable = GIMP_DRAWABLE(copies[i]);
    }
  }
  if (on_copy.drawable == nullptr) {
    throw Error(translatable("Select the frame on which the object is marked."));
  }
  std::vector<GimpLayerMask*> masks;
  {
    const SelectionSetAside selection(copy.get());
    complete_frames(whole, untagged);
    std::ranges::transform(whole, std::back_inserter(masks), gimp_layer_get_mask);
  }
  Results results = run(on_copy);

  const UndoGroup undo(call.image);
  const SelectionSetAside selection(call.image);
  for (size_t i = 0; i < frames.size(); ++i) {
    set_whole_frame(frames[i],
                    Owned<GeglBuffer>(gimp_drawable_get_buffer(GIMP_DRAWABLE(whole[i]))).get());
    if (GimpLayerMask* mask = gimp_layer_get_mask(whole[i]); mask != masks[i]) {
      copy_mask(mask, GIMP_DRAWABLE(frames[i]));
    }
  }
  for (GimpLayer* layer : layers_of(copy.get())) {
    if (is_strokes_layer(GIMP_ITEM(layer))) {
      insert_above(photo_of(call.drawable),
                   gimp_layer_new_from_drawable(GIMP_DRAWABLE(layer), call.image));
    }
  }
  return results;
}

Frames::Frames(const Call& call, GimpDrawable* strokes) : call_(call) {
  for (GimpLayer* layer : frames_of(call.image, strokes)) {
    layers_.push_back(GIMP_DRAWABLE(layer));
  }
  if (layers_.size() < 2) {
    throw Error(
        translatable("A clip needs at least two frames. Open them with File > Open as Layers."));
  }
  const Rect first = place_on_canvas(layers_[0]);
  for (GimpDrawable* layer : layers_) {
    const Rect place = place_on_canvas(layer);
    if (place.width != first.width || place.height != first.height) {
      throw Error(
          translatable(
              "The frame “%s” differs in size from the first. Use Layer to Image Size on all."),
          name_of(layer));
    }
  }
}

int Frames::key_frame() const {
  const auto found = std::ranges::find(layers_, call_.drawable);
  if (found == layers_.end()) {
    throw Error(translatable("Select the frame on which the object is marked."));
  }
  return static_cast<int>(found - layers_.begin());
}

const Babl* Frames::format() const { return working_format(gimp_drawable_get_format(layers_[0])); }

void Frames::check_can_change() const {
  for (GimpDrawable* layer : layers_) {
    check_can_filter(layer, true);
  }
}

video::Clip Frames::clip(const std::vector<GimpDrawable*>& masks) const {
  const Babl* working = format();
  return {static_cast<int>(layers_.size()),
          [this, working](int frame) {
            return open(gimp_drawable_get_buffer(layers_[frame]), working);
          },
          [this, working, masks](int frame) {
            return masks.empty() ? open(gimp_drawable_get_shadow_buffer(layers_[frame]), working)
                                 : open(gimp_drawable_get_buffer(masks[frame]), data_format());
          }};
}

Host Frames::host() const {
  Host host = gegl_host(format());
  host.progress = Progress::update;
  return host;
}

void Frames::commit() const {
  const UndoGroup undo(call_.image);
  const SelectionSetAside selection(call_.image);
  std::ranges::for_each(layers_, commit_shadow);
}

}  // namespace edgewise
