// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>

#include "base/error.h"
#include "kernel_sources.h"
#include "opencl/device_planes.h"
#include "opencl/engines.h"

namespace edgewise::opencl {
namespace {

using texture::Run;

// Where the planes start.
enum Slot : uint8_t { kWeight = 0, kVote = 1, kImage = 2, kBlurred = 5, kMean = 8, kSlots = 11 };

// A weak GPU compares this many pixels with a window's mean in some tens of milliseconds, far from
// the seconds after which a display's watchdog resets it.
constexpr int64_t kMaxPairsPerLaunch = int64_t{1} << 27U;

// Launches the kernels of one block.
class Launcher {
 public:
  Launcher(Device& device, DevicePlanes& planes, int colors)
      : device_(device),
        planes_(planes),
        colors_(colors),
        program_{{sources::kTexture},
                 {{"COLORS", colors},
                  {"WEIGHT", kWeight},
                  {"VOTE", kVote},
                  {"IMAGE", kImage},
                  {"BLURRED", kBlurred},
                  {"MEAN", kMean}}} {}

  void run(const Run& run, const Rect& area) {
    constexpr int kBlurSide = 2 * texture::kBlurRadius + 1;
    const cl_int2 window{{run.width, run.height}};
    launch("blur", run.covered(area), {{kBlurSide, kBlurSide}},
           cl_float4{{run.blur[0], run.blur[1], run.blur[2], 0}});
    launch("test_windows", run.windows(area), window, run.threshold);
    launch("gather_votes", area, window, run.threshold, run.own_weight);
  }

 private:
  template <class... More>
  void launch(const char* name, const Rect& area, cl_int2 window, const More&... more) {
    const Kernel& kernel = device_.kernel(program_, name);
    const int lanes = device_.info().lanes;
    int columns = std::min(32, 128 / lanes);
    int rows = lanes == 1 ? 8 : 32;
    const auto tile = [&] {
      return cl_int2{{round_up(columns * lanes + window.s[0] - 1, lanes), rows + window.s[1] - 1}};
    };
    const auto tile_floats = [&] {
      return static_cast<size_t>(colors_ + 1) * tile().s[0] * tile().s[1];
    };
    while (static_cast<size_t>(columns) * rows > kernel.max_group_size ||
           tile_floats() * sizeof(float) > kernel.free_local_bytes) {
      if (columns * rows == 1) {
        throw Error(translatable("The device is too small for these settings."));
      }
      (columns > rows ? columns : rows) /= 2;
    }
    planes_.watch(device_.launch(
        kernel,
        {static_cast<size_t>(divide_up(area.width, lanes)), static_cast<size_t>(area.height)},
        {static_cast<size_t>(columns), static_cast<size_t>(rows)},
        {planes_.buffer(), planes_.layout(), planes_.bounds(area), window,
         Argument::local_floats(tile_floats()), tile(), more...}));
  }

  Device& device_;
  DevicePlanes& planes_;
  int colors_;
  Program program_;
};

class TextureEngine : public texture::Engine {
 public:
  explicit TextureEngine(Device& device) : device_(device) {}

  [[nodiscard]] BlockLimits limits(int window_pixels) const override {
    BlockLimits limits = DevicePlanes::limits(device_, kSlots);
    limits.pixels = std::min(limits.pixels, kMaxPairsPerLaunch / window_pixels);
    return limits;
  }

  void smooth(const std::array<Run, 2>& runs, const Rect& area, const Plane<float>& weight,
              ColorPlanes& color, const ParallelFor& /*parallel_for*/) const override {
    DevicePlanes planes(device_, weight, kSlots);
    planes.upload(kWeight, {&weight, 1});
    planes.upload(kImage, color.all());
    Launcher launcher(device_, planes, color.count);
    launcher.run(runs[0], runs[1].needed(area));
    launcher.run(runs[1], area);
    planes.download(kImage, area, color.all());
  }

 private:
  Device& device_;
};

}  // namespace

std::unique_ptr<texture::Engine> make_texture_engine(Device& device) {
  return std::make_unique<TextureEngine>(device);
}

}  // namespace edgewise::opencl
