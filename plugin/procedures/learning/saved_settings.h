// SPDX-License-Identifier: LGPL-3.0-or-later
// The settings that a model carries. Dialogs start from them, and scripts get their own arguments.
#pragma once

#include <functional>
#include <string>

#include "procedures/dialog/dialog.h"
#include "procedures/operation/operation_settings.h"

namespace edgewise {

// Calls `take` with the settings of the argument "model-file", as the dialog opens and whenever
// another file comes into use. If that throws, or the file cannot be read, nothing is taken.
void on_model_file(Dialog& dialog, std::function<bool()> is_in_use,
                   std::function<void(const SavedSettings&)> take);

}  // namespace edgewise
