// SPDX-License-Identifier: LGPL-3.0-or-later
#include "opencl/device.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "kernel_sources.h"
#include "opencl/engines.h"

namespace edgewise::opencl {
namespace {

constexpr size_t kMaxLogLength = 300;

template <class Value>
Value ask(cl_kernel kernel, cl_device_id device, cl_kernel_work_group_info question) {
  Value value{};
  check(cl().GetKernelWorkGroupInfo(kernel, device, question, sizeof value, &value, nullptr),
        "clGetKernelWorkGroupInfo");
  return value;
}

std::string start_of_build_log(cl_program program, cl_device_id device) {
  size_t size = 0;
  cl().GetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, 0, nullptr, &size);
  std::vector<char> log(size + 1);
  cl().GetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, size, log.data(), nullptr);
  std::string start = std::string(log.data()).substr(0, kMaxLogLength);
  std::ranges::replace(start, '\n', ' ');
  return start;
}

}  // namespace

Device& best_device() {
  // Never destroyed: when the process exits, the driver may already be gone.
  static Device* const kDevice = []() -> Device* {
    const std::optional<DeviceInfo> info = find_best_device();
    return info ? new Device(*info) : nullptr;
  }();
  if (kDevice == nullptr) {
    throw Error(translatable("There is no device with OpenCL 1.2."));
  }
  return *kDevice;
}

bool is_gpu(const Device& device) { return device.info().is_gpu; }

std::string name_of(const Device& device) { return device.info().name; }

void release_idle_buffers(Device& device) noexcept { device.release_idle_buffers(); }

Device::Device(DeviceInfo info) : info_(std::move(info)) {
  cl_int status = CL_SUCCESS;
  context_.reset(cl().CreateContext(nullptr, 1, &info_.id, nullptr, nullptr, &status));
  check(status, "clCreateContext");
  queue_.reset(cl().CreateCommandQueue(context_.get(), info_.id, 0, &status));
  check(status, "clCreateCommandQueue");
}

Handle<cl_program> Device::compile(std::vector<const char*> sources, const std::string& options) {
  sources.insert(sources.begin(), sources::kVectors);
  cl_int status = CL_SUCCESS;
  Handle<cl_program> program(cl().CreateProgramWithSource(
      context_.get(), static_cast<cl_uint>(sources.size()), sources.data(), nullptr, &status));
  check(status, "clCreateProgramWithSource");
  if (cl().BuildProgram(program.get(), 1, &info_.id, options.c_str(), nullptr, nullptr) !=
      CL_SUCCESS) {
    throw Error(translatable("The kernels did not compile: %s"),
                start_of_build_log(program.get(), info_.id));
  }
  return program;
}

const Kernel& Device::kernel(const Program& program, const std::string& name) {
  std::string options = "-cl-std=CL1.2 -w -DLANES=" + std::to_string(info_.lanes);
  for (const auto& [macro, value] : program.macros) {
    options.append(" -D").append(macro).append("=").append(std::to_string(value));
  }
  const std::scoped_lock lock(mutex_);
  Compiled& compiled = programs_[{program.sources, options}];
  if (!compiled.program && !compiled.failure) {
    try {
      compiled.program = compile(program.sources, options);
    } catch (const Error&) {
      compiled.failure = std::current_exception();
    }
  }
  if (compiled.failure) {
    std::rethrow_exception(compiled.failure);
  }
  if (!compiled.kernels.contains(name)) {
    cl_int status = CL_SUCCESS;
    Handle<cl_kernel> handle(cl().CreateKernel(compiled.program.get(), name.c_str(), &status));
    check(status, "clCreateKernel");
    const auto group_size = ask<size_t>(handle.get(), info_.id, CL_KERNEL_WORK_GROUP_SIZE);
    const auto used = ask<cl_ulong>(handle.get(), info_.id, CL_KERNEL_LOCAL_MEM_SIZE);
    compiled.kernels[name] = {std::move(handle), std::min(group_size, info_.max_group_size),
                              info_.local_bytes - std::min<size_t>(used, info_.local_bytes)};
  }
  return compiled.kernels[name];
}

Handle<cl_event> Device::launch(const Kernel& kernel, Shape items, Shape group,
                                std::initializer_list<Argument> arguments) {
  for (size_t i = 0; i < items.size(); ++i) {
    items[i] = (items[i] + group[i] - 1) / group[i] * group[i];
  }
  // A kernel's arguments are shared state until it is in the queue.
  const std::scoped_lock lock(mutex_);
  cl_uint index = 0;
  for (const Argument& argument : arguments) {
    check(cl().SetKernelArg(kernel.handle.get(), index++, argument.size, argument.data),
          "clSetKernelArg");
  }
  cl_event event = nullptr;
  check(cl().EnqueueNDRangeKernel(queue(), kernel.handle.get(), 2, nullptr, items.data(),
                                  group.data(), 0, nullptr, &event),
        "clEnqueueNDRangeKernel");
  return Handle<cl_event>(event);
}

Device::Buffer Device::take_buffer(size_t bytes) {
  const std::scoped_lock lock(mutex_);
  Buffer* best = nullptr;
  for (Buffer& buffer : idle_) {
    if (buffer.bytes >= bytes && (best == nullptr || buffer.bytes < best->bytes)) {
      best = &buffer;
    }
  }
  if (best != nullptr) {
    return std::exchange(*best, {});
  }
  // The largest of those that were too small makes room, so idle memory stays bounded.
  *std::ranges::max_element(idle_, {}, &Buffer::bytes) = {};
  cl_int status = CL_SUCCESS;
  Handle<cl_mem> handle(
      cl().CreateBuffer(context_.get(), CL_MEM_READ_WRITE, bytes, nullptr, &status));
  check(status, "clCreateBuffer");
  return {std::move(handle), bytes};
}

void Device::give_back(Buffer buffer) noexcept {
  const std::scoped_lock lock(mutex_);
  if (Buffer& smallest = *std::ranges::min_element(idle_, {}, &Buffer::bytes);
      smallest.bytes < buffer.bytes) {
    smallest = std::move(buffer);
  }
}

void Device::release_idle_buffers() noexcept {
  const std::scoped_lock lock(mutex_);
  idle_ = {};
}

}  // namespace edgewise::opencl
