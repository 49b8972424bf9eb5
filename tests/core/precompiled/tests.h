// SPDX-License-Identifier: LGPL-3.0-or-later
#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <future>

#include "precompiled/core.h"
