// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <functional>
#include <memory>

#include "base/parallel_for.h"
#include "image/image.h"

namespace edgewise {

// What the core borrows from the program that it runs in.
struct Host {
  ParallelFor parallel_for = kSerial;
  // Storage for a whole intermediate image, which the host may page out.
  std::function<std::unique_ptr<Image>(const Image& like)> new_image = nullptr;
  // Called with 0 to 1 on the caller's thread, while no task runs.
  std::function<void(double fraction)> progress = [](double) {};
};

}  // namespace edgewise
