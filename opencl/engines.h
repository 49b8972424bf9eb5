// SPDX-License-Identifier: LGPL-3.0-or-later
// The core's engines on an OpenCL device. Any failure throws an Error. This is all that the module
// sees of OpenCL, because GEGL's headers bring declarations of it that clash with ours.
#pragma once

#include <memory>
#include <string>

#include "filters/guided/engine.h"
#include "filters/texture/engine.h"

namespace edgewise::opencl {

class Device;

// Pixels. A megapixel keeps a GPU busy for longer than its launches and transfers take to start.
inline constexpr int kGpuBlockSide = 1024;

// Opened once. Throws if there is none.
Device& best_device();
bool is_gpu(const Device& device);
std::string name_of(const Device& device);
void release_idle_buffers(Device& device) noexcept;

std::unique_ptr<guided::Engine> make_guided_engine(Device& device);
std::unique_ptr<texture::Engine> make_texture_engine(Device& device);

}  // namespace edgewise::opencl
