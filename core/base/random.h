// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstdint>
#include <random>

namespace edgewise {

// Seeded numbers that are the same on every platform, which <random>'s distributions are not.
class Random {
 public:
  explicit Random(uint32_t seed) : engine_(seed) {}

  // Between 0 and 1, and never either.
  double unit() { return (static_cast<double>(engine_()) + 0.5) / 4294967296.0; }

  int below(int limit) { return static_cast<int>(unit() * limit); }

 private:
  std::mt19937 engine_;
};

}  // namespace edgewise
