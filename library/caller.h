// SPDX-License-Identifier: LGPL-3.0-or-later
// Lends a caller's pixels and threads to the core.
#pragma once

#include <vector>

#include "edgewise.h"
#include "image/host.h"

namespace edgewise::library {

// Pixels without alpha count as opaque.
class ViewImage : public Image {
 public:
  // Throws if the view makes no sense. `name` is what the error calls it.
  ViewImage(const EdgewiseImage* view, const char* name);
  // Has pixels of its own, with alpha.
  ViewImage(const Rect& bounds, int colors);

  [[nodiscard]] int channels() const { return view_.channels; }
  void write(const Plane<float>& packed) override;

 private:
  explicit ViewImage(const EdgewiseImage& view);
  void fill(Plane<float>& packed) const override;
  [[nodiscard]] float* pixel(int x, int y) const;

  std::vector<float> own_pixels_;
  EdgewiseImage view_;
};

Host host_of(const EdgewiseThreads* threads);

}  // namespace edgewise::library
