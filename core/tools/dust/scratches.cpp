// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/scratches.h"

#include <cmath>

#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::dust {
namespace {

using Place = std::complex<double>;

// Lengths are in pixels of the map.
constexpr double kShortestPiece = 25;
constexpr double kLeastElongation = 10;
constexpr double kHalfWidth = 2.5;
constexpr int kStride = 6;
constexpr int kLookAhead = 24;
constexpr int kLongestGap = 60;            // as across a white shirt
constexpr float kFaintest = 0.22F;         // of the piece's contrast
constexpr double kShortestScratch = 0.25;  // of the shorter side; a whisker is shorter, or bends
constexpr double kMostBend = 0.035;        // of its length
constexpr Place kAcross(0, 1);

class Tracer {
 public:
  Tracer(const Map& grey, float sign) : grey_(grey), sign_(sign) {}

  // How far a line along `way` stands out from both of its sides.
  [[nodiscard]] float ridge(Place at, Place way) const {
    const Place side = kHalfWidth * way * kAcross;
    return std::max(value(at) - std::max(value(at + side), value(at - side)), 0.0F);
  }

  // The mean of that ahead, with each place counted up to `most`.
  [[nodiscard]] float ahead(Place at, Place way, int length, float most) const {
    float sum = 0;
    for (int i = 0; i < length; ++i) {
      sum += std::min(ridge(at + 1.0 * i * way, way), most);
    }
    return sum / static_cast<float>(length);
  }

  // Its places, a pixel apart, up to the last one where it shows.
  [[nodiscard]] std::vector<Place> follow(Place at, Place way, float contrast) const {
    std::vector<Place> path;
    size_t shown = 0;
    const size_t longest = grey_.area().width + grey_.area().height;
    while (path.size() < std::min(shown + kLongestGap, longest) &&
           grey_.area().contains(static_cast<int>(at.real()), static_cast<int>(at.imag()))) {
      float best = kFaintest * contrast;
      std::pair<double, double> step;  // aside, and the turn
      for (const double aside : {0.0, -0.3, 0.3, -0.7, 0.7}) {
        for (const double turn : {0.0, -0.03, 0.03}) {
          if (const float own = ahead(at + aside * way * kAcross, way * std::polar(1.0, turn),
                                      kLookAhead, contrast);
              own > best) {
            best = own;
            step = {aside, turn};
          }
        }
      }
      at += step.first * way * kAcross;
      way *= std::polar(1.0, step.second / 4 + step.first / kLookAhead / 2);
      // Fur has a little of a line everywhere.
      const auto beside = [&](double aside) {
        return ahead(at + aside * way * kAcross, way, kLookAhead, contrast);
      };
      const bool shows =
          best > kFaintest * contrast + beside(-2 * kHalfWidth) + beside(2 * kHalfWidth) &&
          ahead(at, way, kStride, contrast) > kFaintest * contrast;
      for (int i = 0; i < kStride; ++i, at += way) {
        path.push_back(at);
      }
      shown = shows ? path.size() : shown;
    }
    path.resize(shown);
    return path;
  }

  [[nodiscard]] float value(Place at) const {
    return sign_ * interpolate(grey_, static_cast<float>(at.real()), static_cast<float>(at.imag()));
  }

 private:
  const Map& grey_;
  float sign_;
};

// Planks and railings are long and straight too, but have their like beside them.
bool is_scratch(std::span<const Place> path, const Tracer& tracer, const Rect& area) {
  constexpr int kFarthestNeighbour = 60;
  constexpr float kLeastEven = 0.3F;  // its faint quarter over its middle; a whisker tapers
  constexpr float kLikeIt = 0.4F;
  const double length = path.empty() ? 0 : std::abs(path.back() - path.front());
  if (length <= kShortestScratch * std::min(area.width, area.height)) {
    return false;
  }
  const Place way = (path.back() - path.front()) / length;
  if (std::ranges::any_of(path, [&](Place at) {
        return std::abs(((at - path.front()) / way).imag()) > kMostBend * length;
      })) {
    return false;
  }
  const auto contrast_at = [&](double aside, double share) {
    std::vector<float> values;
    for (size_t i = 0; i < path.size(); i += 2) {
      values.push_back(tracer.ridge(path[i] + aside * way * kAcross, way));
    }
    return quantile(std::move(values), share);
  };
  const float own = contrast_at(0, 0.5);
  if (contrast_at(0, 0.25) < kLeastEven * own) {
    return false;
  }
  for (int aside = 4; aside <= kFarthestNeighbour; ++aside) {
    if (std::max(contrast_at(aside, 0.7), contrast_at(-aside, 0.7)) >= kLikeIt * own) {
      return false;
    }
  }
  return true;
}

}  // namespace

void trace_scratches(std::span<const Mark> marks, double scale, const Map& grey, uint8_t score,
                     Scores& scores) {
  Plane<uint8_t> traced(grey.area(), 1, 0);
  const auto pixel_at = [&](Place at) {
    return Point{std::clamp(static_cast<int>(std::lround(at.real())), 0, grey.area().width - 1),
                 std::clamp(static_cast<int>(std::lround(at.imag())), 0, grey.area().height - 1)};
  };
  for (const Mark& mark : marks) {
    const Place middle = (mark.centre + Place(0.5, 0.5)) / scale - Place(0.5, 0.5);
    if (const auto [x, y] = pixel_at(middle); mark.length < kShortestPiece * scale ||
                                              mark.elongation < kLeastElongation ||
                                              traced(x, y) > 0) {
      continue;
    }
    const auto contrast_as = [&](float sign) {
      return Tracer(grey, sign)
          .ahead(middle - kLookAhead / 2.0 * mark.axis, mark.axis, kLookAhead, 1);
    };
    const float sign = contrast_as(1) > contrast_as(-1) ? 1 : -1;
    const Tracer tracer(grey, sign);
    std::vector<Place> path = tracer.follow(middle, -mark.axis, contrast_as(sign));
    std::ranges::reverse(path);
    std::ranges::copy(tracer.follow(middle, mark.axis, contrast_as(sign)),
                      std::back_inserter(path));
    if (!is_scratch(path, tracer, grey.area())) {
      continue;
    }
    for (const Place at : path) {
      for (const double aside : {-0.4, 0.4}) {
        const auto [x, y] = pixel_at(at + aside * mark.axis * kAcross);
        traced(x, y) = 1;
        scores(x, y) = std::max(scores(x, y), score);
      }
    }
  }
}

}  // namespace edgewise::dust
