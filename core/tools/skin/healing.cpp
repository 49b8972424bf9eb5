// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/healing.h"

#include <cmath>

#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::skin {
namespace {

// Radii are in the spot's σ.
constexpr float kWhole = 2.3F;  // it is healed up to here
constexpr float kFaded = 3.3F;  // and less and less up to here
constexpr float kRimStart = 2.6F;
constexpr float kRimEnd = 4.2F;
constexpr float kRingWidth = 0.4F;
// Of a pixel and of a ring, times the mean size of the texture on the rim.
constexpr float kBoldestTexture = 2.5F;
constexpr float kBoldestRing = 1.3F;
constexpr float kBoldestFine = 4;    // the same for a variance
constexpr float kUnderSpot = 0.02F;  // the weight of a pixel that another spot covers

// A pixel near a spot.
struct Place {
  int x;
  int y;
  float across;  // from its middle, in its σ
  float down;
  float radius;
  float weight;
  [[nodiscard]] bool is_on_rim() const { return radius >= kRimStart; }
};

std::vector<Place> places_around(const Spot& spot, const Rect& area) {
  std::vector<Place> places;
  const Rect middle{static_cast<int>(spot.x), static_cast<int>(spot.y), 2, 2};
  for_each_pixel(middle.grown(static_cast<int>(kRimEnd * spot.sigma)).within(area),
                 [&](int x, int y) {
                   const float across = (static_cast<float>(x) - spot.x) / spot.sigma;
                   const float down = (static_cast<float>(y) - spot.y) / spot.sigma;
                   if (const float radius = std::hypot(across, down); radius < kRimEnd) {
                     places.push_back({x, y, across, down, radius, 1});
                   }
                 });
  return places;
}

void count_cover(std::span<const Place> places, float change, Map& cover) {
  for (const Place& place : places) {
    cover(place.x, place.y) += place.radius < kWhole ? change : 0;
  }
}

// The weighted mean of value(place) on the rim.
template <class Value>
float on_rim(std::span<const Place> places, const Value& value) {
  float sum = 0;
  float total = kMinWeight;
  for (const Place& place : places) {
    if (place.is_on_rim()) {
      sum += place.weight * value(place);
      total += place.weight;
    }
  }
  return sum / total;
}

// The plane that fits the rim, at each place. The rim is about round, so each slope is fitted
// alone.
std::vector<float> ground_of(const Map& map, std::span<const Place> places) {
  const auto value = [&](const Place& place) { return map(place.x, place.y); };
  const float mean = on_rim(places, value);
  std::vector<float> ground(places.size(), mean);
  for (float Place::* axis : {&Place::across, &Place::down}) {
    const float middle = on_rim(places, [&](const Place& place) { return place.*axis; });
    const float slope =
        on_rim(places,
               [&](const Place& place) { return (place.*axis - middle) * (value(place) - mean); }) /
        (on_rim(
             places,
             [&](const Place& place) { return (place.*axis - middle) * (place.*axis - middle); }) +
         0.5F);
    for (size_t i = 0; i < places.size(); ++i) {
      ground[i] += slope * (places[i].*axis - middle);
    }
  }
  return ground;
}

// For each place, the mean of the values at its distance from the middle.
std::vector<float> ring_means(std::span<const Place> places, float ring_width,
                              std::span<const float> values) {
  const auto rings = static_cast<size_t>(kRimEnd / ring_width) + 2;
  std::vector<float> sums(rings);
  std::vector<float> totals(rings, kMinWeight);
  const auto for_both_rings = [&](const auto& take) {
    for (size_t i = 0; i < places.size(); ++i) {
      const float at = places[i].radius / ring_width;
      take(i, static_cast<size_t>(at), 1 - (at - std::floor(at)));
      take(i, static_cast<size_t>(at) + 1, at - std::floor(at));
    }
  };
  for_both_rings([&](size_t i, size_t ring, float share) {
    sums[ring] += share * places[i].weight * values[i];
    totals[ring] += share * places[i].weight;
  });
  std::vector<float> means(places.size());
  for_both_rings(
      [&](size_t i, size_t ring, float share) { means[i] += share * sums[ring] / totals[ring]; });
  return means;
}

// That of the detail which is finer than a pixel, without what a plain slope across it adds. The
// crisp rim of a mole is no such slope.
float fine_variance(const Closeup& closeup, const Place& place) {
  const Map& green = closeup.pixels.color[closeup.pixels.color.count / 2];
  const auto at = [&](int dx, int dy) {
    return interpolate(green, static_cast<float>(place.x + dx), static_cast<float>(place.y + dy));
  };
  const float slope = std::hypot(at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)) / 2;
  const float bend = (at(1, 0) + at(-1, 0) + at(0, 1) + at(0, -1)) / 4 - at(0, 0);
  return std::max(closeup.variance(place.x, place.y) - slope * slope / 12, 0.0F) + bend * bend;
}

// Drops the places that show another thing beside a clicked spot, such as a collar or a lip.
void spare_other_things(const Closeup& closeup, const ColorPlanes& color,
                        std::vector<Place>& places) {
  constexpr float kOwnRadius = 1.4F;  // the spot itself may be a hole in the skin
  constexpr float kOfSpot = 0.3F;     // of its difference from the skin; its rim has less
  constexpr float kOfTexture = 3;
  const auto is_skin = [&](const Place& place) { return closeup.weight(place.x, place.y) > 0; };
  std::vector<float> unlike(places.size());
  for (const Map& plane : color.all()) {
    std::vector<float> rim;
    for (const Place& place : places) {
      if (place.is_on_rim() && is_skin(place)) {
        rim.push_back(plane(place.x, place.y));
      }
    }
    if (rim.empty()) {
      return;
    }
    const float skin = quantile(std::move(rim), 0.5);
    for (size_t i = 0; i < places.size(); ++i) {
      unlike[i] += std::abs(plane(places[i].x, places[i].y) - skin);
    }
  }
  const float usual = on_rim(places, [&](const Place& place) {
    return is_skin(place) ? unlike[&place - places.data()] : 0;
  });
  const float middle =
      unlike[std::ranges::min_element(places, {}, &Place::radius) - places.begin()];
  std::vector<Place> own;
  for (size_t i = 0; i < places.size(); ++i) {
    if (is_skin(places[i]) || places[i].radius < kOwnRadius ||
        unlike[i] < kOfSpot * middle + kOfTexture * usual) {
      own.push_back(places[i]);
    }
  }
  places = std::move(own);
}

void heal(const Closeup& closeup, const Spot& spot, std::span<const Place> places, Healed& result) {
  const int colors = result.color.count;
  const float ring_width = std::max(kRingWidth, 0.9F / spot.sigma);
  std::array<std::vector<float>, 3> grounds;
  std::array<std::vector<float>, 3> textures;
  for (int c = 0; c < colors; ++c) {
    grounds[c] = ground_of(result.color[c], places);
    for (size_t i = 0; i < places.size(); ++i) {
      textures[c].push_back(result.color[c](places[i].x, places[i].y) - grounds[c][i]);
    }
    // A second pass takes what the first has left of a steep profile.
    for (int pass = 0; pass < 2; ++pass) {
      std::ranges::transform(textures[c], ring_means(places, ring_width, textures[c]),
                             textures[c].begin(), std::minus{});
    }
  }
  std::vector<float> boldness(places.size());
  std::ranges::transform(textures[colors / 2], boldness.begin(),
                         [](float value) { return std::abs(value); });
  const std::vector<float> ring_boldness = ring_means(places, ring_width, boldness);
  const float usual =
      on_rim(places, [&](const Place& place) { return boldness[&place - places.data()]; });
  const float boldest_fine = kBoldestFine * on_rim(places, [&](const Place& place) {
                               return fine_variance(closeup, place);
                             });
  for (size_t i = 0; i < places.size(); ++i) {
    const Place& place = places[i];
    const float share =
        (1 - smooth_step(place.radius, kWhole, kFaded)) *
        (spot.is_clicked || place.radius < kWhole || closeup.weight(place.x, place.y) > 0 ? 1.0F
                                                                                          : 0.0F);
    const float excess = std::max(boldness[i] / kBoldestTexture, ring_boldness[i] / kBoldestRing);
    const float kept = excess > usual ? usual / excess : 1;
    for (int c = 0; c < colors; ++c) {
      float& value = result.color[c](place.x, place.y);
      value += share * (grounds[c][i] + kept * textures[c][i] - value);
    }
    if (const float fine = fine_variance(closeup, place); fine > boldest_fine) {
      float& lost = result.fine_lost(place.x, place.y);
      lost = std::max(lost, share * (1 - std::sqrt(boldest_fine / fine)));
    }
  }
}

}  // namespace

Healed healed(const Closeup& closeup, std::span<const Spot> spots) {
  Healed result{closeup.pixels.copy().color, Map(closeup.area(), 1, 0)};
  Map cover(closeup.area(), 1, 0);  // by the spots that are yet to be healed
  for (const Spot& spot : spots) {
    count_cover(places_around(spot, closeup.area()), 1, cover);
  }
  for (const Spot& spot : spots) {
    std::vector<Place> places = places_around(spot, closeup.area());
    count_cover(places, -1, cover);
    for (Place& place : places) {
      // A clicked spot may lie in a hole of the skin.
      const bool is_clean = cover(place.x, place.y) == 0 &&
                            (closeup.weight(place.x, place.y) > 0 || !place.is_on_rim());
      place.weight = closeup.pixels.weight(place.x, place.y) * (is_clean ? 1 : kUnderSpot);
    }
    if (spot.is_clicked) {
      spare_other_things(closeup, result.color, places);
    }
    if (on_rim(places, [](const Place&) { return 1.0F; }) > 0.99F) {
      heal(closeup, spot, places, result);
    }
  }
  return result;
}

}  // namespace edgewise::skin
