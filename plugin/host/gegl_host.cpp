// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/gegl_host.h"

#include <gegl.h>

#include <atomic>
#include <exception>

#include "host/buffer_image.h"

namespace edgewise {
namespace {

struct Queue {
  const Task& task;
  int count;
  std::atomic<int> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure = nullptr;
};

// Tasks differ in cost, so each thread takes the next one when it is free.
void drain(int /*thread*/, int /*threads*/, gpointer data) noexcept {
  Queue& queue = *static_cast<Queue*>(data);
  try {
    for (int index = queue.next++; index < queue.count && !queue.failed; index = queue.next++) {
      queue.task(index);
    }
  } catch (...) {
    if (!queue.failed.exchange(true)) {
      queue.failure = std::current_exception();
    }
  }
}

void parallel_for(int count, const Task& task) {
  Queue queue{task, count};
  gegl_parallel_distribute(count, drain, &queue);
  if (queue.failure) {
    std::rethrow_exception(queue.failure);
  }
}

}  // namespace

Host gegl_host(const Babl* working_format) {
  int threads = 1;
  g_object_get(gegl_config(), "threads", &threads, nullptr);
  return {.parallel_for = {parallel_for, threads},
          .new_image = [working_format](const Image& like) {
            return std::make_unique<BufferImage>(like.bounds(), working_format);
          }};
}

}  // namespace edgewise
