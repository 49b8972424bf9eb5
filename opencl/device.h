// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <array>
#include <exception>
#include <initializer_list>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "opencl/discovery.h"
#include "opencl/library.h"

namespace edgewise::opencl {

// Source files, and the macros to compile them with.
struct Program {
  std::vector<const char*> sources;
  std::vector<std::pair<const char*, int>> macros;
};

// A kernel's argument. With only a size, it asks for that much local memory.
struct Argument {
  template <class Value>
  // NOLINTNEXTLINE(*-sizeof-expression,*-pointer-conversion): a buffer's handle is a pointer
  Argument(const Value& value) : size(sizeof value), data(&value) {}
  static Argument local_floats(size_t count) { return {count * sizeof(float), nullptr}; }

  size_t size;
  const void* data;

 private:
  Argument(size_t bytes, const void* pointer) : size(bytes), data(pointer) {}
};

using Shape = std::array<size_t, 2>;

struct Kernel {
  Handle<cl_kernel> handle;
  size_t max_group_size;
  size_t free_local_bytes;
};

// One device, with its compiled programs and spare buffers. Any thread may use it. All work goes
// through one queue, in order.
class Device {
 public:
  explicit Device(DeviceInfo info);

  [[nodiscard]] const DeviceInfo& info() const { return info_; }
  [[nodiscard]] cl_command_queue queue() const { return queue_.get(); }

  // Compiles the program on first use.
  const Kernel& kernel(const Program& program, const std::string& name);

  // Runs at least `items` work-items, in whole groups. The event tells how that ended.
  [[nodiscard]] Handle<cl_event> launch(const Kernel& kernel, Shape items, Shape group,
                                        std::initializer_list<Argument> arguments);

  struct Buffer {
    Handle<cl_mem> handle;
    size_t bytes = 0;
  };
  Buffer take_buffer(size_t bytes);
  void give_back(Buffer buffer) noexcept;
  void release_idle_buffers() noexcept;

 private:
  struct Compiled {
    Handle<cl_program> program;
    std::exception_ptr failure;
    std::map<std::string, Kernel> kernels;
  };

  Handle<cl_program> compile(std::vector<const char*> sources, const std::string& options);

  DeviceInfo info_;
  Handle<cl_context> context_;
  Handle<cl_command_queue> queue_;
  std::mutex mutex_;
  std::map<std::pair<std::vector<const char*>, std::string>, Compiled> programs_;
  std::array<Buffer, 8> idle_;
};

}  // namespace edgewise::opencl
