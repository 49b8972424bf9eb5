// SPDX-License-Identifier: LGPL-3.0-or-later
// The pixels of a file's layers in our own process. Another thread can filter them while GIMP
// exports the last file and loads the next, which takes one core.
#pragma once

#include <libgimp/gimp.h>

#include <vector>

#include "procedures/operation/operation_run.h"

namespace edgewise::batch {

class LayerCopies {
 public:
  // Text, vector and link layers stay editable, and so are left out.
  explicit LayerCopies(GimpImage* image);

  [[nodiscard]] int64_t bytes() const { return bytes_; }
  // Whether a vector or a link layer was left out.
  [[nodiscard]] bool skips_picture() const { return skips_picture_; }

  // Does not call GIMP. Gives false if the filter found nothing to do in any layer.
  bool filter(const OperationRun& operation);

  // A lock guards the original, and this is a copy.
  void put_back();

 private:
  struct Copy {
    GimpDrawable* layer;
    Owned<GeglBuffer> pixels;
  };

  void add(GimpItem** list);

  std::vector<Copy> copies_;
  std::vector<GimpItem*> groups_;
  int64_t bytes_ = 0;
  bool skips_picture_ = false;
};

}  // namespace edgewise::batch
