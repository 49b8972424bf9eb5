#pragma once

#include <libgimp/gimp.h>

#include <memory>

#include "host/buffer_image.h"
#include "host/owned.h"

namespace edgewise {

// A live filter gets the result of the filters before it. A merged one gets the stored pixels.
enum class LiveFilters : bool { kIgnore, kApply };

// The pixels of a drawable, to be read.
class DrawablePixels {
 public:
  DrawablePixels(GimpDrawable* drawable, LiveFilters filters);

  [[nodiscard]] GimpDrawable* drawable() const { return drawable_; }
  [[nodiscard]] GeglBuffer* buffer() const { return buffer_.get(); }
  [[nodiscard]] const Babl* format() const { return format_; }
  [[nodiscard]] const Image& image() const { return *image_; }

 private:
  struct DeleteImage {
    void operator()(GimpImage* image) const { gimp_image_delete(image); }
  };

  GimpDrawable* drawable_;
  std::unique_ptr<GimpImage, DeleteImage> working_copy_;
  Owned<GeglBuffer> buffer_;
  const Babl* format_ = nullptr;
  std::unique_ptr<Image> image_;
};

// The same pixels, with their alpha multiplied by the selection of their image.
class SelectedPixels : public ReadOnlyImage {
 public:
  // Throws if the selection misses the drawable.
  explicit SelectedPixels(const DrawablePixels& pixels);

  [[nodiscard]] const Rect& selected_bounds() const { return selected_bounds_; }

 private:
  void fill(Plane<float>& packed) const override;

  const Image& pixels_;
  Owned<GeglBuffer> selection_;
  Rect selected_bounds_;
  int offset_x_ = 0;
  int offset_y_ = 0;
};

// Whether the drawable's image has a selection.
bool has_selection(GimpDrawable* drawable);

}  // namespace edgewise
