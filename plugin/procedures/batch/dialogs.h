// SPDX-License-Identifier: LGPL-3.0-or-later
// The windows of Filter a Folder.
#pragma once

#include "procedures/batch/job.h"

namespace edgewise::batch {

// Returns after OK, and throws Cancelled otherwise.
void ask(const Call& call);

// Shows the progress, with a button to stop, and then the summary until that is closed.
Summary run_in_window(const Job& job);

}  // namespace edgewise::batch
