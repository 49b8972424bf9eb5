// An argument for a second drawable. GIMP saves a dialog's last values, but not a drawable among
// them, so these keep it until GIMP quits. "Repeat" needs that.
#pragma once

#include "procedures/shared/procedure.h"

namespace edgewise {

void add_drawable_argument(GimpProcedure* procedure, const char* name, const char* label,
                           const char* help);

void remember_drawable(const Call& call, const char* name);

// Fills in the argument if it is empty and the remembered drawable still exists.
void recall_drawable(const Call& call, const char* name);

}  // namespace edgewise
