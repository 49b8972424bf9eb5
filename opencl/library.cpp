// SPDX-License-Identifier: LGPL-3.0-or-later
#include "opencl/library.h"

#include <gmodule.h>

#include <optional>
#include <string>

#include "base/error.h"

namespace edgewise::opencl {
namespace {

#ifdef __APPLE__
constexpr const char* kLibraryName = "/System/Library/Frameworks/OpenCL.framework/OpenCL";
#elif defined(_WIN32)
constexpr const char* kLibraryName = "OpenCL.dll";
#else
constexpr const char* kLibraryName = "libOpenCL.so.1";
#endif

// The library is never closed: drivers keep threads running in it.
std::optional<Library> load() {
  GModule* handle = g_module_open(kLibraryName, G_MODULE_BIND_LOCAL);
  bool complete = handle != nullptr;
  const auto look_up = [&]<class Function>(Function& function, const char* name) {
    gpointer address = nullptr;
    complete = complete && g_module_symbol(handle, name, &address) != 0;
    function = reinterpret_cast<Function>(address);
  };
  Library library;
#define EDGEWISE_LOOK_UP(name) look_up(library.name, "cl" #name);
  EDGEWISE_OPENCL_FUNCTIONS(EDGEWISE_LOOK_UP)
#undef EDGEWISE_LOOK_UP
  return complete ? std::optional(library) : std::nullopt;
}

}  // namespace

const Library& cl() {
  static const std::optional<Library> kLibrary = load();
  if (!kLibrary) {
    throw Error(translatable("The library %s could not be loaded."), kLibraryName);
  }
  return *kLibrary;
}

void check(cl_int status, const char* function) {
  if (status == CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL_OUT_OF_HOST_MEMORY) {
    throw Error(translatable("The device has run out of memory."));
  }
  if (status != CL_SUCCESS) {
    throw Error(translatable("The driver reported an error: %s."),
                std::to_string(status) + ", " + function);
  }
}

}  // namespace edgewise::opencl
