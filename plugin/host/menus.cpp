// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/menus.h"

#include <array>

#include "host/messages.h"
#include "host/owned.h"

namespace edgewise {

const char* menu_path(Menu menu) {
  const std::array<const char*, 8> names{nullptr,     _("Smooth"),       _("Photo"),
                                         _("Select"), _("Artistic"),     _("Depth and Motion"),
                                         _("Video"),  _("Co-occurrence")};
  const Allocated<char> path(
      g_strjoin("/", "<Image>/Filters/Edgewise", names[static_cast<size_t>(menu)], nullptr));
  return g_intern_string(path.get());
}

}  // namespace edgewise
