// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "image/plane.h"
#include "image/tiling.h"
#include "opencl/device.h"

namespace edgewise::opencl {

// A buffer on loan from the device.
class DeviceMemory {
 public:
  DeviceMemory(Device& device, size_t floats)
      : device_(device), buffer_(device.take_buffer(floats * sizeof(float))) {}
  DeviceMemory(const DeviceMemory&) = delete;
  DeviceMemory& operator=(const DeviceMemory&) = delete;
  ~DeviceMemory() { device_.give_back(std::move(buffer_)); }

  [[nodiscard]] cl_mem get() const { return buffer_.handle.get(); }

 private:
  Device& device_;
  Device::Buffer buffer_;
};

// Planes on the device, laid out like a plane on the host. Kernels count from its corner.
class DevicePlanes {
 public:
  // The blocks for which `count` planes fit into one buffer.
  static BlockLimits limits(const Device& device, int count);

  DevicePlanes(Device& device, const Plane<float>& like, int count);
  DevicePlanes(const DevicePlanes&) = delete;
  DevicePlanes& operator=(const DevicePlanes&) = delete;
  ~DevicePlanes();

  // This does not wait, so the planes must stay as they are until download() or the destructor.
  void upload(int first, std::span<const Plane<float>> planes);
  // download() checks that this command has run.
  void watch(Handle<cl_event> event) { events_.push_back(std::move(event)); }
  // Fills the rows of `area`.
  void download(int first, const Rect& area, std::span<Plane<float>> planes);

  [[nodiscard]] cl_mem buffer() const { return memory_.get(); }
  [[nodiscard]] cl_int2 layout() const { return {{stride_, stride_ * known_.height}}; }
  [[nodiscard]] cl_int4 bounds(const Rect& area) const;

 private:
  [[nodiscard]] size_t bytes_before(int plane, int y) const;

  Device& device_;
  Rect known_;
  int stride_;
  DeviceMemory memory_;
  std::vector<Handle<cl_event>> events_;  // of the commands that nobody has waited for
};

}  // namespace edgewise::opencl
