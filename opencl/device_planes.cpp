// SPDX-License-Identifier: LGPL-3.0-or-later
#include "opencl/device_planes.h"

#include "opencl/engines.h"

namespace edgewise::opencl {

BlockLimits DevicePlanes::limits(const Device& device, int count) {
  // A GPU needs many work-items to be busy. A processor needs the planes to stay in its caches.
  const int side = device.info().is_gpu ? kGpuBlockSide : 0;
  // Half is kept for the slack at the rows' ends.
  return {side, static_cast<int64_t>(device.info().buffer_bytes / sizeof(float) / count / 2)};
}

DevicePlanes::DevicePlanes(Device& device, const Plane<float>& like, int count)
    : device_(device),
      known_(like.area()),
      stride_(static_cast<int>(like.stride())),
      memory_(device, bytes_before(count, known_.y) / sizeof(float)) {}

DevicePlanes::~DevicePlanes() {
  // After a failure, the device may still be using the host's planes.
  if (!events_.empty()) {
    cl().Finish(device_.queue());
  }
}

size_t DevicePlanes::bytes_before(int plane, int y) const {
  return sizeof(float) * stride_ * (static_cast<size_t>(plane) * known_.height + (y - known_.y));
}

void DevicePlanes::upload(int first, std::span<const Plane<float>> planes) {
  for (const Plane<float>& plane : planes) {
    cl_event event = nullptr;
    check(cl().EnqueueWriteBuffer(device_.queue(), buffer(), CL_FALSE,
                                  bytes_before(first++, known_.y), bytes_before(1, known_.y),
                                  plane.row(known_.y), 0, nullptr, &event),
          "clEnqueueWriteBuffer");
    watch(Handle<cl_event>(event));
  }
}

void DevicePlanes::download(int first, const Rect& area, std::span<Plane<float>> planes) {
  for (Plane<float>& plane : planes) {
    cl_event event = nullptr;
    check(cl().EnqueueReadBuffer(device_.queue(), buffer(), CL_FALSE, bytes_before(first++, area.y),
                                 bytes_before(0, known_.y + area.height), plane.row(area.y), 0,
                                 nullptr, &event),
          "clEnqueueReadBuffer");
    watch(Handle<cl_event>(event));
  }
  // A command can fail after it was queued, and those after it may still succeed.
  for (const Handle<cl_event>& handle : events_) {
    cl_event event = handle.get();
    const cl_int waited = cl().WaitForEvents(1, &event);
    cl_int status = CL_COMPLETE;
    check(cl().GetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof status, &status,
                            nullptr),
          "clGetEventInfo");
    check(status, "CL_EVENT_COMMAND_EXECUTION_STATUS");
    check(waited, "clWaitForEvents");
  }
  events_.clear();
}

cl_int4 DevicePlanes::bounds(const Rect& area) const {
  const Rect moved = area.moved(-known_.x, -known_.y);
  return {{moved.x, moved.y, moved.right(), moved.bottom()}};
}

}  // namespace edgewise::opencl
