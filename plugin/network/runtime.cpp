// SPDX-License-Identifier: LGPL-3.0-or-later
#include "network/runtime.h"

#include <gegl.h>
#include <gmodule.h>

#include <algorithm>
#include <iostream>
#include <numeric>
#include <utility>

#include "base/error.h"
#include "network/abi.h"

namespace edgewise::network {
namespace {

using abi::Handle;

Path& own_folder() {
  static Path folder;
  return folder;
}

// Windows has an old one of its own, so a bare name would find the wrong one there.
std::vector<std::string> places_of_runtime() {
  if (const char* chosen = g_getenv("EDGEWISE_RUNTIME")) {
    return {chosen};
  }
#ifdef _WIN32
  return {for_glib(own_folder() / "onnxruntime.dll")};
#elif defined(__APPLE__)
  return {for_glib(own_folder() / "libonnxruntime.dylib")};
#else
  constexpr uint32_t kNewestTried = 48;  // Debian puts the minor version into the name
  std::vector<std::string> places{own_folder() / "libonnxruntime.so", "libonnxruntime.so.1"};
  for (uint32_t minor = kNewestTried; minor >= abi::kOrtVersion; --minor) {
    places.push_back("libonnxruntime.so.1." + std::to_string(minor));
  }
  return places;
#endif
}

// It is never closed, since it keeps threads and static objects.
class Runtime {
 public:
  Runtime() {
    for (const std::string& place : places_of_runtime()) {
      GModule* module = g_module_open(place.c_str(), G_MODULE_BIND_LOCAL);
      gpointer entry = nullptr;
      if (module != nullptr && g_module_symbol(module, "OrtGetApiBase", &entry) != 0) {
        entry_ = reinterpret_cast<const abi::OrtEntry* (*)()>(entry)();
        table_ = entry_->table(abi::kOrtVersion);
      }
      if (table_ != nullptr) {
        start();
        return;
      }
    }
    throw Error(
        translatable("ONNX Runtime 1.18 or later, which runs the network, is not installed."));
  }

  template <class Signature>
  [[nodiscard]] Signature* function(abi::Slot<Signature> slot) const {
    return reinterpret_cast<Signature*>(const_cast<void*>(table_[slot.index]));
  }

  template <class Signature, class... Arguments>
  void call(abi::Slot<Signature> slot, Arguments... arguments) const {
    const OwnedHandle status(function(slot)(arguments...), function(abi::kReleaseStatus));
    if (!status) {
      return;
    }
    const std::string cause = function(abi::kGetErrorMessage)(status.get());
    if (cause.find("alloc") != std::string::npos) {
      throw std::bad_alloc();
    }
    throw Error(translatable("ONNX Runtime failed: %s"), cause);
  }

  template <class Signature, class... Arguments>
  [[nodiscard]] OwnedHandle create(abi::Slot<Signature> slot, abi::Slot<void(Handle)> release,
                                   Arguments... arguments) const {
    Handle handle = nullptr;
    call(slot, arguments..., &handle);
    return {handle, function(release)};
  }

  [[nodiscard]] Handle environment() const { return environment_; }
  [[nodiscard]] std::string version() const { return entry_->version(); }

 private:
  void start() {
    call(abi::kCreateEnv, abi::kOrtLogFatal, "edgewise", &environment_);
    call(abi::kDisableTelemetryEvents, environment_);
  }

  const abi::OrtEntry* entry_ = nullptr;
  const void* const* table_ = nullptr;
  Handle environment_ = nullptr;
};

const Runtime& runtime() {
  static const Runtime kRuntime;
  return kRuntime;
}

OwnedHandle new_session(std::span<const unsigned char> graph, std::span<char> weights) {
  const Runtime& ort = runtime();
  const OwnedHandle options = ort.create(abi::kCreateSessionOptions, abi::kReleaseSessionOptions);
  int threads = 1;
  g_object_get(gegl_config(), "threads", &threads, nullptr);
  ort.call(abi::kSetIntraOpNumThreads, options.get(), threads);
  ort.call(abi::kDisableMemPattern, options.get());
  // Or its threads would keep the cores from the matte that follows.
  ort.call(abi::kAddSessionConfigEntry, options.get(), "session.force_spinning_stop", "1");
  const Path name = "model.safetensors";  // as in the graphs
  const abi::PathText text = name.c_str();
  char* const bytes = weights.data();
  const size_t size = weights.size();
  ort.call(abi::kAddExternalInitializersFromFilesInMemory, options.get(), &text, &bytes, &size, 1);
  // Debian's build registers each operator twice, and prints a line for each.
  const auto restore = [](std::streambuf* buffer) { std::cerr.rdbuf(buffer); };
  const std::unique_ptr<std::streambuf, decltype(restore)> silence(std::cerr.rdbuf(nullptr));
  return ort.create(abi::kCreateSessionFromArray, abi::kReleaseSession, ort.environment(),
                    graph.data(), graph.size(), options.get());
}

}  // namespace

void prepare_runtime(const Path& folder) {
  own_folder() = folder;
  g_setenv("ORT_DISABLE_TELEMETRY", "1", TRUE);  // newer ones read this as they load
}

std::string runtime_version() { return runtime().version(); }

Tensor::Tensor(const char* title, std::vector<int64_t> sizes)
    : name(title),
      shape(std::move(sizes)),
      values(std::reduce(shape.begin(), shape.end(), int64_t{1}, std::multiplies{})) {}

Interruption::Interruption()
    : options_(runtime().create(abi::kCreateRunOptions, abi::kReleaseRunOptions)),
      terminate_(runtime().function(abi::kRunOptionsSetTerminate)) {}

void Interruption::raise() const noexcept { terminate_(options_.get()); }

Graph::Graph(std::span<const unsigned char> graph, std::span<char> weights)
    : session_(new_session(graph, weights)) {}

void Graph::run(std::span<const Tensor* const> inputs, std::span<Tensor> outputs,
                const Interruption& interruption) const {
  const Runtime& ort = runtime();
  const OwnedHandle memory = ort.create(abi::kCreateCpuMemoryInfo, abi::kReleaseMemoryInfo,
                                        abi::kOrtDeviceAllocator, abi::kOrtDefaultMemory);
  std::vector<OwnedHandle> owned;
  std::vector<Handle> values;  // the inputs, and then the outputs
  std::vector<const char*> names;
  const auto lend = [&](const Tensor& tensor) {
    owned.push_back(ort.create(abi::kCreateTensorWithDataAsOrtValue, abi::kReleaseValue,
                               memory.get(), const_cast<float*>(tensor.values.data()),
                               sizeof(float) * tensor.values.size(), tensor.shape.data(),
                               tensor.shape.size(), abi::kOrtFloat));
    values.push_back(owned.back().get());
    names.push_back(tensor.name);
  };
  for (const Tensor* input : inputs) {
    lend(*input);
  }
  std::ranges::for_each(outputs, lend);
  ort.call(abi::kRun, session_.get(), interruption.options(), names.data(), values.data(),
           inputs.size(), &names[inputs.size()], outputs.size(), &values[inputs.size()]);
}

}  // namespace edgewise::network
