#pragma once

#include <functional>
#include <memory>

#include "image/image.h"

namespace edgewise {

// Calls task(0) to task(count - 1) in any order and on any threads, and rethrows a failure.
using Task = std::function<void(int index)>;
using ParallelFor = std::function<void(int count, const Task& task)>;

inline void serial_for(int count, const Task& task) {
  for (int index = 0; index < count; ++index) {
    task(index);
  }
}

// What the core borrows from the program that it runs in.
struct Host {
  ParallelFor parallel_for = serial_for;
  // Storage for a whole intermediate image, which the host may page out.
  std::function<std::unique_ptr<Image>(const Image& like)> new_image = nullptr;
  // Called with 0 to 1 on the caller's thread, while no task runs.
  std::function<void(double fraction)> progress = [](double) {};
};

}  // namespace edgewise
