// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/frames.h"

#include <algorithm>

#include "error.h"
#include "host/formats.h"
#include "host/gegl_host.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/drawable_pixels.h"
#include "procedures/shared/strokes_argument.h"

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

}  // namespace

Frames::Frames(const Call& call, GimpDrawable* strokes) : call_(call) {
  const Allocated<GimpLayer*> all(gimp_image_get_layers(call.image));
  for (GimpLayer** layer = all.get(); *layer != nullptr; ++layer) {
    if (GIMP_DRAWABLE(*layer) != strokes && !is_strokes_layer(GIMP_ITEM(*layer))) {
      layers_.push_back(GIMP_DRAWABLE(*layer));
    }
  }
  std::ranges::reverse(layers_);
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
