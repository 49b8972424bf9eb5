// SPDX-License-Identifier: LGPL-3.0-or-later
// An operation's settings as words like radius=6. They are only ever data.
#pragma once

#include <gegl.h>

#include <string>
#include <string_view>
#include <vector>

namespace edgewise::batch {

// Edgewise's operations with one input.
std::vector<std::string> one_input_operations();

// Throws unless it is one of those, and names them.
void check_operation(const std::string& operation);

// Throws at the first word that is wrong, and says what would be right.
void apply_settings(std::string_view text, GeglNode* node);

}  // namespace edgewise::batch
