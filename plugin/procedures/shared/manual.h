// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

namespace edgewise {

// A GimpHelpFunc. It opens the procedure's place in the manual that lies beside the plug-in.
void open_manual(const char* procedure, void* /*data*/);

}  // namespace edgewise
