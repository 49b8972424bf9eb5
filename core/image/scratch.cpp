#include "image/scratch.h"

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>
#include <new>

namespace edgewise {
namespace {

constexpr std::align_val_t kAlignment{64};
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

void* allocate(size_t capacity) {
  if (void* memory = ::operator new(capacity, kAlignment, std::nothrow)) {
    return memory;
  }
  Scratch::release_idle();
  return ::operator new(capacity, kAlignment);
}

}  // namespace

Scratch::Scratch(size_t bytes) {
  // Few sizes make for much reuse, and the unused end of a buffer is never paged in.
  const size_t capacity = std::bit_ceil(std::max<size_t>(bytes, 1024));
  void* memory = take_idle(capacity);
  memory_ = {memory != nullptr ? memory : allocate(capacity), {capacity}};
}

void Scratch::ReturnToPool::operator()(void* memory) const noexcept {
  const std::scoped_lock lock(pool().mutex);
  if (pool().idle_bytes + capacity > kMaxIdleBytes) {
    ::operator delete(memory, kAlignment);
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
      ::operator delete(buffer, kAlignment);
    }
  }
  pool().idle_bytes = 0;
}

}  // namespace edgewise
