// SPDX-License-Identifier: LGPL-3.0-or-later
// ONNX Runtime, loaded at run time. Only the plug-in's process has it, never GIMP's.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/paths.h"

namespace edgewise::network {

// Before any thread starts. Our packages put the runtime into `folder`.
void prepare_runtime(const Path& folder);

// Throws if there is no runtime.
std::string runtime_version();

struct Tensor {
  Tensor(const char* title, std::vector<int64_t> sizes);

  const char* name;
  std::vector<int64_t> shape;
  std::vector<float> values;
};

using OwnedHandle = std::unique_ptr<void, void (*)(void*)>;

// Lets another thread end the runs that are given it. They then throw.
class Interruption {
 public:
  Interruption();

  void raise() const noexcept;
  [[nodiscard]] void* options() const { return options_.get(); }

 private:
  OwnedHandle options_;
  void* (*terminate_)(void*);
};

class Graph {
 public:
  // `weights` are the makers' file, and need not outlive this.
  Graph(std::span<const unsigned char> graph, std::span<char> weights);

  // The outputs have their names and shapes already.
  void run(std::span<const Tensor* const> inputs, std::span<Tensor> outputs,
           const Interruption& interruption) const;

 private:
  OwnedHandle session_;
};

}  // namespace edgewise::network
