// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/menus.h"

#include <string>

#include "host/messages.h"

namespace edgewise {
namespace {

const char* submenu_of(Menu menu) {
  switch (menu) {
    case Menu::kSelect:
      return _("Select");
    case Menu::kRestore:
      return _("Restore");
    case Menu::kStylize:
      return _("Stylize");
    case Menu::kClassic:
      return _("Classic Filters");
    case Menu::kDepthAndVideo:
      return _("Depth, Motion and Video");
    default:
      return nullptr;
  }
}

}  // namespace

const char* menu_path(Menu menu) {
  // GIMP sorts the paths as text, and then drops repeated slashes and an unknown [section]. Where a
  // slash sorts before the letters, more of them put an entry higher. Most locales on Linux ignore
  // it, so there the section puts an entry above or below the submenus, which go by their names.
  const int place = static_cast<int>(menu);
  std::string path = "<Image>/Filters/Edgewise/";
  path.append(static_cast<int>(Menu::kAbout) - place, '/');
  if (const char* submenu = submenu_of(menu)) {
    path += submenu;
  } else {
    path += (menu < Menu::kSelect ? "[0" : "[zz") + std::string(1, static_cast<char>('a' + place)) +
            ']';
  }
  return g_intern_string(path.c_str());
}

}  // namespace edgewise
