// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "opencl/library.h"

namespace edgewise::opencl {

struct DeviceInfo {
  cl_device_id id = nullptr;
  std::string name;
  bool is_gpu = false;
  int lanes = 1;  // pixels that a work-item handles
  size_t max_group_size = 0;
  size_t local_bytes = 0;
  size_t buffer_bytes = 0;  // the most that one buffer should take
};

// The fastest device with OpenCL 1.2 and a compiler: a GPU if there is one. Throws if OpenCL is not
// installed.
std::optional<DeviceInfo> find_best_device();

}  // namespace edgewise::opencl
