// SPDX-License-Identifier: LGPL-3.0-or-later
// Runs a test on each instruction set, and on OpenCL in the shapes that devices come in.
#pragma once

#include <map>
#include <string>

#include "core/support.h"
#include "filters/guided/engine.h"
#include "filters/texture/engine.h"

#ifdef EDGEWISE_WITH_OPENCL
#include "opencl/device.h"
#include "opencl/engines.h"
#endif

namespace edgewise::testing {

struct EngineCase {
  std::string name;
  int64_t target = 0;  // of Highway; 0 for OpenCL
};

inline void PrintTo(const EngineCase& engine, std::ostream* stream) { *stream << engine.name; }

inline auto every_engine() {
  std::vector<EngineCase> cases;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    cases.push_back({hwy::TargetName(target), target});
  }
#ifdef EDGEWISE_WITH_OPENCL
  cases.insert(cases.end(), {{"OpenClAsItIs"}, {"OpenClLikeAGpu"}, {"OpenClCramped"}});
#endif
  return ::testing::ValuesIn(cases);
}

class OnEveryEngine : public ::testing::TestWithParam<EngineCase> {
 protected:
  void SetUp() override {
    hwy::SetSupportedTargetsForTest(GetParam().target);
#ifdef EDGEWISE_WITH_OPENCL
    if (GetParam().target == 0) {
      guided_ = opencl::make_guided_engine(device(GetParam().name));
      texture_ = opencl::make_texture_engine(device(GetParam().name));
    }
#endif
  }

  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  [[nodiscard]] const guided::Engine& guided_engine() const {
    return guided_ ? *guided_ : guided::cpu_engine();
  }
  [[nodiscard]] const texture::Engine& texture_engine() const {
    return texture_ ? *texture_ : texture::cpu_engine();
  }
  [[nodiscard]] static bool is_cramped() { return GetParam().name == "OpenClCramped"; }

 private:
#ifdef EDGEWISE_WITH_OPENCL
  // Throws if there is no device, which fails the test.
  static opencl::Device& device(const std::string& shape) {
    static auto& devices = *new std::map<std::string, opencl::Device>;
    opencl::DeviceInfo info = opencl::best_device().info();
    if (shape != "OpenClAsItIs") {
      info.is_gpu = true;
      info.lanes = 1;
      info.max_group_size = std::min<size_t>(info.max_group_size, 256);
      info.local_bytes = std::min<size_t>(info.local_bytes, 32 << 10);
    }
    if (shape == "OpenClCramped") {
      info.lanes = 4;
      info.max_group_size = 6;
      info.local_bytes = 20 << 10;
      info.buffer_bytes = 1 << 20;
    }
    return devices.try_emplace(shape, info).first->second;
  }
#endif

  std::unique_ptr<guided::Engine> guided_;
  std::unique_ptr<texture::Engine> texture_;
};

}  // namespace edgewise::testing
