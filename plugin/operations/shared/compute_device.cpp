// SPDX-License-Identifier: LGPL-3.0-or-later
#include "operations/shared/compute_device.h"

#include <array>
#include <utility>

#include "host/messages.h"
#include "opencl/engines.h"

namespace edgewise {
namespace {

// Null for the processor.
opencl::Device* choose(DeviceChoice choice) {
  if (choice != kDeviceAuto) {
    return choice == kDeviceOpenCl ? &opencl::best_device() : nullptr;
  }
  gboolean use_opencl = FALSE;
  g_object_get(gegl_config(), "use-opencl", &use_opencl, nullptr);
  return use_opencl != 0 && is_gpu(opencl::best_device()) ? &opencl::best_device() : nullptr;
}

}  // namespace

GType device_choice_get_type() {
  static const std::array<GEnumValue, 4> kValues{{{kDeviceAuto, _("Automatic"), "auto"},
                                                  {kDeviceCpu, _("Processor"), "cpu"},
                                                  {kDeviceOpenCl, _("OpenCL"), "opencl"},
                                                  {}}};
  static const GType kType = g_enum_register_static("EdgewiseDevice", kValues.data());
  return kType;
}

ComputeDevice::~ComputeDevice() {
  if (used_ != nullptr) {
    release_idle_buffers(*used_);
  }
}

void ComputeDevice::run(DeviceChoice choice, const std::function<void(opencl::Device*)>& work) {
  bool done = false;
  const auto try_device = [&] {
    if (opencl::Device* device = choose(choice)) {
      used_ = device;
      work(device);
      done = true;
    }
  };
  const auto warn = [&](const char* cause) {
    if (!std::exchange(warned_, true)) {
      g_log("GEGL", G_LOG_LEVEL_WARNING, _("%s cannot use OpenCL, and runs on the processor. %s"),
            gegl_operation_get_name(operation_), cause);
    }
  };
  failed_ = failed_ || !guarded(try_device, warn);
  if (!done) {
    work(nullptr);
  }
}

void ComputeDevice::run_guided(DeviceChoice choice,
                               const std::function<void(const guided::Engine&)>& work) {
  run(choice, [&](opencl::Device* device) {
    const auto on_device = device != nullptr ? opencl::make_guided_engine(*device) : nullptr;
    work(on_device ? *on_device : guided::cpu_engine());
  });
}

}  // namespace edgewise
