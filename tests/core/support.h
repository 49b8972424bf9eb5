// SPDX-License-Identifier: LGPL-3.0-or-later
// Images in memory, and a way to run a test on each instruction set.
#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <future>
#include <memory>
#include <vector>

#include "base/random.h"
#include "image/host.h"
#include "image/image.h"
#include "image/tiling.h"
#include "reference/color.h"
#include "reference/picture.h"

namespace edgewise::testing {

using reference::Picture;

inline std::shared_ptr<const ColorSpace> srgb() {
  ColorSpace::Matrix matrix{};
  for (int i = 0; i < 9; ++i) {
    matrix[i / 3][i % 3] = static_cast<float>(reference::kSrgbToXyz[i / 3][i % 3]);
  }
  const auto linearize = [](std::span<float> rgb) {
    for (float& value : rgb) {
      value = static_cast<float>(reference::srgb_to_linear(value));
    }
  };
  static const auto kSpace = std::make_shared<const ColorSpace>(linearize, matrix);
  return kSpace;
}

class MemoryImage : public Image {
 public:
  explicit MemoryImage(Picture pixels)
      : Image(pixels.width, pixels.height, {pixels.colors, srgb()}), picture(std::move(pixels)) {}

  void write(const Plane<float>& packed) override {
    for_each_row(packed.area(),
                 [&](int y, double* row, int size) { std::copy_n(packed.row(y), size, row); });
  }

  mutable Picture picture;

 private:
  void fill(Plane<float>& packed) const override {
    for_each_row(packed.area(), [&](int y, const double* row, int size) {
      std::transform(row, row + size, packed.row(y),
                     [](double v) { return static_cast<float>(v); });
      // Whatever follows a row must have no effect.
      std::fill(packed.row(y) + size, packed.row(y) + packed.stride(), NAN);
    });
  }

  void for_each_row(const Rect& area, const std::function<void(int, double*, int)>& visit) const {
    ASSERT_EQ(area.within(bounds()), area);
    for (int y = area.y; y < area.bottom(); ++y) {
      visit(y, picture.at(area.x, y), area.width * (colors() + 1));
    }
  }
};

// Takes the tasks backwards, on three threads.
inline void run_scrambled(const void* /*context*/, int count, const Task& task) {
  std::vector<std::future<void>> threads;
  for (int first = count - 1; first >= std::max(0, count - 3); --first) {
    threads.push_back(std::async(std::launch::async, [first, &task] {
      for (int index = first; index >= 0; index -= 3) {
        task(index);
      }
    }));
  }
  for (std::future<void>& thread : threads) {
    thread.get();
  }
}

// It claims more threads, so that work is cut up as for a large machine.
inline constexpr ParallelFor kScrambled(run_scrambled, 16);

inline Host memory_host(const ParallelFor& parallel_for = kSerial) {
  return {.parallel_for = parallel_for, .new_image = [](const Image& like) {
            return std::make_unique<MemoryImage>(
                Picture(like.bounds().width, like.bounds().height, like.colors()));
          }};
}

// Patches of different colours and amounts of noise, in 8-bit levels.
inline Picture patchwork(int width, int height, int colors, uint32_t seed = 1, int patch = 23) {
  Picture picture(width, height, colors);
  Random noise(seed);
  std::array<double, 20> tones{};
  std::ranges::generate(tones, [&] { return noise.unit(); });
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int kind = ((x + y / 3) / patch + 2 * (y / patch)) % 5;
      for (int c = 0; c < colors; ++c) {
        const double value =
            0.15 + 0.7 * tones[4 * kind + c] + 0.3 * tones[4 * kind + 3] * (noise.unit() - 0.5);
        picture.at(x, y)[c] = std::round(255 * value) / 255;
      }
    }
  }
  return picture;
}

// Makes some pixels transparent and some partly so.
inline Picture with_holes(Picture picture) {
  Random random(3);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      picture.at(x, y)[picture.colors] = std::clamp(2 * random.unit() - 0.3, 0.0, 1.0);
    }
  }
  return picture;
}

inline double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  double largest = a.size() == b.size() ? 0 : HUGE_VAL;
  for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    largest = std::isnan(a[i] - b[i]) ? HUGE_VAL : std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

// Over the colours alone.
inline double decibels(const Picture& a, const Picture& b) {
  double squares = 0;
  for (size_t i = 0; i < a.values.size(); ++i) {
    squares += (a.values[i] - b.values[i]) * (a.values[i] - b.values[i]);
  }
  return -10 * std::log10(squares / (a.width * a.height * a.colors));
}

// The picture that filter(input, output, area) writes, when it is asked for pieces of this size.
template <class Filter>
Picture in_pieces(const Picture& input, const Filter& filter, int width = 1 << 20,
                  int height = 1 << 20) {
  const MemoryImage image(input);
  MemoryImage output(input);
  for (const Rect& piece : split(image.bounds(), width, height)) {
    filter(image, output, piece);
  }
  return output.picture;
}

// Tries the same cases in every run, unless RC_PARAMS asks for others.
template <class Property>
void check_property(const Property& property) {
  static char seeded[] = "RC_PARAMS=seed=1 max_success=40";
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs between tests
  if (std::getenv("RC_PARAMS") == nullptr) {
    putenv(seeded);
  }
  // NOLINTEND(concurrency-mt-unsafe)
  EXPECT_TRUE(rc::check(property));
}

// A number from `lowest` to `highest`, inside a property.
inline int any_between(int lowest, int highest) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(lowest, highest + 1));
}

class OnEveryTarget : public ::testing::TestWithParam<int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

inline auto every_target() { return ::testing::ValuesIn(hwy::SupportedAndGeneratedTargets()); }

inline std::string target_name(const ::testing::TestParamInfo<int64_t>& target) {
  return hwy::TargetName(target.param);
}

}  // namespace edgewise::testing
