// SPDX-License-Identifier: LGPL-3.0-or-later
// The `device` property.
#pragma once

#include <glib-object.h>

#include <array>

#include "host/messages.h"

namespace edgewise {

// XCF files store these numbers.
enum DeviceChoice { kDeviceAuto = 0, kDeviceCpu = 1, kDeviceOpenCl = 2 };  // NOLINT(*-enum-size)
GType device_choice_get_type();

// The first is the default.
inline std::array<GEnumValue, 3> device_choices() {
  return {{{kDeviceAuto, _("Automatic"), "auto"},
           {kDeviceCpu, _("Processor"), "cpu"},
           {kDeviceOpenCl, _("OpenCL"), "opencl"}}};
}

// For an operation's property table.
#define EDGEWISE_DEVICE_PROPERTY                                                                \
  property_enum(device, _("Device"), edgewise::DeviceChoice, edgewise::device_choice,           \
                edgewise::kDeviceAuto)                                                          \
      description(_("Where to compute. Automatic takes a graphics card if that is switched on " \
                    "under Filters > Edgewise, and is faster. The result is the same."))

}  // namespace edgewise
