// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/menus.h"

#include <array>

#include "host/messages.h"
#include "host/owned.h"

namespace edgewise {

const char* menu_path(Menu menu) {
  // GIMP sorts by the path, and then folds a double slash. So the empty name comes first.
  const std::array<const char*, 9> names{"",
                                         nullptr,
                                         _("Smooth"),
                                         _("Photo"),
                                         _("Select"),
                                         _("Artistic"),
                                         _("Depth and Motion"),
                                         _("Video"),
                                         _("Smooth by Learned Colors")};
  const Allocated<char> path(
      g_strjoin("/", "<Image>/Filters/Edgewise", names[static_cast<size_t>(menu)], nullptr));
  return g_intern_string(path.get());
}

}  // namespace edgewise
