// SPDX-License-Identifier: LGPL-3.0-or-later
// What the user has chosen for all of Edgewise. It lies in a file, as several processes need it.
#pragma once

namespace edgewise {

bool uses_graphics_card();
// Throws if it cannot be saved.
void set_uses_graphics_card(bool wanted);

}  // namespace edgewise
