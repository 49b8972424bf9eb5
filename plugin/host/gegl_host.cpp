// SPDX-License-Identifier: LGPL-3.0-or-later
#include "host/gegl_host.h"

#include <gegl.h>

#include "host/buffer_image.h"
#include "image/task_queue.h"

namespace edgewise {
namespace {

void parallel_for(const void* stop, int count, const Task& task) {
  const Task unless_stopped = [&](int index) {
    throw_if_raised(static_cast<const StopFlag*>(stop));
    task(index);
  };
  TaskQueue queue(count, unless_stopped);
  gegl_parallel_distribute(
      count, [](int, int, gpointer data) { static_cast<TaskQueue*>(data)->drain(); }, &queue);
  queue.rethrow_failure();
}

}  // namespace

Host gegl_host(const Babl* working_format, const StopFlag* stop) {
  int threads = 1;
  g_object_get(gegl_config(), "threads", &threads, nullptr);
  return {.parallel_for = {parallel_for, threads, stop},
          .new_image = [working_format](const Image& like) {
            return std::make_unique<BufferImage>(like.bounds(), working_format);
          }};
}

}  // namespace edgewise
