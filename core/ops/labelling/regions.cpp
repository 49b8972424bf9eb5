// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/labelling/regions.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <numbers>
#include <utility>

#include "ops/maps/maps.h"

namespace edgewise::labelling {
namespace {

// Lowers the distances in row y by steps from the row `dy` away, and `dx` to the side.
void step_from_row(int y, int dx, int dy, const Map& step_cost, std::span<const Map> features,
                   Map& distance) {
  const int first = std::max(0, -dx);
  const int count = distance.area().width - std::abs(dx);
  const float length = dx == 0 ? 1 : std::numbers::sqrt2_v<float>;
  Map costs({0, 0, count, 1});
  float* cost = costs.row(0);
  std::transform(step_cost.at(first, y), step_cost.at(first + count, y),
                 distance.at(first + dx, y + dy), cost,
                 [=](float own, float before) { return before + length * own; });
  for (const Map& feature : features) {
    const float* here = feature.at(first, y);
    const float* there = feature.at(first + dx, y + dy);
    for (int i = 0; i < count; ++i) {
      cost[i] += (here[i] - there[i]) * (here[i] - there[i]);
    }
  }
  std::transform(cost, cost + count, distance.at(first, y), distance.at(first, y),
                 [](float a, float b) { return a < b ? a : b; });
}

// `changes` holds what it costs to step between a pixel and the next.
void step_along_row(const float* step_cost, const float* changes, int width, float* distance) {
  for (int x = 1; x < width; ++x) {
    distance[x] = std::min(distance[x], distance[x - 1] + (step_cost[x] + changes[x - 1]));
  }
  for (int x = width - 2; x >= 0; --x) {
    distance[x] = std::min(distance[x], distance[x + 1] + (step_cost[x] + changes[x]));
  }
}

template <class Value>
void for_each_connected(const Plane<Value>& map, Value tolerance, const PixelsVisitor& visit) {
  Plane<int32_t> is_open(map.area().grown(1), 1, 0);
  for (int y = 0; y < map.area().height; ++y) {
    std::fill_n(is_open.at(0, y), map.area().width, 1);
  }
  std::vector<Point> pixels;
  for_each_pixel(map.area(), [&](int first_x, int first_y) {
    if (std::exchange(is_open(first_x, first_y), 0) == 0) {
      return;
    }
    pixels = {{first_x, first_y}};
    for (size_t next = 0; next < pixels.size(); ++next) {
      const auto [x, y] = pixels[next];
      for (const auto& [i, j] : {Point{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
        if (is_open(i, j) != 0 && std::abs(map(i, j) - map(x, y)) <= tolerance) {
          is_open(i, j) = 0;
          pixels.emplace_back(i, j);
        }
      }
    }
    visit(pixels);
  });
}

template <class Value>
void for_each_above(const Plane<Value>& map, Value level, const PixelsVisitor& visit) {
  Plane<uint8_t> is_open(map.area().grown(1), 1, 0);
  const Rect area = map.area();
  for (int y = area.y; y < area.bottom(); ++y) {
    std::transform(map.row(y), map.row(y) + area.width, is_open.at(area.x, y),
                   [level](Value value) -> uint8_t { return value > level ? 1 : 0; });
  }
  std::vector<Point> pixels;
  const auto take = [&](int x, int y) {
    if (is_open(x, y) != 0) {
      is_open(x, y) = 0;
      pixels.emplace_back(x, y);
    }
  };
  for (int y = area.y; y < area.bottom(); ++y) {
    const uint8_t* first = is_open.at(area.x, y);
    // Most maps are nearly empty, and memchr() passes over that many times as fast as a loop.
    while (const auto* found = static_cast<const uint8_t*>(
               std::memchr(first, 1, is_open.at(area.right(), y) - first))) {
      take(area.x + static_cast<int>(found - is_open.at(area.x, y)), y);
      for (size_t next = 0; next < pixels.size();) {
        const auto [column, row] = pixels[next++];
        for_each_pixel(Rect{column, row, 1, 1}.grown(1), take);
      }
      visit(pixels);
      pixels.clear();
      first = found;
    }
  }
}

}  // namespace

Map geodesic_distance(const Map& start, const Map& step_cost, std::span<const Map> features) {
  const Rect& area = start.area();
  Map distance = map_of(area, [&](int x, int y) { return start(x, y) > 0 ? 0 : kUnreachable; });
  Map changes(area, 1, 0);
  for (const Map& feature : features) {
    for_each_pixel({0, 0, area.width - 1, area.height}, [&](int x, int y) {
      changes(x, y) += (feature(x + 1, y) - feature(x, y)) * (feature(x + 1, y) - feature(x, y));
    });
  }
  for (const int behind : {-1, 1, -1}) {
    for (int i = 0; i < area.height; ++i) {
      const int y = behind < 0 ? i : area.height - 1 - i;
      for (int dx = -1; dx <= 1 && i > 0; ++dx) {
        step_from_row(y, dx, behind, step_cost, features, distance);
      }
      step_along_row(step_cost.row(y), changes.row(y), area.width, distance.row(y));
    }
  }
  return distance;
}

Map distance_from(const Map& start) {
  return geodesic_distance(start, Map(start.area(), 1, 1), {});
}

void for_each_region(const Labels& labels,
                     const std::function<void(const std::vector<Point>&, Label)>& visit) {
  for_each_connected(labels, 0, [&](const std::vector<Point>& pixels) {
    visit(pixels, labels(pixels[0].first, pixels[0].second));
  });
}

void for_each_surface(const Map& map, float tolerance, const PixelsVisitor& visit) {
  for_each_connected(map, tolerance, visit);
}

void for_each_blob(const Map& map, float level, const PixelsVisitor& visit) {
  for_each_above(map, level, visit);
}

void for_each_blob(const Plane<uint8_t>& map, uint8_t level, const PixelsVisitor& visit) {
  for_each_above(map, level, visit);
}

}  // namespace edgewise::labelling
