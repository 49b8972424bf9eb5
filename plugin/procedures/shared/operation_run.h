// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <gegl.h>

#include "host/owned.h"
#include "image/rect.h"

namespace edgewise {

// An operation that runs in the plug-in. What it would log as a failure is thrown instead.
class OperationRun {
 public:
  explicit OperationRun(const char* operation);

  [[nodiscard]] GeglNode* node() const { return node_; }
  [[nodiscard]] Rect extent() const;

  // Either may be null. The operation keeps what it has learned as long as they stay the same.
  void connect(GeglBuffer* input, GeglBuffer* aux = nullptr) const;

  // `area` is in the scaled image.
  void read(const Rect& area, double scale, const Babl* format, void* pixels) const;

  // Fills `target`, whose corner lies at (x, y) of the result, and shows progress. Pixels are
  // taken in the format `from`, and the same numbers are stored in the format `as`.
  void fill(GeglBuffer* target, int x, int y, const Babl* from, const Babl* as) const;

 private:
  Owned<GeglNode> graph_;
  GeglNode* input_;
  GeglNode* aux_;
  GeglNode* node_;
};

}  // namespace edgewise
