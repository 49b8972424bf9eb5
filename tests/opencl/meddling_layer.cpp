// SPDX-License-Identifier: LGPL-3.0-or-later
// A layer between the OpenCL loader and the driver. It prints each build, launch and transfer, and
// does the mischief that the environment variable MEDDLE names.

#define CL_TARGET_OPENCL_VERSION 300
#include <CL/cl_layer.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string_view>
#include <thread>

namespace {

cl_icd_dispatch driver;
cl_icd_dispatch layer;

bool meddles(std::string_view mischief) {
  const char* chosen = std::getenv("MEDDLE");  // NOLINT(concurrency-mt-unsafe): nobody sets it
  return chosen != nullptr && chosen == mischief;
}

bool poses_as_gpu() { return meddles("gpu") || meddles("wrong-gpu") || meddles("slow-gpu"); }

cl_int build(cl_program program, cl_uint count, const cl_device_id* devices, const char* options,
             void (*done)(cl_program, void*), void* data) {
  std::printf("build %s\n", options);
  return driver.clBuildProgram(program, count, devices, meddles("build") ? "-Dfloats=?" : options,
                               done, data);
}

cl_mem allocate(cl_context context, cl_mem_flags flags, size_t size, void* host, cl_int* status) {
  if (meddles("allocation")) {
    *status = CL_MEM_OBJECT_ALLOCATION_FAILURE;
    return nullptr;
  }
  return driver.clCreateBuffer(context, flags, size, host, status);
}

cl_int launch(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions, const size_t* offset,
              const size_t* items, const size_t* group, cl_uint count, const cl_event* after,
              cl_event* event) {
  static int launches = 0;
  if (meddles("late-launch") && ++launches > 20) {
    return CL_OUT_OF_RESOURCES;
  }
  std::array<char, 100> name{};
  driver.clGetKernelInfo(kernel, CL_KERNEL_FUNCTION_NAME, name.size(), name.data(), nullptr);
  std::printf("launch %s\n", name.data());
  if (meddles("queued") && ++launches == 2) {  // it is accepted, and then never runs
    cl_context context = nullptr;
    // NOLINTNEXTLINE(*-sizeof-expression,*-pointer-conversion): a handle is a pointer
    driver.clGetCommandQueueInfo(queue, CL_QUEUE_CONTEXT, sizeof context, &context, nullptr);
    *event = driver.clCreateUserEvent(context, nullptr);
    return driver.clSetUserEventStatus(*event, CL_OUT_OF_RESOURCES);
  }
  if (meddles("wrong-gpu")) {
    return driver.clEnqueueMarkerWithWaitList(queue, count, after, event);
  }
  return driver.clEnqueueNDRangeKernel(queue, kernel, dimensions, offset, items, group, count,
                                       after, event);
}

cl_int upload(cl_command_queue queue, cl_mem buffer, cl_bool waits, size_t offset, size_t size,
              const void* from, cl_uint count, const cl_event* after, cl_event* event) {
  std::printf("move %zu\n", size);
  return driver.clEnqueueWriteBuffer(queue, buffer, waits, offset, size, from, count, after, event);
}

cl_int download(cl_command_queue queue, cl_mem buffer, cl_bool waits, size_t offset, size_t size,
                void* to, cl_uint count, const cl_event* after, cl_event* event) {
  std::printf("move %zu\n", size);
  if (meddles("slow-gpu")) {
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
  }
  return driver.clEnqueueReadBuffer(queue, buffer, waits, offset, size, to, count, after, event);
}

cl_int list_devices(cl_platform_id platform, cl_device_type type, cl_uint room,
                    cl_device_id* devices, cl_uint* count) {
  return driver.clGetDeviceIDs(platform, poses_as_gpu() ? CL_DEVICE_TYPE_ALL : type, room, devices,
                               count);
}

cl_int describe(cl_device_id device, cl_device_info question, size_t room, void* answer,
                size_t* size) {
  const cl_int status = driver.clGetDeviceInfo(device, question, room, answer, size);
  if (question == CL_DEVICE_TYPE && answer != nullptr) {
    *static_cast<cl_device_type*>(answer) =
        poses_as_gpu() ? CL_DEVICE_TYPE_GPU : CL_DEVICE_TYPE_CPU;
  }
  return status;
}

}  // namespace

cl_int clGetLayerInfo(cl_layer_info param_name, size_t /*param_value_size*/, void* param_value,
                      size_t* /*param_value_size_ret*/) {
  if (param_name != CL_LAYER_API_VERSION || param_value == nullptr) {
    return CL_INVALID_VALUE;
  }
  *static_cast<cl_layer_api_version*>(param_value) = CL_LAYER_API_VERSION_100;
  return CL_SUCCESS;
}

cl_int clInitLayer(cl_uint num_entries, const cl_icd_dispatch* target_dispatch,
                   cl_uint* num_entries_ret, const cl_icd_dispatch** layer_dispatch_ret) {
  *num_entries_ret = std::min<cl_uint>(num_entries, sizeof driver / sizeof(void*));
  std::memcpy(&driver, target_dispatch, *num_entries_ret * sizeof(void*));
  layer = driver;
  layer.clBuildProgram = build;
  layer.clCreateBuffer = allocate;
  layer.clEnqueueNDRangeKernel = launch;
  layer.clEnqueueReadBuffer = download;
  layer.clEnqueueWriteBuffer = upload;
  layer.clGetDeviceIDs = list_devices;
  layer.clGetDeviceInfo = describe;
  *layer_dispatch_ret = &layer;
  return CL_SUCCESS;
}
