// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/flow.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "filters/cost_volume/cost_volume.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/interpolate.h"
#include "ops/resample/reduce.h"
#include "tools/motion/hidden_flow.h"
#include "tools/motion/matching.h"
#include "tools/motion/variational.h"

namespace edgewise::motion {
namespace {

using Offset = std::pair<int, int>;

constexpr int64_t kWorkingPixels = 1'600'000;
constexpr int kSearchRadius = 6;  // at the smallest size, if the image allows that size
constexpr int kLongestSearch = 16;
constexpr int kSmallestSide = 24;
constexpr int kMostPixelsAtOnce = 20'000;  // on a larger picture, a guess from a smaller saves time

// Pixels around which costs are pooled. A neighbour's motion is already nearly right, and needs
// more evidence to be told from a pixel's own.
constexpr int kPoolingRadius = 5;
constexpr int kNeighborPoolingRadius = 7;
constexpr float kSmoothing = 0.02F;  // of white: a fainter edge is taken for noise, not an outline

// Tries every whole motion. The shortest come first, and so win where there is nothing to see.
Flow search(const Raster& from, const Raster& to, int radius, const ParallelFor& parallel_for) {
  std::vector<Offset> motions;
  for_each_pixel(Rect{0, 0, 1, 1}.grown(radius),
                 [&](int dx, int dy) { motions.emplace_back(dx, dy); });
  std::ranges::stable_sort(motions, {},
                           [](const Offset& m) { return std::hypot(m.first, m.second); });
  const Features own(from, 0);
  const Features other(to, radius);
  CostVolume volume(from, kPoolingRadius, kSmoothing, parallel_for);
  for (int label = 0; label < std::ssize(motions); ++label) {
    volume.add(label, matching_costs(own, other, motions[label].first, motions[label].second,
                                     parallel_for));
  }
  const auto won = [&](int x, int y) { return motions[volume.winners()(x, y)]; };
  return {map_of(from.area(), [&](int x, int y) { return won(x, y).first; }),
          map_of(from.area(), [&](int x, int y) { return won(x, y).second; })};
}

// Each pixel may take the motion of a neighbour. That brings back the edges that a smaller size
// has blurred.
Flow try_neighbors(const Raster& from, const Raster& to, const Flow& flow,
                   const ParallelFor& parallel_for) {
  constexpr std::array<Offset, 9> kNeighbors{
      {{0, 0}, {3, 0}, {-3, 0}, {0, 3}, {0, -3}, {9, 9}, {-9, 9}, {9, -9}, {-9, -9}}};
  const Rect& area = from.area();
  const Features own(from, 0);
  const Features other(to, 0);
  CostVolume volume(from, kNeighborPoolingRadius, kSmoothing, parallel_for);
  Flow moved{Map(area, 1, 0), Map(area, 1, 0)};
  for (int label = 0; label < std::ssize(kNeighbors); ++label) {
    for (int i = 0; i < 2 * area.height; ++i) {
      read_clamped(flow[i % 2], area, kNeighbors[label].first, i / 2 + kNeighbors[label].second,
                   area.width, moved[i % 2].row(i / 2));
    }
    volume.add(label, matching_costs(own, other, moved[0], moved[1], parallel_for));
  }
  for_each_pixel(area, [&](int x, int y) {
    const auto [dx, dy] = kNeighbors[volume.winners()(x, y)];
    for (int c = 0; c < 2; ++c) {
      moved[c](x, y) =
          flow[c](std::clamp(x + dx, 0, area.width - 1), std::clamp(y + dy, 0, area.height - 1));
    }
  });
  return moved;
}

void scale(Flow& flow, float factor) {
  for (Map& map : flow) {
    for_each_pixel(map.area(), [&](int x, int y) { map(x, y) *= factor; });
  }
}

// The flow there, and if `both_ways` the flow back. Each then shows where the other is a guess. At
// the full size nothing more comes of the flow back, and it is left rough.
std::vector<Flow> from_coarse_to_fine(const Raster& from, const Raster& to, int max_motion,
                                      bool both_ways, const Host& host, bool is_full_size = true) {
  const Rect& area = from.area();
  const std::array frames{&from, &to};
  const bool can_halve = std::min(area.width, area.height) >= 2 * kSmallestSide;
  const bool halves =
      can_halve && (max_motion > kSearchRadius || area.pixels() > kMostPixelsAtOnce);
  std::vector<Flow> flows(both_ways ? 2 : 1);
  if (halves) {
    Host smaller = host;
    smaller.progress = [&](double fraction) { host.progress(fraction / 3); };
    flows = from_coarse_to_fine(halved(from), halved(to), divide_up(max_motion, 2), both_ways,
                                smaller, false);
  }
  for (size_t way = 0; way < flows.size(); ++way) {
    Flow& flow = flows[way];
    const Raster& own = *frames[way];
    const Raster& other = *frames[1 - way];
    if (halves) {
      scale(flow, 2);
      flow = try_neighbors(own, other, {enlarged(flow[0], area, 2), enlarged(flow[1], area, 2)},
                           host.parallel_for);
    } else {
      flow = search(own, other, std::min({max_motion, kLongestSearch, from.longer_side() / 2}),
                    host.parallel_for);
    }
  }
  host.progress(0.6);
  const int ways = is_full_size ? 1 : static_cast<int>(flows.size());
  if (both_ways && halves) {
    std::array<Map, 2> hidden;
    host.parallel_for(ways,
                      [&](int way) { hidden[way] = find_hidden(flows[way], flows[1 - way]); });
    host.parallel_for(ways, [&](int way) { fill_hidden(*frames[way], hidden[way], flows[way]); });
  }
  for (int way = 0; way < ways; ++way) {
    refine_flow(*frames[way], *frames[1 - way], flows[way], host.parallel_for);
  }
  host.progress(1);
  return flows;
}

}  // namespace

Flow find_flow(const Raster& from, const Raster& to, int max_motion, const Host& host) {
  return std::move(from_coarse_to_fine(from, to, max_motion, false, host)[0]);
}

Flow chained(const Flow& first, const Flow& second) {
  const auto component = [&](int c) {
    return map_of(first[c].area(), [&](int x, int y) {
      return first[c](x, y) + interpolate(second[c], static_cast<float>(x) + first[0](x, y),
                                          static_cast<float>(y) + first[1](x, y));
    });
  };
  return {component(0), component(1)};
}

Upsampler find_flow(const Image& from, const Image& to, int max_motion, const Host& host) {
  const int factor = reduction_for(from.bounds(), kWorkingPixels);
  Raster first = read_reduced(from, factor, host.parallel_for);
  Flow flow = std::move(from_coarse_to_fine(first, read_reduced(to, factor, host.parallel_for),
                                            divide_up(max_motion, factor), true, host)[0]);
  scale(flow, static_cast<float>(factor));
  return {std::move(first),
          {std::make_move_iterator(flow.begin()), std::make_move_iterator(flow.end())}};
}

}  // namespace edgewise::motion
