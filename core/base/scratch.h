// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <cstddef>
#include <memory>

namespace edgewise {

// Uninitialised working memory, aligned for any vector. It returns to a shared pool, because
// faulting in fresh pages for every block costs about as much as filtering the block.
class Scratch {
 public:
  Scratch() = default;
  explicit Scratch(size_t bytes);

  template <class T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(memory_.get());
  }

  [[nodiscard]] size_t capacity() const { return memory_ ? memory_.get_deleter().capacity : 0; }

  // Gives the pool's idle memory back to the system.
  static void release_idle() noexcept;

 private:
  struct ReturnToPool {
    size_t capacity;
    void operator()(void* memory) const noexcept;
  };

  std::unique_ptr<void, ReturnToPool> memory_;
};

}  // namespace edgewise
