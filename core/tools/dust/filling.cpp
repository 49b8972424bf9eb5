// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/filling.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

#include "ops/maps/maps.h"

namespace edgewise::dust {
namespace {

using Color = std::array<float, 3>;
using Step = std::pair<int, int>;

constexpr std::array<Step, 8> kDirections{
    {{1, 0}, {0, 1}, {1, 1}, {1, -1}, {2, 1}, {1, 2}, {2, -1}, {1, -2}}};
constexpr float kSameColor = 0.03F;  // of white; a smaller difference between two ends is grain
constexpr float kOneSided = 1e-3F;   // the weight of a direction that has only one end
constexpr int kGrainSamples = 7;
constexpr float kMostOverCalmGrain = 2;  // a sample over the usual one

template <int kRadius>
float sum_around(const Map& map, Step at) {
  float sum = 0;
  for (int y = at.second - kRadius; y <= at.second + kRadius; ++y) {
    const float* row = map.at(at.first - kRadius, y);
    sum += std::reduce(row, row + 2 * kRadius + 1);
  }
  return sum;
}

template <int kRadius>
float detail_at(const Map& map, Step at) {
  return map(at.first, at.second) -
         sum_around<kRadius>(map, at) / ((2 * kRadius + 1) * (2 * kRadius + 1));
}

class Surroundings {
 public:
  Surroundings(const Raster& pixels, const Map& marks, int width)
      : pixels_(pixels),
        planes_{&pixels.color[0], &pixels.color[pixels.color.count / 2],
                &pixels.color[pixels.color.count - 1]},
        unusable_(map_of(
            pixels.area(),
            [&](int x, int y) { return marks(x, y) + (pixels.weight(x, y) > 0 ? 0.0F : 1.0F); })),
        width_(width) {}

  // None if nothing clean is near.
  [[nodiscard]] std::optional<Color> color_for(int x, int y) const {
    Color sum{};
    float total = 0;
    // Unrolled, each direction's steps are constants, and its ends stay in registers.
#pragma GCC unroll 8
    for (const auto& [dx, dy] : kDirections) {
      const End ahead = end_of(x, y, dx, dy);
      const End behind = end_of(x, y, -dx, -dy);
      const int steps = ahead.steps + behind.steps;
      if (steps == 0) {
        continue;
      }
      const bool has_both = ahead.steps > 0 && behind.steps > 0;
      const float share =
          static_cast<float>(has_both ? behind.steps : ahead.steps) / static_cast<float>(steps);
      float gap = kSameColor;
      for (int c = 0; c < 3; ++c) {
        gap += std::abs(ahead.color[c] - behind.color[c]) * (1.0F / 3);
      }
      const float weight =
          (has_both ? 1 : kOneSided) /
          (static_cast<float>(steps * steps * (dx * dx + dy * dy)) * std::min(gap, 10.0F));
      total += weight;
      for (int c = 0; c < 3; ++c) {
        sum[c] += weight * (behind.color[c] + share * (ahead.color[c] - behind.color[c]));
      }
    }
    if (total == 0) {
      return std::nullopt;
    }
    return Color{sum[0] / total, sum[1] / total, sum[2] / total};
  }

  // The fine detail of a place nearby. Each neighbour of a pixel takes that of the same
  // neighbour there, so the grain keeps its size. An edge has more than most places, and is cut
  // down.
  [[nodiscard]] Color grain_for(int x, int y) const {
    std::array<float, kGrainSamples> sizes{};
    Step first;
    int count = 0;
    // The middle of a wide mark must look farther.
    for (int i = 0; i < kGrainSamples || (count == 0 && i < 2 * kGrainSamples); ++i) {
      const int distance = (i % 2 == 0 ? 1 : -1) * (i < kGrainSamples ? width_ / 2 : width_);
      const auto [dx, dy] = kDirections[i % kGrainSamples];
      if (const Step at{x + distance * dx, y + distance * dy}; is_usable<1>(at)) {
        first = count == 0 ? at : first;
        sizes[count++] = std::abs(detail_at<1>(*planes_[1], at));
      }
    }
    Color grain{};
    if (count > 0) {
      const float own = sizes[0];
      std::nth_element(sizes.begin(), sizes.begin() + count / 2, sizes.begin() + count);
      const float share =
          std::min(kMostOverCalmGrain * sizes[count / 2] / (own + kMinWeight), 1.0F);
      const bool has_room = is_usable<2>(first);
      for (int c = 0; c < pixels_.color.count; ++c) {
        grain[c] = share * (has_room ? detail_at<2>(pixels_.color[c], first)
                                     : detail_at<1>(pixels_.color[c], first));
      }
    }
    return grain;
  }

 private:
  struct End {
    Color color{};
    int steps = 0;  // 0 if there is none
  };

  // The first clean pixels along a direction. For wide marks it takes several, to even out grain.
  [[nodiscard, gnu::always_inline]] End end_of(int x, int y, int dx, int dy) const {
    const int steps = std::abs(dx) == 2 || std::abs(dy) == 2 ? (width_ + 4) / 2 : width_ + 4;
    const int wanted = 1 + width_ / 16;
    // The steps that stay within the pixels.
    const Rect& area = pixels_.area();
    const auto room = [](int place, int step, int first, int end) {
      return step == 0
                 ? std::numeric_limits<int>::max()
                 : (step > 0 ? end - 1 - place : place - first) / (std::abs(step) == 2 ? 2 : 1);
    };
    const int last =
        std::min(room(x, dx, area.x, area.right()), room(y, dy, area.y, area.bottom()));
    const ptrdiff_t offset = dy * unusable_.stride() + dx;
    const float* unusable = unusable_.at(x, y);
    End end;
    int found = 0;
    for (int step = 1; step <= std::min(steps + found, last) && found < wanted; ++step) {
      if (unusable[step * offset] == 0) {
        end.steps = found++ == 0 ? step : end.steps;
        for (int c = 0; c < 3; ++c) {
          end.color[c] += planes_[c]->at(x, y)[step * offset];
        }
      }
    }
    for (int c = 0; c < 3 && found > 1; ++c) {
      end.color[c] /= static_cast<float>(found);
    }
    return end;
  }

  template <int kRadius>
  [[nodiscard]] bool is_usable(Step at) const {
    return pixels_.area().grown(-kRadius).contains(at.first, at.second) &&
           sum_around<kRadius>(unusable_, at) == 0;
  }

  const Raster& pixels_;
  std::array<const Map*, 3> planes_;  // grey is all three
  Map unusable_;                      // above 0 on a mark, and where nothing shows
  int width_;
};

}  // namespace

ColorPlanes filled(const Raster& pixels, const Map& marks, int width, const Rect& area) {
  const Surroundings surroundings(pixels, marks, width);
  ColorPlanes result = pixels.part(area).color;
  for_each_pixel(area, [&](int x, int y) {
    if (const std::optional<Color> color =
            marks(x, y) > 0 ? surroundings.color_for(x, y) : std::nullopt) {
      const Color grain = surroundings.grain_for(x, y);
      for (int c = 0; c < result.count; ++c) {
        result[c](x, y) = (*color)[c] + grain[c];
      }
    }
  });
  return result;
}

}  // namespace edgewise::dust
