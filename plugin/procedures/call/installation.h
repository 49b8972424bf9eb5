// SPDX-License-Identifier: LGPL-3.0-or-later
// Whether the plug-in and the GEGL module are there, and belong together.
#pragma once

#include <string>

namespace edgewise {

std::string plug_in_folder();

// What is wrong with the module, and how to mend it. Empty if it can be used.
std::string module_fault();
// The same for a second copy, which does no harm yet.
std::string second_copy_remark();

// Throws the fault. Shows the remark, once for each start of GIMP.
void require_module();

// Whether GIMP's own process has the module, as a live filter needs.
bool gimp_has_module();

}  // namespace edgewise
