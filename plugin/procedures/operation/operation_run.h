// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <gegl.h>

#include "canvas/plan.h"

namespace edgewise {

using canvas::Renderer;

// In pixels, of what is rendered at once.
inline constexpr int kPieceWidth = 4096;
inline constexpr int kPieceHeight = 256;

// An operation that runs in the plug-in. What it would log as a failure is thrown instead.
class OperationRun {
 public:
  explicit OperationRun(const char* operation);

  [[nodiscard]] GeglNode* node() const { return node_; }

  // Either may be null. The operation keeps what it has learned as long as they stay the same.
  void connect(GeglBuffer* input, GeglBuffer* aux = nullptr) const;

  // It holds until the settings or the inputs change.
  [[nodiscard]] Renderer renderer(const StopFlag* stop = nullptr) const;

  // Of the last rendering: whether the image stays as it is, because the model found nothing in it.
  [[nodiscard]] bool found_nothing() const;

 private:
  Owned<GeglNode> graph_;
  GeglNode* input_;
  GeglNode* aux_;
  GeglNode* node_;
};

Renderer renderer_of(const Pixels& finished);

// For work that the core does without an operation. `write` sees the extent's corner at (0, 0).
Renderer renderer_of(const Rect& extent, const Babl* working_format,
                     const std::function<void(Image& output, const Rect& area)>& write);

// Fills `target`, whose corner lies at (x, y) of the result, and shows progress. Pixels are taken
// in the format `from`, and the same numbers are stored in the format `as`.
void fill(GeglBuffer* target, const Renderer& result, int x, int y, const Babl* from,
          const Babl* as);

}  // namespace edgewise
