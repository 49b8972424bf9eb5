// SPDX-License-Identifier: LGPL-3.0-or-later
#include "opencl/discovery.h"

#include <algorithm>
#include <array>
#include <bit>
#include <tuple>
#include <vector>

#include "image/plane.h"

namespace edgewise::opencl {
namespace {

// A device that fails to answer gets zeros, and so counts as unusable.
template <class Value>
Value ask(cl_device_id device, cl_device_info question) {
  Value value{};
  cl().GetDeviceInfo(device, question, sizeof value, &value, nullptr);
  return value;
}

std::string ask_text(cl_device_id device, cl_device_info question) {
  auto text = ask<std::array<char, 1024>>(device, question);
  text.back() = '\0';
  return text.data();
}

std::vector<cl_device_id> all_devices() {
  constexpr cl_uint kMost = 16;
  std::array<cl_platform_id, kMost> platforms{};
  cl_uint platform_count = 0;
  if (cl().GetPlatformIDs(kMost, platforms.data(), &platform_count) != CL_SUCCESS) {
    return {};
  }
  std::vector<cl_device_id> devices;
  for (cl_uint i = 0; i < std::min(platform_count, kMost); ++i) {
    std::array<cl_device_id, kMost> found{};
    cl_uint count = 0;
    if (cl().GetDeviceIDs(platforms[i], CL_DEVICE_TYPE_ALL, kMost, found.data(), &count) ==
        CL_SUCCESS) {
      devices.insert(devices.end(), found.begin(), found.begin() + std::min(count, kMost));
    }
  }
  return devices;
}

bool is_usable(cl_device_id device) {
  return ask<cl_bool>(device, CL_DEVICE_AVAILABLE) != 0 &&
         ask<cl_bool>(device, CL_DEVICE_COMPILER_AVAILABLE) != 0 &&
         ask_text(device, CL_DEVICE_VERSION) >= "OpenCL 1.2";
}

bool is_gpu(cl_device_id device) {
  return (ask<cl_device_type>(device, CL_DEVICE_TYPE) & CL_DEVICE_TYPE_GPU) != 0;
}

// A graphics card beats one that shares the host's memory. After that, size decides.
auto rank(cl_device_id device) {
  return std::tuple(is_gpu(device), ask<cl_bool>(device, CL_DEVICE_HOST_UNIFIED_MEMORY) == 0,
                    uint64_t{ask<cl_uint>(device, CL_DEVICE_MAX_COMPUTE_UNITS)} *
                        ask<cl_uint>(device, CL_DEVICE_MAX_CLOCK_FREQUENCY));
}

DeviceInfo describe(cl_device_id device) {
  const auto width = ask<cl_uint>(device, CL_DEVICE_PREFERRED_VECTOR_WIDTH_FLOAT);
  // Kernels index with ints, and a job has two buffers while the desktop needs the rest.
  const cl_ulong bytes =
      std::min({ask<cl_ulong>(device, CL_DEVICE_MAX_MEM_ALLOC_SIZE),
                ask<cl_ulong>(device, CL_DEVICE_GLOBAL_MEM_SIZE) / 4, cl_ulong{1} << 29U});
  return {
      .id = device,
      .name = ask_text(device, CL_DEVICE_NAME),
      .is_gpu = is_gpu(device),
      .lanes = is_gpu(device)
                   ? 1
                   : static_cast<int>(std::bit_floor(std::clamp<cl_uint>(width, 1, kMaxLanes))),
      .max_group_size = ask<size_t>(device, CL_DEVICE_MAX_WORK_GROUP_SIZE),
      .local_bytes = static_cast<size_t>(ask<cl_ulong>(device, CL_DEVICE_LOCAL_MEM_SIZE)),
      .buffer_bytes = static_cast<size_t>(bytes),
  };
}

}  // namespace

std::optional<DeviceInfo> find_best_device() {
  std::vector<cl_device_id> devices = all_devices();
  std::erase_if(devices, [](cl_device_id device) { return !is_usable(device); });
  if (devices.empty()) {
    return std::nullopt;
  }
  return describe(*std::ranges::max_element(devices, {}, rank));
}

}  // namespace edgewise::opencl
