// SPDX-License-Identifier: LGPL-3.0-or-later
#include "operations/shared/device_trial.h"

#include <hwy/targets.h>

#include <chrono>
#include <cmath>
#include <limits>
#include <string>
#include <string_view>

#include "base/random.h"
#include "filters/guided/smoother.h"
#include "filters/texture/smoother.h"
#include "host/buffer_image.h"
#include "host/formats.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "host/preferences.h"
#include "opencl/engines.h"
#include "ops/maps/maps.h"

namespace edgewise {
namespace {

constexpr Rect kTrialArea{0, 0, opencl::kGpuBlockSide, opencl::kGpuBlockSide};
constexpr float kRounding = 1e-3F;  // of white
// Of the values. The texture filter has a threshold, which rounding can tip.
constexpr double kMostWrong = 1e-3;
constexpr double kLeastGain = 1.1;  // so that noise in the timing does not decide

struct Trial {
  double on_processor = 0;  // milliseconds
  double on_device = 0;
  bool is_right = false;
};

// Squares of colour, with noise.
Raster trial_picture() {
  Raster picture(kTrialArea, 3);
  picture.weight = Map(kTrialArea, 1, 1);
  Random random(0);
  for (int c = 0; c < 3; ++c) {
    picture.color[c] = map_of(kTrialArea, [&](int x, int y) {
      return 0.2 * ((x / 50 + y / 70 + c) % 4) + 0.15 * random.unit();
    });
  }
  return picture;
}

bool agree(const Image& a, const Image& b) {
  const Raster one = read_area(a, kTrialArea);
  const Raster other = read_area(b, kTrialArea);
  int wrong = 0;
  for (int c = 0; c < 3; ++c) {
    for_each_pixel(kTrialArea, [&](int x, int y) {
      wrong += std::abs(one.color[c](x, y) - other.color[c](x, y)) < kRounding ? 0 : 1;
    });
  }
  return wrong < kMostWrong * 3 * kTrialArea.pixels();
}

Trial try_device(Kernels kernels, opencl::Device& device) {
  const Babl* format = working_format(nullptr);
  const ParallelFor parallel_for = gegl_host(format).parallel_for;
  const Raster picture = trial_picture();
  const RasterView input(picture, describe_format(format));
  // The first round compiles the kernels, and pages the memory in.
  const auto time = [&](const guided::Engine& guided, const texture::Engine& texture,
                        Image& output) {
    double least = std::numeric_limits<double>::max();
    for (int round = 0; round < 2; ++round) {
      const auto start = std::chrono::steady_clock::now();
      if (kernels == Kernels::kGuided) {
        guided::smooth({input, nullptr, output}, kTrialArea, {8, 0.1}, guided, parallel_for);
      } else {
        texture::smooth(input, output, kTrialArea, {30, 8, 4, 0.5}, texture, parallel_for);
      }
      least = std::min(
          least, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
                     .count());
    }
    return least;
  };
  BufferImage expected(kTrialArea, format);
  BufferImage found(kTrialArea, format);
  const Trial trial{
      time(guided::cpu_engine(), texture::cpu_engine(), expected),
      time(*opencl::make_guided_engine(device), *opencl::make_texture_engine(device), found),
      agree(expected, found)};
  release_idle_buffers(device);
  return trial;
}

bool wins(const Trial& trial) {
  return trial.is_right && kLeastGain * trial.on_device < trial.on_processor;
}

template <Kernels kKernels>
bool won_once() {
  static const bool kWins = [] {
    bool result = false;
    guarded(
        [&] {
          result =
              is_gpu(opencl::best_device()) && wins(try_device(kKernels, opencl::best_device()));
        },
        [](const char*) {});
    return result;
  }();
  return kWins;
}

std::string describe_trial(const char* name, Kernels kernels, opencl::Device& device) {
  const Trial trial = try_device(kernels, device);
  return Allocated<char>(g_strdup_printf("%s, 1 MP: %.0f ms on the processor, %.0f ms and %s on "
                                         "the device; Automatic takes the %s\n",
                                         name, trial.on_processor, trial.on_device,
                                         trial.is_right ? "right" : "WRONG",
                                         is_gpu(device) && wins(trial) ? "device" : "processor"))
      .get();
}

}  // namespace

bool gpu_wins(Kernels kernels) noexcept {
  return kernels == Kernels::kGuided ? won_once<Kernels::kGuided>() : won_once<Kernels::kTexture>();
}

char* describe_devices(gboolean with_trial) noexcept {
  GString* text = g_string_new("");
  const int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
  const char* best = hwy::TargetName(targets & -targets);
  g_string_append_printf(text, "Instruction set: %s\nGraphics card switch: %s\nOpenCL device: ",
                         std::string_view(best).starts_with("AVX3") ? "AVX-512" : best,
                         uses_graphics_card() ? "on" : "off");
  guarded(
      [&] {
        opencl::Device& device = opencl::best_device();
        g_string_append_printf(text, "%s (%s)\n", name_of(device).c_str(),
                               is_gpu(device) ? "GPU" : "no GPU");
        if (with_trial != 0) {
          g_string_append_printf(text, "%s",
                                 describe_trial("Guided filter", Kernels::kGuided, device).c_str());
          g_string_append_printf(
              text, "%s", describe_trial("Texture filter", Kernels::kTexture, device).c_str());
        }
      },
      [&](const char* cause) { g_string_append_printf(text, "%s\n", cause); });
  return g_string_free(text, FALSE);
}

}  // namespace edgewise
