// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>

namespace edgewise {

// The places in Filters ▸ Edgewise, from the top. Within one, GIMP sorts by the label.
enum class Menu : uint8_t {
  kMainJob,
  kSkin,
  kCutOut,
  kTop,
  kSelect,  // the submenus
  kRestore,
  kStylize,
  kClassic,
  kDepthAndVideo,
  kFolder,  // entries below them
  kSettings,
  kAbout,
};

// Translated, and never freed.
const char* menu_path(Menu menu);

}  // namespace edgewise
