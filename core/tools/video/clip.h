// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <functional>
#include <memory>

#include "image/host.h"
#include "image/image.h"

namespace edgewise::video {

// Frames of one size and format. Each is opened only while it is needed, so that the host can let
// go of its pixels.
struct Clip {
  int frames = 0;
  std::function<std::unique_ptr<const Image>(int frame)> open;
  std::function<std::unique_ptr<Image>(int frame)> open_output;
};

}  // namespace edgewise::video
