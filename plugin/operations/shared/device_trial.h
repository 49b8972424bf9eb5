// SPDX-License-Identifier: LGPL-3.0-or-later
// Runs a filter on the OpenCL device and on the processor, and compares them.
#pragma once

#include <glib.h>

#include <cstdint>

namespace edgewise {

enum class Kernels : uint8_t { kGuided, kTexture };

// Whether there is a GPU that is both right and faster. It is tried once in a process, in silence.
bool gpu_wins(Kernels kernels) noexcept;

// For ModuleRecord::describe_devices.
char* describe_devices(gboolean with_trial) noexcept;

}  // namespace edgewise
