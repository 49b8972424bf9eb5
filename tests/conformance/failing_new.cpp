// SPDX-License-Identifier: LGPL-3.0-or-later
// A preloaded library whose `new` runs out of memory on request, for test_no_memory.py.

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace {

std::atomic<long> allowed = -1;  // NOLINT(*-non-const-global-variables)
std::atomic<long> calls = 0;     // NOLINT(*-non-const-global-variables)

void* allocate(size_t bytes, size_t alignment) {
  void* memory = nullptr;
  const long before = calls++;
  if ((allowed >= 0 && before >= allowed) ||
      posix_memalign(&memory, std::max(alignment, alignof(std::max_align_t)), bytes) != 0) {
    throw std::bad_alloc();
  }
  return memory;
}

}  // namespace

// After `count` more calls all fail, or with -1 none. Returns the calls since the last time.
extern "C" long allow_allocations(long count) {
  allowed = count;
  return calls.exchange(0);
}

// The library's own `delete` calls free().
// NOLINTBEGIN(*-new-delete-overloads, cert-dcl54-cpp)
void* operator new(size_t bytes) { return allocate(bytes, 1); }
void* operator new(size_t bytes, std::align_val_t alignment) {
  return allocate(bytes, static_cast<size_t>(alignment));
}
// NOLINTEND(*-new-delete-overloads, cert-dcl54-cpp)
