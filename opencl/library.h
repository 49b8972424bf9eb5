// SPDX-License-Identifier: LGPL-3.0-or-later
// OpenCL's functions, looked up at run time so that Edgewise loads where there is no OpenCL.
#pragma once

#define CL_TARGET_OPENCL_VERSION 120
#if __has_include(<CL/cl.h>)
#include <CL/cl.h>
#else
#include <opencl/cl.h>  // GEGL's copy
#endif

#include <memory>
#include <type_traits>

namespace edgewise::opencl {

#define EDGEWISE_OPENCL_FUNCTIONS(F) \
  F(BuildProgram)                    \
  F(CreateBuffer)                    \
  F(CreateCommandQueue)              \
  F(CreateContext)                   \
  F(CreateKernel)                    \
  F(CreateProgramWithSource)         \
  F(EnqueueNDRangeKernel)            \
  F(EnqueueReadBuffer)               \
  F(EnqueueWriteBuffer)              \
  F(Finish)                          \
  F(GetDeviceIDs)                    \
  F(GetDeviceInfo)                   \
  F(GetEventInfo)                    \
  F(GetKernelWorkGroupInfo)          \
  F(GetPlatformIDs)                  \
  F(GetProgramBuildInfo)             \
  F(ReleaseCommandQueue)             \
  F(ReleaseContext)                  \
  F(ReleaseEvent)                    \
  F(ReleaseKernel)                   \
  F(ReleaseMemObject)                \
  F(ReleaseProgram)                  \
  F(SetKernelArg)                    \
  F(WaitForEvents)

struct Library {
#define EDGEWISE_DECLARE(name) decltype(&cl##name) name = nullptr;  // NOLINT(*-macro-parentheses)
  EDGEWISE_OPENCL_FUNCTIONS(EDGEWISE_DECLARE)
#undef EDGEWISE_DECLARE
};

// Throws if OpenCL is not installed.
const Library& cl();

// Throws an Error that names `function`, unless the status is success.
void check(cl_int status, const char* function);

struct Release {
  void operator()(cl_command_queue queue) const { cl().ReleaseCommandQueue(queue); }
  void operator()(cl_context context) const { cl().ReleaseContext(context); }
  void operator()(cl_event event) const { cl().ReleaseEvent(event); }
  void operator()(cl_kernel kernel) const { cl().ReleaseKernel(kernel); }
  void operator()(cl_mem buffer) const { cl().ReleaseMemObject(buffer); }
  void operator()(cl_program program) const { cl().ReleaseProgram(program); }
};

template <class Object>
using Handle = std::unique_ptr<std::remove_pointer_t<Object>, Release>;

}  // namespace edgewise::opencl
