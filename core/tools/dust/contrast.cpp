// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/contrast.h"

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"
#include "ops/resample/tents.h"

namespace edgewise::dust {
namespace {

// Lengths are in pixels, and contrasts are parts of white.
constexpr std::array kRadii{2.2, 3.6, 5.4, 8.5};
constexpr int kMeanSpacing = 4;
constexpr std::array kContextSpacings{6, 14};
constexpr float kLeastTopHat = 0.06F;
constexpr float kLeastOverMean = 0.025F;
constexpr float kFarthestValue = 4;  // brighter is no different for telling dust

// Those near the rim lack a part of their windows, and are never used.
Map tent_means(const Map& map, int spacing) {
  Map sums = tent_sums(map, spacing, nodes_over(map.area(), spacing));
  const float share = 1.0F / static_cast<float>(spacing * spacing);
  for_each_pixel(sums.area(), [&](int x, int y) { sums(x, y) *= share; });
  return sums;
}

const std::array<std::array<Point, kRays>, kRadii.size()>& ring_offsets() {
  static const auto kOffsets = [] {
    std::array<std::array<Point, kRays>, kRadii.size()> offsets;
    for_each_pixel({0, 0, kRays, kRadii.size()},
                   [&](int ray, int ring) { offsets[ring][ray] = along_ray(ray, kRadii[ring]); });
    return offsets;
  }();
  return kOffsets;
}

// Of values from 0 to 1, in the steps of 8 bits.
class Histogram {
 public:
  void add(float value) {
    ++counts_[step_of(value)];
    ++total_;
  }

  [[nodiscard]] float quantile(float share) const {
    int step = 0;
    for (int left = static_cast<int>(share * static_cast<float>(total_));
         step < kTop && left >= counts_[step]; ++step) {
      left -= counts_[step];
    }
    return static_cast<float>(step) / kTop;
  }

  [[nodiscard]] float share_between(float least, float most) const {
    return static_cast<float>(
               std::reduce(counts_.begin() + step_of(least), counts_.begin() + step_of(most) + 1)) /
           static_cast<float>(std::max(total_, 1));
  }

 private:
  static constexpr int kTop = 255;
  static int step_of(float value) {
    return std::min(static_cast<int>((kTop + 1) * std::max(0.0F, value)), kTop);
  }

  std::array<int, kTop + 1> counts_{};
  int total_ = 0;
};

// The maps lie this far to the right and down, so that no coordinate is negative.
constexpr int kShift = 84;

}  // namespace

Point along_ray(int ray, double distance) {
  const double angle = 2 * std::numbers::pi * ray / kRays;
  return {static_cast<int>(std::lround(distance * std::cos(angle))),
          static_cast<int>(std::lround(distance * std::sin(angle)))};
}

Contrast::Contrast(const Raster& pixels, Polarity polarity, const Rect& area)
    : pixels_(pixels), polarity_(polarity) {
  const Rect known = pixels.area();
  const int last = pixels.color.count - 1;
  const float sign = polarity == Polarity::kLight ? 1 : -1;
  // What is hidden becomes a middle grey, and so hardly stands out as either kind.
  const Map own = map_of(known, [&](int x, int y) {
    const float grey =
        (pixels.color[0](x, y) + pixels.color[last / 2](x, y) + pixels.color[last](x, y)) / 3;
    return 0.5F + (pixels.weight(x, y) > 0
                       ? sign * std::clamp(grey - 0.5F, -kFarthestValue, kFarthestValue)
                       : 0);
  });
  const Rect all = area.grown(kReach).moved(kShift, kShift);
  values_ = Map(all, 1, 0);
  for (int y = all.y; y < all.bottom(); ++y) {
    read_clamped(own, known, all.x - kShift, y - kShift, all.width, values_.row(y));
  }
  const Map opened = dilated(eroded(values_, kWidestMark / 2), kWidestMark / 2);
  const Map mean = between_nodes(tent_means(values_, kMeanSpacing), kMeanSpacing, all);
  top_hat_ = map_of(all, [&](int x, int y) { return values_(x, y) - opened(x, y); });
  over_mean_ = map_of(all, [&](int x, int y) { return values_(x, y) - mean(x, y); });
  const Map deviation = map_of(all, [&](int x, int y) { return std::abs(over_mean_(x, y)); });
  for (size_t i = 0; i < kContextSpacings.size(); ++i) {
    usual_top_hat_[i] = tent_means(top_hat_, kContextSpacings[i]);
    usual_deviation_[i] = tent_means(deviation, kContextSpacings[i]);
  }
  wide_mean_ = tent_means(values_, kContextSpacings[1]);
}

std::vector<Point> Contrast::candidates(const Rect& area) const {
  std::vector<Point> points;
  const Rect known = area.within(pixels_.area());
  std::vector<int> columns(known.width);
  for (int y = known.y; y < known.bottom() && !known.empty(); ++y) {
    const float* top_hats = top_hat_.at(known.x + kShift, y + kShift);
    int count = 0;
    for (int i = 0; i < known.width; ++i) {  // with no branch, as grain would defeat its prediction
      columns[count] = known.x + i;
      count += top_hats[i] > kLeastTopHat ? 1 : 0;
    }
    for (const int x : std::span(columns).first(count)) {
      if (over_mean_(x + kShift, y + kShift) > kLeastOverMean && pixels_.weight(x, y) > 0) {
        points.emplace_back(x, y);
      }
    }
  }
  return points;
}

void Contrast::describe(Point point, int column, Plane<float>& features) const {
  const float* middle = values_.at(point.first + kShift, point.second + kShift);
  const float scale = 1 / (top_hat_(point.first + kShift, point.second + kShift) + kLeastTopHat);
  const auto at = [&, stride = values_.stride()](Point offset) {
    return middle[offset.second * stride + offset.first];
  };
  const auto relative = [scale, own = *middle](float value) {
    return std::min(std::max((value - own) * scale, -2.0F), 1.0F);
  };
  std::array<std::array<float, kRays>, kRadii.size()> rings{};
  const auto& offsets = ring_offsets();
  for (size_t ring = 0; ring < rings.size(); ++ring) {
    std::ranges::transform(offsets[ring], rings[ring].begin(), at);
    std::ranges::transform(rings[ring], rings[ring].begin(), relative);
  }
  // The rays start at the brightest, so the network need not learn each shape in every turn.
  std::array<float, kRays> sums{};
  for (const auto& ring : rings) {
    std::ranges::transform(sums, ring, sums.begin(), std::plus{});
  }
  const auto first = static_cast<int>(std::ranges::max_element(sums) - sums.begin());
  float* to = features.at(column, 0);
  const auto put = [&, stride = features.stride()](float value) {
    *std::exchange(to, to + stride) = value;
  };
  for (const auto& ring : rings) {
    for (int ray = 0; ray < kRays; ++ray) {
      put(ring[(first + ray) % kRays]);
    }
  }
  constexpr std::array<Point, 8> kNeighbors{
      {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};
  for (size_t i = 0; i < kNeighbors.size(); ++i) {
    put(relative(at(kNeighbors[(first / 2 + i) % kNeighbors.size()])));
  }
  std::array<float, 12> context{};
  describe_context(point, scale, context);
  std::ranges::for_each(context, put);
}

float Contrast::peak_at(Point point) const {
  float peak = -kFarthestValue;
  for_each_pixel(Rect{point.first + kShift, point.second + kShift, 1, 1}.grown(2),
                 [&](int x, int y) { peak = std::max(peak, values_(x, y)); });
  return peak;
}

namespace {

// A row or a column through letters crosses many strokes, and one through a scratch or two does
// not.
template <class IsInk>
bool has_many_strokes(const Rect& area, const IsInk& is_ink) {
  constexpr int kLeastStrokes = 3;
  constexpr int kLeastRows = 2;
  constexpr int kStep = 3;
  int rows = 0;
  const auto count = [&](int first, int end, const auto& at) {
    int strokes = 0;
    for (int i = first + 1; i < end; ++i) {
      strokes += at(i) && !at(i - 1) ? 1 : 0;
    }
    rows += strokes >= kLeastStrokes ? 1 : 0;
  };
  for (int y = area.y; y < area.bottom() && rows < kLeastRows; y += kStep) {
    count(area.x, area.right(), [&](int x) { return is_ink(x, y); });
  }
  for (int x = area.x; x < area.right() && rows < kLeastRows; x += kStep) {
    count(area.y, area.bottom(), [&](int y) { return is_ink(x, y); });
  }
  return rows >= kLeastRows;
}

}  // namespace

float Contrast::ink_around(Point point, const Map& chances) const {
  // Shares of the surroundings.
  constexpr float kLeastInk = 0.045F;
  constexpr float kLeastGround = 0.4F;
  // On bare paper, such as around the end of a line, fewer strokes are enough.
  constexpr float kLeastInkOnBare = 0.02F;
  constexpr float kBare = 0.9F;
  // Parts of the ink's height over the ground.
  constexpr float kLikeGround = 0.08F;
  constexpr float kLikeInk = 0.45F;
  constexpr float kFullestInk = 1.3F;  // a dot is fuller than a thin stroke
  constexpr float kFaintestInk = 0.2F;
  constexpr float kLikelyDust = 0.5F;
  constexpr int kStep = 3;
  const Rect around = Rect{point.first, point.second, 1, 1}
                          .grown(kReach)
                          .within(pixels_.area())
                          .within(values_.area().moved(-kShift, -kShift));
  const auto histogram_of = [&](const auto& value) {
    Histogram histogram;
    for (int y = around.y; y < around.bottom(); y += kStep) {
      for (int x = around.x; x < around.right(); x += kStep) {
        histogram.add(value(x, y));
      }
    }
    return histogram;
  };
  const auto stroke_at = [&](int x, int y) {
    const bool is_dust = chances.area().contains(x, y) && chances(x, y) > kLikelyDust;
    return is_dust ? 0 : top_hat_(x + kShift, y + kShift);
  };
  const Histogram values =
      histogram_of([&](int x, int y) { return values_(x + kShift, y + kShift); });
  const float ground = values.quantile(kLeastGround * 0.75F);
  for (const auto& [least_ink, least_ground] :
       {std::pair(kLeastInk, kLeastGround), std::pair(kLeastInkOnBare, kBare)}) {
    const float height = values.quantile(1 - least_ink / 2) - ground;
    if (height > kFaintestInk &&
        values.share_between(ground - kLikeGround * height, ground + kLikeGround * height) >
            least_ground &&
        histogram_of(stroke_at).share_between(kLikeInk * height, 1) > least_ink &&
        has_many_strokes(around,
                         [&](int x, int y) { return stroke_at(x, y) > kLikeInk * height; })) {
      return ground + kFullestInk * height;
    }
  }
  return -kFarthestValue;
}

void Contrast::describe_context(Point point, float scale, std::span<float> values) const {
  const int x = point.first + kShift;
  const int y = point.second + kShift;
  const auto near = [&](const Map& nodes, size_t i) {
    const int spacing = kContextSpacings[i];
    return nodes((x + spacing / 2) / spacing, (y + spacing / 2) / spacing);
  };
  // Dust has no colour, and hides that of the picture.
  const auto saturation = [&](int i, int j) {
    const Rect& known = pixels_.area();
    i = std::clamp(i, known.x, known.right() - 1);
    j = std::clamp(j, known.y, known.bottom() - 1);
    const int last = pixels_.color.count - 1;
    const float red = pixels_.color[0](i, j);
    const float green = pixels_.color[last / 2](i, j);
    const float blue = pixels_.color[last](i, j);
    // std::minmax would branch, which grain makes unpredictable.
    const float most = std::max(red, green);
    const float least = std::min(red, green);
    return std::min(std::max(most, blue) - std::min(least, blue), 1.0F);
  };
  float around = 0;
  for (int ray = kRays / 8; ray < kRays; ray += kRays / 4) {
    const Point offset = ring_offsets()[2][ray];
    around += saturation(point.first + offset.first, point.second + offset.second) / 4;
  }
  const float own = std::clamp(values_(x, y), 0.0F, 1.0F);
  std::ranges::copy(
      std::array{own, 1 / scale, std::min(1 / (scale * (1.05F - own)), 10.0F),
                 over_mean_(x, y) * scale, near(usual_top_hat_[0], 0) * scale,
                 near(usual_top_hat_[1], 1) * scale, near(usual_deviation_[0], 0) * scale,
                 near(usual_deviation_[1], 1) * scale, std::clamp(near(wide_mean_, 1), 0.0F, 1.0F),
                 saturation(point.first, point.second), around,
                 polarity_ == Polarity::kLight ? 1.0F : 0.0F},
      values.begin());
}

}  // namespace edgewise::dust
