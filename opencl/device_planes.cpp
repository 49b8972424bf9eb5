// SPDX-License-Identifier: LGPL-3.0-or-later
#include "opencl/device_planes.h"

namespace edgewise::opencl {

BlockLimits DevicePlanes::limits(const Device& device, int count) {
  constexpr int kGpuBlockWidth = 4096;
  // A GPU needs many work-items to be busy. A processor needs the planes to stay in its caches.
  const int width = device.info().is_gpu ? kGpuBlockWidth : BlockLimits().width;
  // Half is kept for the slack at the rows' ends.
  return {width, static_cast<int64_t>(device.info().buffer_bytes / sizeof(float) / count / 2)};
}

DevicePlanes::DevicePlanes(Device& device, const Plane<float>& like, int count)
    : device_(device),
      known_(like.area()),
      stride_(static_cast<int>(like.stride())),
      memory_(device, bytes_before(count, known_.y) / sizeof(float)) {}

DevicePlanes::~DevicePlanes() {
  // After a failure, the device may still be reading the host's planes.
  if (uploading_) {
    cl().Finish(device_.queue());
  }
}

size_t DevicePlanes::bytes_before(int plane, int y) const {
  return sizeof(float) * stride_ * (static_cast<size_t>(plane) * known_.height + (y - known_.y));
}

void DevicePlanes::upload(int first, std::span<const Plane<float>> planes) {
  uploading_ = true;
  for (const Plane<float>& plane : planes) {
    check(cl().EnqueueWriteBuffer(device_.queue(), buffer(), CL_FALSE,
                                  bytes_before(first++, known_.y), bytes_before(1, known_.y),
                                  plane.row(known_.y), 0, nullptr, nullptr),
          "clEnqueueWriteBuffer");
  }
}

void DevicePlanes::download(int first, const Rect& area, std::span<Plane<float>> planes) {
  for (Plane<float>& plane : planes) {
    // The queue is in order, so waiting for the last is waiting for all.
    const cl_bool wait = &plane == &planes.back() ? CL_TRUE : CL_FALSE;
    check(cl().EnqueueReadBuffer(device_.queue(), buffer(), wait, bytes_before(first++, area.y),
                                 bytes_before(0, known_.y + area.height), plane.row(area.y), 0,
                                 nullptr, nullptr),
          "clEnqueueReadBuffer");
  }
  uploading_ = false;
}

cl_int4 DevicePlanes::bounds(const Rect& area) const {
  const Rect moved = area.moved(-known_.x, -known_.y);
  return {{moved.x, moved.y, moved.right(), moved.bottom()}};
}

}  // namespace edgewise::opencl
