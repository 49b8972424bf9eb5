// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <atomic>
#include <exception>

#include "base/parallel_for.h"

namespace edgewise {

// Shares out the tasks of a ParallelFor among the threads of a pool that is written in C.
class TaskQueue {
 public:
  TaskQueue(int count, const Task& task) : count_(count), task_(task) {}

  // Tasks differ in cost, so each thread takes the next one when it is free.
  void drain() noexcept {
    try {
      for (int index = next_++; index < count_ && !failed_; index = next_++) {
        task_(index);
      }
    } catch (...) {
      if (!failed_.exchange(true)) {
        failure_ = std::current_exception();
      }
    }
  }

  // For after all threads have returned.
  void rethrow_failure() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  int count_;
  const Task& task_;
  std::atomic<int> next_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_ = nullptr;
};

}  // namespace edgewise
