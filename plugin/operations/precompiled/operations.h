// SPDX-License-Identifier: LGPL-3.0-or-later
#include <gegl-plugin.h>

#include "precompiled/core.h"
