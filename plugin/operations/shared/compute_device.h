// SPDX-License-Identifier: LGPL-3.0-or-later
// The choice that the `device` property stands for.
#pragma once

#include <gegl-plugin.h>

#include <functional>

#include "filters/guided/engine.h"
#include "operations/shared/device_property.h"
#include "operations/shared/device_trial.h"

namespace edgewise {

namespace opencl {
class Device;
}

class ComputeDevice {
 public:
  explicit ComputeDevice(GeglOperation* operation, Kernels kernels = Kernels::kGuided)
      : operation_(operation), kernels_(kernels) {}
  ComputeDevice(const ComputeDevice&) = delete;
  ComputeDevice& operator=(const ComputeDevice&) = delete;
  ~ComputeDevice();

  // Call this when the settings change: others may fit the device. Gives Needs::block_side.
  int choose(DeviceChoice choice);

  // Calls `work` with the chosen device, or with null for the processor. If OpenCL fails, this
  // warns once and calls `work` again with null, as it then does until the next choose().
  void run(const std::function<void(opencl::Device*)>& work);

  // The same, for work that needs only the guided filter.
  void run_guided(const std::function<void(const guided::Engine&)>& work);

 private:
  GeglOperation* operation_;
  Kernels kernels_;
  opencl::Device* used_ = nullptr;
  bool wants_opencl_ = false;
  bool warned_ = false;
};

}  // namespace edgewise
