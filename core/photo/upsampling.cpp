// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/upsampling/upsampling.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "image/between.h"
#include "ops/maps/maps.h"

namespace edgewise::upsampling {
namespace {

constexpr double kWidestRadius = 64;  // the guide's pixels; the median's cost grows with it

// A bilinear or blocky enlargement of premultiplied pixels, made as it is read.
class Stretched : public ReadOnlyImage {
 public:
  Stretched(const Image& small, const Rect& bounds, bool nearest)
      : ReadOnlyImage(bounds, small.format()), small_(small), nearest_(nearest) {}

 private:
  [[nodiscard]] Between locate(int pixel, int size, int small_size) const {
    Between place(pixel, static_cast<double>(size) / small_size, 0, small_size - 1);
    place.share = nearest_ ? std::round(place.share) : place.share;
    return place;
  }

  // Fills `to` with a row of the small image, at full width.
  void widen(int row, const std::vector<Between>& columns, float* to) const {
    const Rect area = Rect::between(columns.front().before, row, columns.back().after + 1, row + 1);
    Plane<float> packed;
    small_.read(area, packed);
    ColorPlanes color(area, colors());
    Plane<float> weight(area);
    unpack(packed, color, weight);
    premultiply(color, weight, row, row + 1);
    for (const Between& x : columns) {
      for (int c = 0; c <= colors(); ++c) {
        const Plane<float>& from = c < colors() ? color[c] : weight;
        *to++ = from(x.before, row) + (from(x.after, row) - from(x.before, row)) * x.share;
      }
    }
  }

  void fill(Plane<float>& packed) const override {
    const Rect& area = packed.area();
    const int channels = packed.channels();
    std::vector<Between> columns;
    for (int x = area.x; x < area.right(); ++x) {
      columns.push_back(locate(x, bounds().width, small_.bounds().width));
    }
    Plane<float> rows({0, 0, area.width, 2}, channels);
    std::array held{-1, -1};
    const auto wide = [&](int row) {
      if (std::exchange(held[row % 2], row) != row) {
        widen(row, columns, rows.row(row % 2));
      }
      return rows.row(row % 2);
    };
    for (int y = area.y; y < area.bottom(); ++y) {
      const Between down = locate(y, bounds().height, small_.bounds().height);
      const float* upper = wide(down.before);
      const float* lower = wide(down.after);
      float* to = packed.row(y);
      for (int i = 0; i < area.width * channels; ++i) {
        to[i] = upper[i] + (lower[i] - upper[i]) * down.share;
      }
      for (int x = area.x; x < area.right(); ++x) {
        float* pixel = packed.at(x, y);
        for (int c = 0; c < channels - 1 && pixel[channels - 1] < 1; ++c) {
          pixel[c] /= std::max(pixel[channels - 1], kMinWeight);
        }
      }
    }
  }

  const Image& small_;
  bool nearest_;
};

median::Settings filter_for(const Settings& settings, const Rect& small, const Rect& guide) {
  const double ratio = std::max(static_cast<double>(guide.width) / small.width,
                                static_cast<double>(guide.height) / small.height);
  return {settings.method == Method::kMode ? median::Statistic::kMode : median::Statistic::kMedian,
          static_cast<int>(std::clamp(std::round(settings.radius * ratio), 1.0, kWidestRadius)),
          settings.smoothing};
}

}  // namespace

int reach(const Settings& settings, const Rect& small, const Rect& guide) {
  const median::Settings filter = filter_for(settings, small, guide);
  return settings.method == Method::kGuided ? guided::reach({filter.radius})
                                            : median::reach(filter);
}

void enlarge(const guided::Images& images, const Rect& area, const Settings& settings,
             const median::Ranges& ranges, const guided::Engine& engine,
             const ParallelFor& parallel_for) {
  // The median and the mode choose among values, so they are given no made-up ones.
  const Stretched large(images.input, images.guide->bounds(), settings.method != Method::kGuided);
  const median::Settings filter = filter_for(settings, images.input.bounds(), large.bounds());
  const guided::Images joint{large, images.guide, images.output};
  if (settings.method == Method::kGuided) {
    guided::smooth(joint, area, {filter.radius, filter.smoothing}, engine, parallel_for);
  } else {
    median::smooth(joint, area, filter, ranges, parallel_for);
  }
}

}  // namespace edgewise::upsampling
