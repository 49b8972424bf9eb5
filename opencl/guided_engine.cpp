// SPDX-License-Identifier: LGPL-3.0-or-later
#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.h"
#include "kernel_sources.h"
#include "opencl/device_planes.h"
#include "opencl/engines.h"

namespace edgewise::opencl {
namespace {

using guided::Guide;
using guided::Output;

enum Stage : uint8_t { kMeasureGuide, kFitItself, kFitInput, kAverageFits, kApplyFits };

// Where the planes start. A guide that filters itself has nine fits and nothing after them.
enum Slot : uint8_t {
  kWeight = 0,
  kInverseTotal = 1,
  kGuide = 2,
  kFits = 5,
  kInput = 9,
  kStatistics = 10,
  kSlotsForItself = 14,
  kSlots = 19,
};

constexpr size_t kPixelsPerGroup = 256;

class DeviceGuide : public guided::PreparedGuide {
 public:
  DeviceGuide(Device& device, const Guide& guide, int slots)
      : device_(device),
        guide_(guide),
        channels_(static_cast<int>(guide.channels.size())),
        known_(guide.weight.area()),
        windows_(guide.area.grown(guide.radius).within(known_)),
        planes_(device, guide.weight, slots) {
    planes_.upload(kWeight, {&guide.weight, 1});
    planes_.upload(kGuide, guide.channels);
  }

  void prepare() { run_stage(kMeasureGuide, 1, guide_terms(), windows_); }

  void filter(const Plane<float>& input, Output output, std::span<Plane<float>> planes) override {
    planes_.upload(kInput, {&input, 1});
    run_stage(kFitInput, 1, channels_ + 1, windows_);
    finish(1, output, planes);
  }

  void filter_itself(Output output, std::span<Plane<float>> planes) {
    run_stage(kFitItself, channels_, guide_terms(), windows_);
    finish(channels_, output, planes);
  }

 private:
  [[nodiscard]] int guide_terms() const { return 1 + channels_ + guided::triangle_size(channels_); }

  void finish(int outputs, Output output, std::span<Plane<float>> planes) {
    run_stage(output == Output::kFits ? kAverageFits : kApplyFits, outputs,
              guided::fit_count(channels_, outputs), guide_.area);
    planes_.download(kFits, guide_.area, planes);
  }

  [[nodiscard]] Program program(Stage stage, int outputs) const {
    return {{sources::kGuided, sources::kBoxSums},
            {{"STAGE", stage},
             {"CHANNELS", channels_},
             {"OUTPUTS", outputs},
             {"MEASURE_GUIDE", kMeasureGuide},
             {"FIT_ITSELF", kFitItself},
             {"FIT_INPUT", kFitInput},
             {"AVERAGE_FITS", kAverageFits},
             {"WEIGHT", kWeight},
             {"INVERSE_TOTAL", kInverseTotal},
             {"GUIDE", kGuide},
             {"FITS", kFits},
             {"INPUT", kInput},
             {"STATISTICS", kStatistics}}};
  }

  void run_stage(Stage stage, int outputs, int terms, const Rect& wanted) {
    const Rect area = whole_vectors(wanted, known_);
    const size_t lanes = device_.info().lanes;
    const int radius = guide_.radius;
    const int length = 2 * radius + 1;
    const int margin = round_up(radius, kMaxLanes);
    const int stride = area.width + 2 * margin + kMaxLanes;
    const DeviceMemory columns(device_, static_cast<size_t>(stride) * terms * area.height);
    const auto group_size = [&](const Kernel& kernel) {
      return std::min(kPixelsPerGroup / lanes, std::bit_floor(kernel.max_group_size));
    };

    const Kernel& sum_columns = device_.kernel(program(stage, outputs), "sum_columns");
    planes_.watch(device_.launch(
        sum_columns, {stride / lanes, static_cast<size_t>(divide_up(area.height, length))},
        {group_size(sum_columns), 1},
        {planes_.buffer(), planes_.layout(), cl_int2{{known_.width, known_.height}},
         planes_.bounds(area), radius, columns.get(), stride, margin}));

    const Kernel& sum_rows = device_.kernel(program(stage, outputs), "sum_rows");
    const int run = static_cast<int>(std::sqrt(length));
    size_t group = group_size(sum_rows);
    const auto span = [&] { return static_cast<int>(group * lanes) + round_up(length, kMaxLanes); };
    while (sizeof(float) * terms * span() > sum_rows.free_local_bytes) {
      group /= 2;
      if (group == 0) {
        throw Error(translatable("The device is too small for these settings."));
      }
    }
    planes_.watch(device_.launch(
        sum_rows, {area.width / lanes, static_cast<size_t>(area.height)}, {group, 1},
        {planes_.buffer(), planes_.layout(), planes_.bounds(area), radius, columns.get(), stride,
         margin, run, Argument::local_floats(static_cast<size_t>(terms) * span()), span(),
         cl_float2{{guide_.epsilon, guided::kVarianceNoise}}}));
  }

  Device& device_;
  Guide guide_;
  int channels_;
  Rect known_;
  Rect windows_;
  DevicePlanes planes_;
};

class GuidedEngine : public guided::Engine {
 public:
  explicit GuidedEngine(Device& device) : device_(device) {}

  [[nodiscard]] BlockLimits limits() const override {
    return DevicePlanes::limits(device_, kSlots);
  }

  [[nodiscard]] std::unique_ptr<guided::PreparedGuide> prepare(
      const Guide& guide, const ParallelFor& /*parallel_for*/) const override {
    auto prepared = std::make_unique<DeviceGuide>(device_, guide, kSlots);
    prepared->prepare();
    return prepared;
  }

  void filter_itself(const Guide& guide, Output output, std::span<Plane<float>> planes,
                     const ParallelFor& /*parallel_for*/) const override {
    DeviceGuide(device_, guide, kSlotsForItself).filter_itself(output, planes);
  }

 private:
  Device& device_;
};

}  // namespace

std::unique_ptr<guided::Engine> make_guided_engine(Device& device) {
  return std::make_unique<GuidedEngine>(device);
}

}  // namespace edgewise::opencl
