// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/alignment.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "base/random.h"
#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"
#include "ops/resample/reduce.h"

namespace edgewise::motion {
namespace {

constexpr int kCoarsestSide = 240;         // pixels; here every place within reach is tried
constexpr int kRadius = 4;                 // of a point's patch, at any size
constexpr int kCellsPerSide = 12;          // each gives its best point
constexpr double kWidestShift = 0.3;       // of the width
constexpr double kTallestShift = 0.05;     // of the longer side: some 3 degrees, or a careless hand
constexpr float kWorstMatch = 0.5F;        // its squared error, over the patches' energy
constexpr float kUniquenessMargin = 0.7F;  // a match's error over that of the best other place
constexpr float kOffRow = 0.7F;            // pixels from the fit, beyond which a match is wrong
constexpr size_t kFewestPoints = 12;
constexpr int kTrials = 200;
// Pixels. Resampling would blur more than so small an error harms.
constexpr float kHarmlessError = 0.35F;

struct Match {
  float x;  // from the middle
  float y;
  float dx;
  float dy;
};

float from_middle(int place, int length) { return static_cast<float>(2 * place - length) / 2; }

// Finest first. They hold only detail, so a difference in exposure does not count.
std::vector<Map> pyramid_of(const Raster& view) {
  std::vector<Map> levels;
  Map grey = product(view.color[view.color.count / 2], view.weight);
  while (true) {
    const Rect area = grey.area();
    const Map soft = blurred(grey, 2);
    levels.push_back(map_of(area, [&](int x, int y) { return grey(x, y) - soft(x, y); }));
    if (std::max(area.width, area.height) <= kCoarsestSide) {
      return levels;
    }
    Map sums({0, 0, area.width / 2, area.height / 2});
    sum_blocks(grey, nullptr, 2, sums.area(), sums);
    grey = map_of(sums.area(), [&](int x, int y) { return sums(x, y) / 4; });
  }
}

// The pixel of the cell whose patch changes most in both directions.
std::pair<int, int> best_corner(const Map& map, const Rect& cell) {
  std::pair best{cell.x, cell.y};
  float most = -1;
  for (int y = cell.y; y < cell.bottom(); y += 2) {
    for (int x = cell.x; x < cell.right(); x += 2) {
      float xx = 0;
      float yy = 0;
      float xy = 0;
      for_each_pixel(Rect{x, y, 1, 1}.grown(2), [&](int i, int j) {
        const float across = map(i + 1, j) - map(i - 1, j);
        const float down = map(i, j + 1) - map(i, j - 1);
        xx += across * across;
        yy += down * down;
        xy += across * down;
      });
      const float strength = (xx * yy - xy * xy) / (xx + yy + kMinWeight);
      best = strength > most ? std::pair{x, y} : best;
      most = std::max(most, strength);
    }
  }
  return best;
}

// Of the patch at (x, y), against those at the places, over the energy of both.
Map errors_at(const Map& from, const Map& to, int x, int y, const Rect& places) {
  Map errors(places, 1, 0);
  std::vector<float> energies(places.width);
  for (int row = places.y; row < places.bottom(); ++row) {
    float* error = errors.row(row);
    std::ranges::fill(energies, kMinWeight);
    for_each_pixel(Rect{0, 0, 1, 1}.grown(kRadius), [&](int i, int j) {
      const float own = from(x + i, y + j);
      const float* other = to.at(places.x + i, row + j);
      for (int k = 0; k < places.width; ++k) {
        error[k] += own * other[k];
        energies[k] += own * own + other[k] * other[k];
      }
    });
    for (int k = 0; k < places.width; ++k) {
      error[k] = 1 - 2 * error[k] / energies[k];
    }
  }
  return errors;
}

std::pair<int, int> least_of(const Map& errors) {
  std::pair best{errors.area().x, errors.area().y};
  for_each_pixel(errors.area(), [&](int x, int y) {
    best = errors(x, y) < errors(best.first, best.second) ? std::pair{x, y} : best;
  });
  return best;
}

bool is_unique(const Map& errors, int x, int y) {
  bool unique = true;
  for_each_pixel(errors.area(), [&](int i, int j) {
    unique = unique && (std::max(std::abs(i - x), std::abs(j - y)) <= 2 ||
                        errors(x, y) < kUniquenessMargin * errors(i, j));
  });
  return unique;
}

// The tip of the parabola through three errors.
float tip(float before, float at, float after) {
  return (before - after) / std::max(2 * (before + after - 2 * at), kMinWeight);
}

std::optional<Match> follow(const std::vector<Map>& left, const std::vector<Map>& right,
                            const Rect& cell) {
  auto [x, y] = best_corner(left.back(), cell);
  const Rect& top = left.back().area();
  const auto across = static_cast<int>(kWidestShift * top.width);
  const auto down = static_cast<int>(kTallestShift * std::max(top.width, top.height)) + 1;
  Rect places{x - across, y - down, 2 * across + 1, 2 * down + 1};
  for (size_t level = left.size() - 1;; --level) {
    const Rect& area = left[level].area();
    places = places.within(area.grown(-kRadius));
    if (places.empty()) {
      return std::nullopt;
    }
    const Map errors = errors_at(left[level], right[level], x, y, places);
    const auto [u, v] = least_of(errors);
    if (errors(u, v) > kWorstMatch || !places.grown(-1).contains(u, v) ||
        (level == left.size() - 1 && !is_unique(errors, u, v))) {
      return std::nullopt;
    }
    if (level == 0) {
      return Match{
          from_middle(x, area.width), from_middle(y, area.height),
          static_cast<float>(u - x) + tip(errors(u - 1, v), errors(u, v), errors(u + 1, v)),
          static_cast<float>(v - y) + tip(errors(u, v - 1), errors(u, v), errors(u, v + 1))};
    }
    x *= 2;
    y *= 2;
    places = Rect{2 * u, 2 * v, 1, 1}.grown(3);
  }
}

// By least squares. A turn moves a point by where it lies in the right view.
Alignment fitted(const std::vector<Match>& matches) {
  const auto mean = [&](const auto& value) {
    double sum = 0;
    for (const Match& match : matches) {
      sum += value(match);
    }
    return sum / static_cast<double>(matches.size());
  };
  const double x = mean([](const Match& m) { return m.x + m.dx; });
  const double y = mean([](const Match& m) { return m.y; });
  const double xx = mean([&](const Match& m) { return (m.x + m.dx - x) * (m.x + m.dx - x); }) + 1;
  const double yy = mean([&](const Match& m) { return (m.y - y) * (m.y - y); }) + 1;
  const double xy = mean([&](const Match& m) { return (m.x + m.dx - x) * (m.y - y); });
  const double xd = mean([&](const Match& m) { return (m.x + m.dx - x) * m.dy; });
  const double yd = mean([&](const Match& m) { return (m.y - y) * m.dy; });
  const double turn = (xd * yy - yd * xy) / (xx * yy - xy * xy);
  const double zoom = (yd * xx - xd * xy) / (xx * yy - xy * xy);
  return {static_cast<float>(mean([](const Match& m) { return m.dy; }) - turn * x - zoom * y),
          static_cast<float>(turn),
          static_cast<float>(zoom),
          {}};
}

std::vector<Match> agreeing(std::vector<Match> matches, const Alignment& a) {
  std::erase_if(matches, [&](const Match& m) {
    return std::abs(a.offset + a.turn * (m.x + m.dx) + a.zoom * m.y - m.dy) > kOffRow;
  });
  return matches;
}

// Cubic, as a softer view would match the sharp one worse.
void resample(const Raster& from, float at_x, float at_y, int x, int y, Raster& to) {
  if (!from.area().contains(static_cast<int>(std::floor(at_x + 0.5F)),
                            static_cast<int>(std::floor(at_y + 0.5F)))) {
    return;
  }
  to.weight(x, y) = interpolate(from.weight, at_x, at_y);
  for (int c = 0; c < from.color.count; ++c) {
    to.color[c](x, y) = interpolate_cubic(from.color[c], at_x, at_y);
  }
}

}  // namespace

Alignment find_alignment(const Raster& left, const Raster& right, const ParallelFor& parallel_for) {
  std::array<std::vector<Map>, 2> levels;
  parallel_for(2, [&](int side) { levels[side] = pyramid_of(side == 0 ? left : right); });
  const Rect inner = levels[0].back().area().grown(-kRadius - 1);
  if (inner.empty()) {
    return {};
  }
  const std::vector<Rect> cells =
      split(inner, divide_up(inner.width, kCellsPerSide), divide_up(inner.height, kCellsPerSide));
  std::vector<std::optional<Match>> found(cells.size());
  parallel_for(static_cast<int>(cells.size()),
               [&](int i) { found[i] = follow(levels[0], levels[1], cells[i]); });
  std::vector<Match> matches;
  for (const std::optional<Match>& match : found) {
    if (match) {
      matches.push_back(*match);
    }
  }
  // RANSAC (Fischler and Bolles, 1981).
  std::vector<Match> most;
  Random random(0);
  for (int trial = 0; trial < kTrials && !matches.empty(); ++trial) {
    const auto any = [&] { return matches[random.below(static_cast<int>(matches.size()))]; };
    std::vector<Match> some = agreeing(matches, fitted({any(), any(), any()}));
    if (some.size() > most.size()) {
      most = std::move(some);
    }
  }
  if (most.size() < std::max(kFewestPoints, matches.size() / 2)) {
    return {};
  }
  Alignment result = fitted(most);
  if (std::abs(result.offset) + std::abs(result.turn) * static_cast<float>(left.area().width) / 4 +
          std::abs(result.zoom) * static_cast<float>(left.area().height) / 4 <
      kHarmlessError) {
    result = {};
  }
  for (const Match& m : most) {
    result.disparities.push_back(result.zoom * m.x - result.turn * m.y - m.dx);
  }
  std::ranges::sort(result.disparities);
  return result;
}

Raster aligned(Raster right, const Alignment& a, int shift, const ParallelFor& parallel_for) {
  if (shift == 0 && a.offset == 0 && a.turn == 0 && a.zoom == 0) {
    return right;
  }
  const Rect area = right.area();
  Raster result(area, right.color.count);
  for_each_band(area, parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      const auto u = from_middle(x - shift, area.width);
      const auto v = from_middle(y, area.height);
      resample(right, static_cast<float>(x - shift) + a.zoom * u - a.turn * v,
               static_cast<float>(y) + a.offset + a.turn * u + a.zoom * v, x, y, result);
    });
  });
  return result;
}

}  // namespace edgewise::motion
