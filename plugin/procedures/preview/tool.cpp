// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/preview/tool.h"

namespace edgewise {

void Tool::ask(Dialog& dialog, const DialogSpec& spec) {
  const Layers::Sharing sharing(layers_);
  finished_ = Preview(dialog, spec, planner_, layers_).run();
}

Renderer Tool::result() {
  const Plan plan = planner_(layers_);
  return plan.key == finished_.key && plan.is_delivered ? renderer_of(finished_.full)
                                                        : plan.start(1, nullptr);
}

}  // namespace edgewise
