// SPDX-License-Identifier: LGPL-3.0-or-later
#include "caller.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/task_queue.h"

namespace edgewise::library {
namespace {

constexpr int kLongestSide = 524288;  // pixels; GIMP's limit, which the core's coordinates rely on

// IEC 61966-2-1, adapted to the white of ICC profiles.
std::shared_ptr<const ColorSpace> srgb() {
  constexpr ColorSpace::Matrix kToXyz{{{0.436035F, 0.385117F, 0.143051F},
                                       {0.222488F, 0.716904F, 0.060608F},
                                       {0.013916F, 0.097076F, 0.713913F}}};
  const auto linearize = [](std::span<float> rgb) {
    for (float& value : rgb) {
      value = value <= 0.04045F ? value / 12.92F : std::pow((value + 0.055F) / 1.055F, 2.4F);
    }
  };
  static const auto kSpace = std::make_shared<const ColorSpace>(linearize, kToXyz);
  return kSpace;
}

EdgewiseImage checked(const EdgewiseImage* view, const char* name) {
  if (view == nullptr || view->pixels == nullptr) {
    throw Error("The %s has no pixels.", name);
  }
  if (std::min(view->width, view->height) < 1 ||
      std::max(view->width, view->height) > kLongestSide) {
    throw Error("The width and height of the %s must be from 1 to 524288.", name);
  }
  if (view->channels < 1 || view->channels > 4) {
    throw Error("The %s must have 1 to 4 channels.", name);
  }
  const size_t row = static_cast<size_t>(view->width) * view->channels;
  if (view->stride != 0 && view->stride < row) {
    throw Error("The stride of the %s is shorter than a row.", name);
  }
  return {view->pixels, view->width, view->height, view->channels, std::max(row, view->stride)};
}

// A pool need not be able to take work from its own threads.
thread_local bool is_in_pool = false;

void run_in_pool(const void* context, int count, const Task& task) {
  const auto& threads = *static_cast<const EdgewiseThreads*>(context);
  TaskQueue queue(count, task);
  const auto work = [](void* job) {
    is_in_pool = true;
    static_cast<TaskQueue*>(job)->drain();
    is_in_pool = false;
  };
  if (count > 1 && !is_in_pool) {
    threads.run(threads.pool, std::min(count, threads.count), work, &queue);
  }
  queue.drain();  // all of it, if the pool could start no thread
  queue.rethrow_failure();
}

}  // namespace

ViewImage::ViewImage(const EdgewiseImage& view)
    : Image(view.width, view.height, {view.channels > 2 ? 3 : 1, srgb()}), view_(view) {}

ViewImage::ViewImage(const EdgewiseImage* view, const char* name)
    : ViewImage(checked(view, name)) {}

ViewImage::ViewImage(const Rect& bounds, int colors)
    : ViewImage({nullptr, bounds.width, bounds.height, colors + 1,
                 static_cast<size_t>(bounds.width) * (colors + 1)}) {
  own_pixels_.resize(view_.stride * bounds.height);
  view_.pixels = own_pixels_.data();
}

float* ViewImage::pixel(int x, int y) const {
  return view_.pixels + view_.stride * y + static_cast<size_t>(x) * view_.channels;
}

void ViewImage::fill(Plane<float>& packed) const {
  const Rect& area = packed.area();
  for (int y = area.y; y < area.bottom(); ++y) {
    float* to = packed.row(y);
    for (int x = area.x; x < area.right(); ++x, to += colors() + 1) {
      to[colors()] = 1;
      std::copy_n(pixel(x, y), view_.channels, to);
    }
  }
}

void ViewImage::write(const Plane<float>& packed) {
  const Rect& area = packed.area();
  for (int y = area.y; y < area.bottom(); ++y) {
    const float* from = packed.row(y);
    for (int x = area.x; x < area.right(); ++x, from += colors() + 1) {
      std::copy_n(from, view_.channels, pixel(x, y));
    }
  }
}

Host host_of(const EdgewiseThreads* threads) {
  if (threads != nullptr && (threads->run == nullptr || threads->count < 1)) {
    throw Error("The threads need a function that runs them, and a count of 1 or more.");
  }
  return {.parallel_for =
              threads != nullptr ? ParallelFor(run_in_pool, threads->count, threads) : kSerial,
          .new_image = [](const Image& like) {
            return std::make_unique<ViewImage>(like.bounds(), like.colors());
          }};
}

}  // namespace edgewise::library
