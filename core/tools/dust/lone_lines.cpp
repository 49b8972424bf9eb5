// SPDX-License-Identifier: LGPL-3.0-or-later
// A line is where the Hessian has one strong eigenvalue, and the picture falls to both sides:
// C. Steger, "An Unbiased Detector of Curvilinear Structures", TPAMI 1998, section 3.
#include "tools/dust/lone_lines.h"

#include <cmath>

#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/labelling/pixel_sets.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::dust {
namespace {

// Lengths are in pixels of the map, and bends are second derivatives.
constexpr double kBlur = 1;
constexpr float kToSide = 2;
constexpr float kLeastFall = 0.4F;  // of the bend; a line has about 1, and an edge none
constexpr float kMostDepth = 2.3F;  // the same at twice the distance
constexpr float kMostStep = 0.6F;
constexpr float kFaintest = 0.003F;  // a bend; such a line differs by about 4 levels
// Times the median bend nearby: for a pixel, and for a whole line.
constexpr float kLeastOverGrain = 2.3F;
constexpr float kLineOverGrain = 3.1F;
// A lawn or a coat has more than this many times the grain of the sheet's calmest share.
constexpr float kBusyGrain = 2;
constexpr double kCalmShare = 0.05;
constexpr int kCellSide = 32;
constexpr double kShortest = 18;
// For each pixel of a line's length. Fewer are specks of grain in a row, and more are a tangle.
constexpr double kLeastPixels = 1;
constexpr double kMostPixels = 5;
constexpr int kOwnReach = 4;  // of a line's own bend
constexpr int kCalmReach = 14;
constexpr float kLikeIt = 0.45F;  // of its bend
// The share of such pixels around a line, and around any one of its places.
constexpr float kMostUnrest = 0.05F;
constexpr float kMostUnrestAtEnd = 0.07F;
constexpr float kLeastKnown = 0.2F;     // of a line; with less, the classifier may have slipped
constexpr float kFaintestPart = 0.33F;  // of its bend
constexpr uint8_t kBeside = 1;          // this bridges a small gap
constexpr uint8_t kOnLine = 2;

struct Bends {
  Map any;    // the stronger eigenvalue's size
  Map depth;  // how far a line of the wanted kind stands out, and else 0
  Map step;   // the share of that by which its two sides differ
};

Bends bends_of(const Map& grey, float sign, const ParallelFor& parallel_for) {
  const Map smooth = blurred(grey, kBlur, parallel_for);
  Bends bends{Map(grey.area(), 1, 0), Map(grey.area(), 1, 0), Map(grey.area(), 1, 0)};
  for_each_band(grey.area().grown(-1), parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      const float across = 2 * smooth(x, y) - smooth(x - 1, y) - smooth(x + 1, y);
      const float down = 2 * smooth(x, y) - smooth(x, y - 1) - smooth(x, y + 1);
      const float twist = (smooth(x + 1, y - 1) + smooth(x - 1, y + 1) - smooth(x - 1, y - 1) -
                           smooth(x + 1, y + 1)) /
                          2;
      const float skew = std::sqrt((across - down) * (across - down) + twist * twist);
      const float bend = (std::abs(across + down) + skew) / 2;
      bends.any(x, y) = bend;
      if (bend < kFaintest || sign * (across + down) <= 0) {
        return;
      }
      const std::complex<float> side = kToSide * std::sqrt(std::complex(across - down, twist) *
                                                           (sign / std::max(skew, kMinWeight)));
      const auto fall = [&](std::complex<float> to) {
        return sign * (smooth(x, y) - interpolate(smooth, static_cast<float>(x) + to.real(),
                                                  static_cast<float>(y) + to.imag()));
      };
      if (std::min(fall(side), fall(-side)) > kLeastFall * bend) {
        const float one = fall(2.0F * side);
        const float other = fall(-2.0F * side);
        bends.depth(x, y) = std::max((one + other) / 2, kMinWeight);
        bends.step(x, y) = std::abs(one - other) / bends.depth(x, y);
      }
    });
  });
  return bends;
}

Map grain_of(const Map& bends) {
  constexpr int kStep = 4;
  return map_of(reduced(bends.area(), kCellSide), [&](int x, int y) {
    const Rect cell = under({x, y, 1, 1}, kCellSide).within(bends.area());
    std::vector<float> values;
    for (int j = cell.y; j < cell.bottom(); j += kStep) {
      for (int i = cell.x; i < cell.right(); i += kStep) {
        values.push_back(bends(i, j));
      }
    }
    return quantile(std::move(values), 0.5);
  });
}

// A mark, with only the pixels along its middle.
struct Line {
  Mark mark;
  float bend = 0;
  float grain = 0;
};

float median_at(std::span<const Point> pixels, const auto& value) {
  std::vector<float> values;
  for (const auto& [x, y] : pixels) {
    values.push_back(value(x, y));
  }
  return quantile(std::move(values), 0.5);
}

// A post or a dark fold is wide, and the rim of a thing has other tones on its two sides.
bool may_lie_on_picture(const Line& line, const Bends& bends) {
  return median_at(line.mark.pixels, bends.depth) < kMostDepth * line.bend &&
         median_at(line.mark.pixels, bends.step) < kMostStep;
}

std::vector<Line> lines_in(const Bends& bends) {
  const Rect area = bends.any.area();
  const Map grain = grain_of(bends.any);
  const auto grain_at = [&](int x, int y) { return grain(x / kCellSide, y / kCellSide); };
  const float busy_grain = std::max(kFaintest, kBusyGrain * quantile(values_of(grain), kCalmShare));
  Scores ridges(area, 1, 0);
  for_each_pixel(area.grown(-1), [&](int x, int y) {
    if (bends.depth(x, y) > 0 && bends.any(x, y) > kLeastOverGrain * grain_at(x, y)) {
      for_each_pixel(Rect{x, y, 1, 1}.grown(1),
                     [&](int i, int j) { ridges(i, j) = std::max(ridges(i, j), kBeside); });
      ridges(x, y) = kOnLine;
    }
  });
  std::vector<Line> lines;
  for (Mark& mark : marks_of(ridges, kOnLine)) {
    std::erase_if(mark.pixels, [&](Point at) { return ridges(at.first, at.second) != kOnLine; });
    const double pixels = static_cast<double>(mark.pixels.size()) / mark.length;
    if (mark.length < kShortest || pixels < kLeastPixels || pixels > kMostPixels) {
      continue;
    }
    const float bend = median_at(mark.pixels, bends.any);
    const float usual = median_at(mark.pixels, grain_at);
    Line line{std::move(mark), bend, usual};
    if (bend > kLineOverGrain * usual && usual < busy_grain && may_lie_on_picture(line, bends)) {
      lines.push_back(std::move(line));
    }
  }
  return lines;
}

// For places along the line, the share of the pixels around that are of its like, and no dust.
std::vector<float> unrest_along(const Line& line, const Map& bends, const Map& near_dust) {
  constexpr size_t kStep = 4;
  const std::vector<Point>& pixels = line.mark.pixels;
  Plane<uint8_t> is_own(labelling::box_of(pixels).grown(kCalmReach), 1, 0);
  for (const auto& [x, y] : pixels) {
    for_each_pixel(Rect{x, y, 1, 1}.grown(kOwnReach), [&](int i, int j) { is_own(i, j) = 1; });
  }
  const float like = std::max(kLikeIt * line.bend, kLeastOverGrain * line.grain);
  std::vector<float> shares;
  for (size_t k = 0; k < pixels.size(); k += kStep) {
    float busy = 0;
    float all = kMinWeight;
    for_each_pixel(
        Rect{pixels[k].first, pixels[k].second, 1, 1}.grown(kCalmReach).within(bends.area()),
        [&](int x, int y) {
          if (is_own(x, y) == 0 && near_dust(x, y) == 0) {
            all += 1;
            busy += bends(x, y) > like ? 1 : 0;
          }
        });
    shares.push_back(busy / all);
  }
  return shares;
}

// As an underline, a seam between boards or the horizon is.
bool is_ruled(const Mark& mark) {
  constexpr double kLevel = 0.03;  // a sine
  constexpr double kWidest = 6;
  return mark.length < kWidest * mark.elongation &&
         std::min(std::abs(mark.axis.real()), std::abs(mark.axis.imag())) < kLevel;
}

}  // namespace

std::vector<Mark> add_lone_lines(const Map& grey, const Map& dust, Polarity polarity, uint8_t score,
                                 Scores& scores, const ParallelFor& parallel_for) {
  const Bends bends = bends_of(grey, polarity == Polarity::kLight ? 1 : -1, parallel_for);
  const std::vector<Line> lines = lines_in(bends);
  const Map near_dust = dilated(dust, kOwnReach - 1);
  std::vector<Mark> marks;
  std::ranges::transform(lines, std::back_inserter(marks), &Line::mark);
  find_whiskers(marks, grey.area());
  std::vector<Mark> pieces;
  for (size_t i = 0; i < lines.size(); ++i) {
    Mark& mark = marks[i];
    std::vector<Point> known;
    std::ranges::copy_if(mark.pixels, std::back_inserter(known),
                         [&](Point at) { return dust(at.first, at.second) > 0; });
    const bool is_begun =
        static_cast<float>(known.size()) > kLeastKnown * static_cast<float>(mark.pixels.size());
    const std::vector<float> unrest = unrest_along(lines[i], bends.any, near_dust);
    const bool is_calm = mean_of(unrest) < kMostUnrest;
    const bool is_lone =
        !mark.is_picture && !is_ruled(mark) && std::ranges::max(unrest) < kMostUnrestAtEnd;
    if (is_calm && (is_lone || is_begun)) {
      // What is far fainter is a seam or a hair that it crosses.
      const float least = kFaintestPart * (is_begun ? median_at(known, bends.any) : lines[i].bend);
      for (const auto& [x, y] : mark.pixels) {
        scores(x, y) = std::max(scores(x, y), bends.any(x, y) > least ? score : uint8_t{0});
      }
    }
    if (is_calm && !is_ruled(mark)) {
      pieces.push_back(std::move(mark));
    }
  }
  return pieces;
}

}  // namespace edgewise::dust
