#include "host/menus.h"

#include <array>

#include "host/messages.h"
#include "host/owned.h"

namespace edgewise {

const char* menu_path(Menu menu) {
  const std::array<const char*, 7> names{nullptr,     _("Smooth"),   _("Photo"),
                                         _("Select"), _("Artistic"), _("Depth and Motion"),
                                         _("Video")};
  const Allocated<char> path(
      g_strjoin("/", "<Image>/Filters/Edgewise", names[static_cast<size_t>(menu)], nullptr));
  return g_intern_string(path.get());
}

}  // namespace edgewise
