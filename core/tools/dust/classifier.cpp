// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/classifier.h"

#include <cmath>
#include <map>
#include <optional>

#include "ops/maps/maps.h"

namespace edgewise::dust {
namespace {

constexpr float kWeights[] = {
#include "tools/dust/weights.inc"
};
constexpr size_t kWeightsOfRound = weight_count(kLayers);
static_assert(std::size(kWeights) == kRounds * kWeightsOfRound, "run ./dev fit");

constexpr int kAtOnce = 4 * Perceptron::kBatch;
constexpr float kHopeless = 0.02F;  // a lower chance gets no second look

// Sums over rectangles, by a summed-area table. Whole numbers keep them the same in any tile.
class Sums {
 public:
  explicit Sums(const Map& map)
      : table_({map.area().x, map.area().y, map.area().width + 1, map.area().height + 1}) {
    const Rect area = map.area();
    std::fill_n(table_.row(area.y), area.width + 1, 0);
    for (int y = area.y; y < area.bottom(); ++y) {
      const float* values = map.row(y);
      const int32_t* above = table_.row(y);
      int32_t* to = table_.row(y + 1);
      int32_t row = to[0] = 0;
      for (ptrdiff_t i = 0; i < area.width; ++i) {
        row += static_cast<int32_t>(kUnits * values[i]);
        to[i + 1] = above[i + 1] + row;
      }
    }
  }

  [[nodiscard]] float mean_around(Point point, int radius) const {
    const Rect box = Rect{point.first, point.second, 1, 1}.grown(radius);
    const int32_t sum = table_(box.right(), box.bottom()) - table_(box.x, box.bottom()) -
                        table_(box.right(), box.y) + table_(box.x, box.y);
    return static_cast<float>(sum) / (kUnits * static_cast<float>(box.pixels()));
  }

 private:
  static constexpr float kUnits = 255;
  Plane<int32_t> table_;
};

// What the first round has made of the surroundings.
class Context {
 public:
  Context(const Map& chances, const std::vector<Point>& candidates)
      : chances_(chances), likely_(chances), standing_out_(marked(chances.area(), candidates)) {
    for_each_pixel({0, 0, kLineLength, kRays}, [&](int step, int ray) {
      const auto [dx, dy] = along_ray(ray, kFirstStep + 2 * step);
      rays_[ray][step] = dy * chances.stride() + dx;
    });
  }

  [[nodiscard]] std::array<float, kContextFeatures> of(Point point) const {
    const float* own = chances_.at(point.first, point.second);
    std::array<float, kRays> along{};
    for (int ray = 0; ray < kRays; ++ray) {
      for (const ptrdiff_t offset : rays_[ray]) {
        along[ray] += own[offset];
      }
      along[ray] *= 1.0F / kLineLength;
    }
    float line = 0;
    for (int ray = 0; ray < kRays / 2; ++ray) {
      line = std::max(line, std::min(along[ray], along[ray + kRays / 2]));
    }
    const auto root = [&](const Sums& sums, int radius) {
      return std::sqrt(sums.mean_around(point, radius));
    };
    return {*own,
            std::log((*own + 1e-3F) / (1.001F - *own)),
            root(likely_, 1),
            root(likely_, 2),
            root(likely_, 5),
            root(likely_, 11),
            root(likely_, kContextReach),
            root(standing_out_, 4),
            root(standing_out_, 11),
            root(standing_out_, kContextReach),
            std::ranges::max(along),
            line};
  }

 private:
  static constexpr int kLineLength = 6;    // samples
  static constexpr double kFirstStep = 3;  // pixels

  static Map marked(const Rect& area, const std::vector<Point>& points) {
    Map map(area, 1, 0);
    for (const auto& [x, y] : points) {
      map(x, y) = 1;
    }
    return map;
  }

  const Map& chances_;
  Sums likely_;
  Sums standing_out_;
  std::array<std::array<ptrdiff_t, kLineLength>, kRays> rays_{};
};

// With no weights, it only shows the features to the observer.
Map run_round(const Contrast& contrast, const Context* context, const std::vector<Point>& points,
              const Rect& area, std::span<const float> weights, const Observer& observe) {
  Map chances(area, 1, 0);
  std::optional<Perceptron> network;
  if (!weights.empty()) {
    network.emplace(kLayers, weights);
  }
  Plane<float> features({0, 0, kAtOnce, kLayers[0]}, 1, 0);
  Plane<float> outputs;
  for (size_t first = 0; first < points.size(); first += kAtOnce) {
    const auto some =
        std::span(points).subspan(first, std::min<size_t>(kAtOnce, points.size() - first));
    for (int i = 0; i < std::ssize(some); ++i) {
      contrast.describe(some[i], i, features);
      if (context != nullptr) {
        int row = Contrast::kFeatures;
        for (const float value : context->of(some[i])) {
          features(i, row++) = value;
        }
      }
    }
    if (!network) {
      observe(some, features);
      continue;
    }
    network->run(features, outputs);
    for (int i = 0; i < std::ssize(some); ++i) {
      chances(some[i].first, some[i].second) = logistic(outputs(i, 0));
    }
  }
  return chances;
}

// By its shape a full stop is a speck. Networks that learn to keep every one gain 2 dB less on
// photos. This goes by the lines of letters around it. In a small scan a stop may be found only in
// pieces, and find_full_stops(), which measures a whole one, then either loses it or keeps dust.
void spare_writing(const Contrast& contrast, const Map& first, const std::vector<Point>& points,
                   Map& chances) {
  constexpr int kCell = 20;  // pixels that share an answer
  std::map<Point, float> answers;
  const auto ink_around = [&](Point middle) {
    const auto [answer, is_new] = answers.try_emplace(middle);
    if (is_new) {
      answer->second = contrast.ink_around(middle, first);
    }
    return answer->second;
  };
  // The last stop of a line has letters on one side only.
  constexpr std::array<Point, 5> kNear{{{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}}};
  for (const Point& at : points) {
    float& chance = chances(at.first, at.second);
    if (chance >= kMember &&
        std::ranges::any_of(kNear, [&, peak = contrast.peak_at(at)](Point step) {
          return peak < ink_around({(at.first / kCell + step.first) * kCell + kCell / 2,
                                    (at.second / kCell + step.second) * kCell + kCell / 2});
        })) {
      chance = 0;
    }
  }
}

}  // namespace

std::span<const float> fitted_weights() { return kWeights; }

Map chance_of_dust(const Raster& pixels, Polarity polarity, const Rect& area,
                   std::span<const float> weights, const Observer& observe) {
  const Rect wide = area.grown(kContextReach);
  const Contrast contrast(pixels, polarity, wide);
  std::vector<Point> points = contrast.candidates(wide);
  Map first = run_round(contrast, nullptr, points, wide,
                        weights.first(std::min(weights.size(), kWeightsOfRound)), observe);
  if (weights.empty()) {
    return first;
  }
  const Context context(first, points);
  std::erase_if(points, [&](Point at) {
    return !area.contains(at.first, at.second) || first(at.first, at.second) < kHopeless;
  });
  Map second =
      run_round(contrast, &context, points, area, weights.subspan(kWeightsOfRound), observe);
  spare_writing(contrast, first, points, second);
  return second;
}

}  // namespace edgewise::dust
