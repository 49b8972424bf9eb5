// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <functional>

namespace edgewise {

using Task = std::function<void(int index)>;

// Calls task(0) to task(count - 1) in any order and on any threads, and rethrows a failure.
class ParallelFor {
 public:
  using Loop = void (*)(const void* context, int count, const Task& task);

  // `context` is the loop's own, such as a pool of threads. It must outlive every copy of this.
  constexpr ParallelFor(Loop loop, int threads, const void* context = nullptr)
      : loop_(loop), threads_(threads), context_(context) {}

  void operator()(int count, const Task& task) const { loop_(context_, count, task); }
  // Only for cutting up work: no result may depend on it.
  [[nodiscard]] int threads() const { return threads_; }

 private:
  Loop loop_;
  int threads_;
  const void* context_;
};

inline constexpr ParallelFor kSerial(
    [](const void* /*context*/, int count, const Task& task) {
      for (int index = 0; index < count; ++index) {
        task(index);
      }
    },
    1);

}  // namespace edgewise
