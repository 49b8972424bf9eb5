// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>

namespace edgewise {

// Filters ▸ Edgewise, and its submenus.
enum class Menu : uint8_t {
  kMainJob,  // the first entry of kTop
  kTop,
  kSmooth,
  kPhoto,
  kSelect,
  kArtistic,
  kDepth,
  kVideo,
  kCoOccurrence
};

// Translated, and never freed.
const char* menu_path(Menu menu);

}  // namespace edgewise
