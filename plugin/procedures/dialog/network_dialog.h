// SPDX-License-Identifier: LGPL-3.0-or-later
// Asks before the network is fetched, and fetches it.
#pragma once

#include <gtk/gtk.h>

#include <functional>

#include "host/paths.h"

namespace edgewise {

// From `file`, or from the makers if that is empty. proceed(share) may stop it, as in download().
void install_network(const Path& file, const std::function<bool(double)>& proceed);

// Gives whether the network has been installed. `parent` may be null.
bool offer_network(GtkWindow* parent);

}  // namespace edgewise
