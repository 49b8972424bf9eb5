// SPDX-License-Identifier: LGPL-3.0-or-later
#include "base/scratch.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <mutex>
#include <new>

namespace edgewise {
namespace {

constexpr size_t kAlignment = 64;
constexpr size_t kMaxIdleBytes = size_t{192} << 20U;

// An idle buffer holds the link to the next of its size, so returning one cannot fail.
struct IdleBuffer {
  IdleBuffer* next;
};

struct Pool {
  std::mutex mutex;
  std::array<IdleBuffer*, 64> by_power_of_two{};
  size_t idle_bytes = 0;

  IdleBuffer*& first(size_t capacity) { return by_power_of_two[std::countr_zero(capacity)]; }
};

Pool& pool() {
  static Pool instance;
  return instance;
}

void* take_idle(size_t capacity) {
  const std::scoped_lock lock(pool().mutex);
  IdleBuffer* buffer = pool().first(capacity);
  if (buffer != nullptr) {
    pool().first(capacity) = buffer->next;
    pool().idle_bytes -= capacity;
  }
  return buffer;
}

// glibc's aligned allocator looks for more room than it returns, so it cannot reuse the hole that a
// buffer of the same size left. A large image would grow the heap by gigabytes. So this aligns a
// plain block, and the byte before the buffer says by how much.
void* allocate(size_t capacity) {
  void* block = ::operator new(capacity + kAlignment, std::nothrow);
  if (block == nullptr) {
    Scratch::release_idle();
    block = ::operator new(capacity + kAlignment);
  }
  const size_t skipped = kAlignment - reinterpret_cast<uintptr_t>(block) % kAlignment;
  uint8_t* memory = static_cast<uint8_t*>(block) + skipped;
  memory[-1] = static_cast<uint8_t>(skipped);
  return memory;
}

void deallocate(void* memory) noexcept {
  auto* bytes = static_cast<uint8_t*>(memory);
  ::operator delete(bytes - bytes[-1]);
}

}  // namespace

Scratch::Scratch(size_t bytes) {
  if (kIsExact) {
    memory_ = {::operator new(bytes, std::align_val_t{kAlignment}), {bytes}};
    return;
  }
  // Few sizes make for much reuse, and the unused end of a buffer is never paged in.
  const size_t capacity = std::bit_ceil(std::max<size_t>(bytes, 1024));
  void* memory = take_idle(capacity);
  memory_ = {memory != nullptr ? memory : allocate(capacity), {capacity}};
}

void Scratch::ReturnToPool::operator()(void* memory) const noexcept {
  if (kIsExact) {
    ::operator delete(memory, std::align_val_t{kAlignment});
    return;
  }
  const std::scoped_lock lock(pool().mutex);
  if (pool().idle_bytes + capacity > kMaxIdleBytes) {
    deallocate(memory);
    return;
  }
  pool().first(capacity) = new (memory) IdleBuffer{pool().first(capacity)};
  pool().idle_bytes += capacity;
}

void Scratch::release_idle() noexcept {
  const std::scoped_lock lock(pool().mutex);
  for (IdleBuffer*& first : pool().by_power_of_two) {
    while (IdleBuffer* buffer = first) {
      first = buffer->next;
      deallocate(buffer);
    }
  }
  pool().idle_bytes = 0;
}

}  // namespace edgewise
