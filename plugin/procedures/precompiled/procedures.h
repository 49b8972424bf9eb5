// SPDX-License-Identifier: LGPL-3.0-or-later
#include <libgimp/gimpui.h>

#include "precompiled/core.h"
