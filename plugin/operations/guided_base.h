// SPDX-License-Identifier: LGPL-3.0-or-later
// What the plain and the joint guided filter share.
#pragma once

#include "filters/guided/smoother.h"
#include "operations/shared/compute_device.h"
#include "operations/shared/filter.h"

namespace edgewise {

// XCF files store these numbers.
// NOLINTNEXTLINE(*-enum-size)
enum GuideChoice { kGuideColor = 0, kGuidePerChannel = 1, kGuideLuminance = 2 };
GType guide_choice_get_type();

struct GuidedProperties {
  template <class Properties>
  static GuidedProperties of(const Properties& o) {
    return {o.radius, o.smoothing, o.guide, o.subsample, o.device};
  }

  const int& radius;
  const double& smoothing;
  const GuideChoice& guide;
  const int& subsample;
  const DeviceChoice& device;
};

// The guide is the operation's aux input if it has one.
std::unique_ptr<Filter> make_guided_filter(GeglOperation* operation,
                                           const GuidedProperties& properties);

}  // namespace edgewise
