// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/gegl_host.h"

#include <gegl.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/task_queue.h"
#include "host/buffer_image.h"

namespace edgewise {
namespace {

constexpr int kMostOwnThreads = 15;  // each costs some tens of microseconds to start

thread_local bool is_in_task = false;

int thread_count() {
  int threads = 1;
  g_object_get(gegl_config(), "threads", &threads, nullptr);
  return threads;
}

void drain(TaskQueue& queue) {
  const bool was_in_task = std::exchange(is_in_task, true);
  queue.drain();
  is_in_task = was_in_task;
}

// GEGL's pool serves one caller. New From Visible holds it, while all its threads but one wait for
// our result. So then we bring threads of our own.
void drain_without_pool(TaskQueue& queue, int threads) noexcept {
  std::array<GThread*, kMostOwnThreads> helpers{};
  const auto help = [](gpointer data) -> gpointer {
    drain(*static_cast<TaskQueue*>(data));
    return nullptr;
  };
  for (int i = 0; i < std::min(threads - 1, kMostOwnThreads); ++i) {
    helpers[i] = g_thread_try_new("edgewise", help, &queue, nullptr);
  }
  drain(queue);
  for (GThread* helper : helpers) {
    if (helper != nullptr) {
      g_thread_join(helper);
    }
  }
}

void parallel_for(const void* stop, int count, const Task& task) {
  const Task unless_stopped = [&](int index) {
    throw_if_raised(static_cast<const StopFlag*>(stop));
    task(index);
  };
  struct Work {
    TaskQueue queue;
    int count;
  } work{{count, unless_stopped}, count};
  const auto take_part = [](int /*index*/, int threads, gpointer data) {
    Work& shared = *static_cast<Work*>(data);
    if (threads == 1 && shared.count > 1 && !is_in_task) {
      drain_without_pool(shared.queue, std::min(shared.count, thread_count()));
    } else {
      drain(shared.queue);
    }
  };
  gegl_parallel_distribute(count, take_part, &work);
  work.queue.rethrow_failure();
}

}  // namespace

Host gegl_host(const Babl* working_format, const StopFlag* stop) {
  return {.parallel_for = {parallel_for, thread_count(), stop},
          .new_image = [working_format](const Image& like) {
            return std::make_unique<BufferImage>(like.bounds(), working_format);
          }};
}

}  // namespace edgewise
