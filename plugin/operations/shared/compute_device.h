// SPDX-License-Identifier: LGPL-3.0-or-later
// The `device` property, and the choice that it stands for.
#pragma once

#include <gegl-plugin.h>

#include <functional>

#include "guided/engine.h"

namespace edgewise {

namespace opencl {
class Device;
}

// XCF files store these numbers.
enum DeviceChoice { kDeviceAuto = 0, kDeviceCpu = 1, kDeviceOpenCl = 2 };  // NOLINT(*-enum-size)
GType device_choice_get_type();

// For an operation's property table.
#define EDGEWISE_DEVICE_PROPERTY                                                                 \
  property_enum(device, _("Device"), edgewise::DeviceChoice, edgewise::device_choice,            \
                edgewise::kDeviceAuto)                                                           \
      description(_("Where to compute. Automatic takes a graphics card if GEGL's OpenCL is on. " \
                    "The result is the same."))

class ComputeDevice {
 public:
  explicit ComputeDevice(GeglOperation* operation) : operation_(operation) {}
  ComputeDevice(const ComputeDevice&) = delete;
  ComputeDevice& operator=(const ComputeDevice&) = delete;
  ~ComputeDevice();

  // Calls `work` with the chosen device, or with null for the processor. If OpenCL fails, this
  // warns once and calls `work` again with null, as it then does until the next retry().
  void run(DeviceChoice choice, const std::function<void(opencl::Device*)>& work);

  // The same, for work that needs only the guided filter.
  void run_guided(DeviceChoice choice, const std::function<void(const guided::Engine&)>& work);

  // Other settings may fit the device.
  void retry() { failed_ = false; }

 private:
  GeglOperation* operation_;
  opencl::Device* used_ = nullptr;
  bool failed_ = false;
  bool warned_ = false;
};

}  // namespace edgewise
