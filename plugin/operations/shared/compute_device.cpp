// SPDX-License-Identifier: LGPL-3.0-or-later
#include "operations/shared/compute_device.h"

#include <array>
#include <utility>

#include "host/messages.h"
#include "host/preferences.h"
#include "opencl/engines.h"

namespace edgewise {
namespace {

bool is_switched_on() {
  gboolean by_gegl = FALSE;
  g_object_get(gegl_config(), "use-opencl", &by_gegl, nullptr);
  return by_gegl != 0 || uses_graphics_card();
}

}  // namespace

GType device_choice_get_type() {
  static const std::array kChoices = device_choices();
  static const std::array<GEnumValue, 4> kValues{{kChoices[0], kChoices[1], kChoices[2], {}}};
  static const GType kType = g_enum_register_static("EdgewiseDevice", kValues.data());
  return kType;
}

ComputeDevice::~ComputeDevice() {
  if (used_ != nullptr) {
    release_idle_buffers(*used_);
  }
}

int ComputeDevice::choose(DeviceChoice choice) {
  wants_opencl_ =
      choice == kDeviceOpenCl || (choice == kDeviceAuto && is_switched_on() && gpu_wins(kernels_));
  bool has_gpu = false;
  guarded([&] { has_gpu = wants_opencl_ && is_gpu(opencl::best_device()); },
          [](const char*) {});  // run() will warn
  return has_gpu ? opencl::kGpuBlockSide : 0;
}

void ComputeDevice::run(const std::function<void(opencl::Device*)>& work) {
  const auto try_device = [&] {
    used_ = &opencl::best_device();
    work(used_);
  };
  const auto warn = [&](const char* cause) {
    if (!std::exchange(warned_, true)) {
      g_log("GEGL", G_LOG_LEVEL_WARNING, _("%s cannot use OpenCL, and runs on the processor. %s"),
            gegl_operation_get_name(operation_), cause);
    }
  };
  wants_opencl_ = wants_opencl_ && guarded(try_device, warn);
  if (!wants_opencl_) {
    work(nullptr);
  }
}

void ComputeDevice::run_guided(const std::function<void(const guided::Engine&)>& work) {
  run([&](opencl::Device* device) {
    const auto on_device = device != nullptr ? opencl::make_guided_engine(*device) : nullptr;
    work(on_device ? *on_device : guided::cpu_engine());
  });
}

}  // namespace edgewise
