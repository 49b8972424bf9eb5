// SPDX-License-Identifier: LGPL-3.0-or-later
// A procedure that has a preview. A script and the dialog get their result from the same plan.
#pragma once

#include "procedures/operation/operation.h"
#include "procedures/preview/preview.h"

namespace edgewise {

class Tool {
 public:
  explicit Tool(Planner planner) : planner_(std::move(planner)) {}

  Layers& layers() { return layers_; }

  // Returns after OK, and throws Cancelled otherwise.
  void ask(Dialog& dialog, const DialogSpec& spec);

  // What the dialog has computed is used again.
  Renderer result();

 private:
  Planner planner_;
  Layers layers_;
  canvas::Result finished_;
};

}  // namespace edgewise
