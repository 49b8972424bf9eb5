// SPDX-License-Identifier: LGPL-3.0-or-later
#include "opencl/library.h"

#ifdef _WIN32
#include <gmodule.h>
#else
#include <dlfcn.h>
#endif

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

// Null if the library or the function is missing. The library is never closed: drivers keep threads
// running in it.
void* address_of(const char* name) {
#ifdef _WIN32
  static GModule* const kHandle = g_module_open(kLibraryName, G_MODULE_BIND_LOCAL);
  void* address = nullptr;
  return kHandle != nullptr && g_module_symbol(kHandle, name, &address) != 0 ? address : nullptr;
#else
  // Since macOS 11 the framework is no file, and GLib adds ".so" to a name that it does not find.
  static void* const kHandle = dlopen(kLibraryName, RTLD_NOW | RTLD_LOCAL);
  return kHandle != nullptr ? dlsym(kHandle, name) : nullptr;
#endif
}

std::optional<Library> load() {
  bool complete = true;
  const auto look_up = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(address_of(name));
    complete = complete && function != nullptr;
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
