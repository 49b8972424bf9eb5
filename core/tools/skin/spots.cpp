// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/spots.h"

#include <cmath>
#include <complex>
#include <numbers>
#include <optional>

#include "ops/blur/gaussian.h"
#include "ops/blur/local_mean.h"
#include "ops/maps/maps.h"
#include "ops/resample/interpolate.h"

namespace edgewise::skin {
namespace {

// Lengths are in widths of the face, and contrasts in logarithms.
constexpr float kFinestSigma = 1.0F / 250;  // a pore is finer
constexpr float kScaleStep = 1.33F;
constexpr int kScales = 5;                // a blotch is wider
constexpr int kClickedScales = 7;         // a user may mean a wider one
constexpr float kWiderIfClicked = 1.45F;  // it may be deep, and its faint rim would then show
constexpr int kWhiteheadScales = 3;
constexpr float kLeastWhitehead = 0.025F;  // its response, for a click
constexpr float kFlushWeight = 1.5F;       // pores and shade have little of it
constexpr float kRingRadius = 2.8F;        // in σ
constexpr int kRingSamples = 12;
constexpr float kResponsePerContrast = 0.6F;  // a round blob has about 0.4
// What just makes a spot.
constexpr float kLeastOverTexture = 5;
constexpr float kLeastFlush = 0.028F;
constexpr float kLeastFlushInCrowd = 0.055F;  // some freckles are reddish
constexpr float kFlushPerDarkness = 0.5F;     // a freckle has less
constexpr float kLeastDarkness = 0.08F;       // of a brown mark
constexpr float kWidestMark = 1.0F / 95;      // a σ
constexpr float kLeastRoundness = 0.3F;

constexpr float kWidestDot = 1.0F / 125;  // a σ
constexpr float kPlainFlushPerDarkness = 0.65F;
constexpr float kLeastEnclosure = 0.85F;
constexpr float kFreckleRadius = 1.0F / 6;
constexpr int kLeastFreckles = 4;  // nearby, with half of a spot's ink
constexpr float kFaintest = 0.4F;  // no setting heals less evidence

struct Blob {
  Spot spot;
  float over_texture = 0;
  float darkness = 0;
  float flush = 0;
  float roundness = 0;  // the contrast in its worst direction over its usual one
  float depth = 0;      // the darkness of its darkest pixel
  float enclosure = 0;  // the share of the ring around it that is skin

  float unrest = 0;  // of its surroundings, over its contrast

  [[nodiscard]] float redness() const {
    return std::min(flush / kLeastFlush, flush / (kFlushPerDarkness * std::max(darkness, 0.01F)));
  }
  [[nodiscard]] float ink() const { return darkness * spot.sigma; }
};

float sigma_at(int scale, float face) {
  return std::max(0.8F, kFinestSigma * face) * std::pow(kScaleStep, static_cast<float>(scale));
}

Map response_of(const Map& flaws, float sigma) {
  const Map inner = blurred(flaws, 0.9 * sigma);
  const Map outer = blurred(flaws, 1.9 * sigma);
  return map_of(flaws.area(), [&](int x, int y) { return inner(x, y) - outer(x, y); });
}

// Its mean size nearby. The spots themselves count no more than a strong pore.
Map texture_of(const Map& response, const Closeup& closeup) {
  constexpr float kLeast = 0.0012F;
  constexpr int kStep = 3;
  const Map sizes = map_of(response.area(), [&](int x, int y) { return std::abs(response(x, y)); });
  const float most = 2.5F * quantile(values_where(sizes,
                                                  [&](int x, int y) {
                                                    return x % kStep == 0 && y % kStep == 0 &&
                                                           closeup.feather(x, y) > 0.5F;
                                                  }),
                                     0.5);
  return LocalMean(closeup.weight, closeup.face / 14)(map_of(
      sizes.area(), [&](int x, int y) { return std::max(std::min(sizes(x, y), most), kLeast); }));
}

// The top of a parabola through the pixel and its neighbours.
Spot spot_at(const Map& response, int x, int y, float sigma) {
  const auto at = [&](int i, int j) {
    return interpolate(response, static_cast<float>(i), static_cast<float>(j));
  };
  const auto shift = [&](float before, float after) {
    const float bend = before + after - 2 * response(x, y);
    return bend != 0 ? std::clamp((before - after) / (2 * bend), -0.5F, 0.5F) : 0;
  };
  return {static_cast<float>(x) + shift(at(x - 1, y), at(x + 1, y)),
          static_cast<float>(y) + shift(at(x, y - 1), at(x, y + 1)), sigma};
}

// `radius` is in the spot's σ.
std::vector<float> ring_of(const Map& map, const Spot& spot, float radius) {
  static const auto kWays = [] {
    std::array<std::complex<float>, kRingSamples> ways;
    for (int i = 0; i < kRingSamples; ++i) {
      ways[i] =
          std::polar(1.0F, 2 * std::numbers::pi_v<float> * static_cast<float>(i) / kRingSamples);
    }
    return ways;
  }();
  std::vector<float> values(kRingSamples);
  std::ranges::transform(kWays, values.begin(), [&](std::complex<float> way) {
    return interpolate(map, spot.x + radius * spot.sigma * way.real(),
                       spot.y + radius * spot.sigma * way.imag());
  });
  return values;
}

// By how much the middle is above each place on a ring around it.
std::vector<float> contrasts(const Map& map, const Spot& spot) {
  const float middle = mean_of(ring_of(map, spot, 0.5F));
  std::vector<float> values = ring_of(map, spot, kRingRadius);
  std::ranges::transform(values, values.begin(), [&](float value) { return middle - value; });
  return values;
}

// The mean of each two opposite places, in which a slope of shade cancels.
std::vector<float> across_ring(const std::vector<float>& ring) {
  std::vector<float> means(kRingSamples / 2);
  std::transform(ring.begin(), ring.begin() + kRingSamples / 2, ring.begin() + kRingSamples / 2,
                 means.begin(), [](float one, float other) { return (one + other) / 2; });
  return means;
}

// The least of those contrasts. An edge or a line has none along itself.
float contrast_all_round(const Map& map, const Spot& spot, float sign) {
  constexpr float kLeastOfUsual = 0.2F;  // less is a kink in an edge
  std::vector<float> all = contrasts(map, spot);
  const auto [lowest, highest] = std::ranges::minmax(across_ring(all));
  const float least = sign > 0 ? lowest : -highest;
  std::ranges::transform(all, all.begin(), [](float value) { return std::abs(value); });
  return least > kLeastOfUsual * quantile(all, 0.7) ? least : 0;
}

void measure(Blob& blob, const Map& light, const Map& flush) {
  const std::vector<float> lighter = contrasts(light, blob.spot);
  const std::vector<float> redder = contrasts(flush, blob.spot);
  std::vector<float> flaws(kRingSamples);
  std::ranges::transform(redder, lighter, flaws.begin(),
                         [](float red, float lit) { return kFlushWeight * red - lit; });
  const std::vector<float> across = across_ring(flaws);
  blob.darkness = -quantile(lighter, 0.5);
  blob.flush = quantile(redder, 0.5);
  const float usual = std::max(quantile(across, 0.5), kMinWeight);
  blob.roundness = quantile(across, 0) / usual;
  blob.unrest = (quantile(lighter, 1) - quantile(lighter, 0)) / usual;
}

float depth_of(const Spot& spot, const Map& light) {
  const Rect middle{static_cast<int>(spot.x), static_cast<int>(spot.y), 2, 2};
  float darkest = interpolate(light, spot.x, spot.y);
  const float around = quantile(ring_of(light, spot, kRingRadius), 0.5);
  for_each_pixel(middle.grown(static_cast<int>(spot.sigma)).within(light.area()),
                 [&](int x, int y) { darkest = std::min(darkest, light(x, y)); });
  return around - darkest;
}

// A light dot in a red halo. A glint has none.
Spot whitehead(Spot spot, float over_texture, const Map& light, const Map& flush) {
  constexpr float kHaloEnd = 8;  // in σ
  const float halo = quantile(ring_of(flush, spot, kRingRadius), 0.25) -
                     quantile(ring_of(flush, spot, kHaloEnd), 0.5);
  spot.evidence = std::min({over_texture / kLeastOverTexture, halo / kLeastFlush,
                            quantile(contrasts(light, spot), 0) / kLeastFlush});
  return spot;
}

// The whiteheads go straight into `spots`.
std::vector<Blob> blobs_in(const Closeup& closeup, const Tones& tones, const Map& flush,
                           const Map& flaws, std::vector<Spot>& spots,
                           const ParallelFor& parallel_for) {
  std::array<Map, kScales> responses;
  parallel_for(kScales,
               [&](int i) { responses[i] = response_of(flaws, sigma_at(i, closeup.face)); });
  const Map light = blurred(tones.light, 0.7, parallel_for);
  std::array<std::vector<Blob>, kScales> found;
  std::array<std::vector<Spot>, kScales> whiteheads;
  parallel_for(kScales, [&](int i) {
    const Map& own = responses[i];
    const Map texture = texture_of(own, closeup);
    for_each_pixel(closeup.area().grown(-1), [&](int x, int y) {
      const float sign = own(x, y) < 0 && i < kWhiteheadScales ? -1 : 1;
      if (closeup.feather(x, y) < 0.3F ||
          sign * own(x, y) < kFaintest * kLeastOverTexture * texture(x, y)) {
        return;
      }
      bool is_top = true;
      for_each_pixel(Rect{x, y, 1, 1}.grown(1), [&](int u, int v) {
        for (int j = std::max(i - 1, 0); j <= std::min(i + 1, kScales - 1); ++j) {
          is_top = is_top && sign * responses[j](u, v) <= sign * own(x, y);
        }
      });
      if (is_top && sign < 0) {
        whiteheads[i].push_back(whitehead(spot_at(own, x, y, sigma_at(i, closeup.face)),
                                          -own(x, y) / std::max(texture(x, y), kMinWeight), light,
                                          flush));
      } else if (is_top && own(x, y) > 0) {
        Blob& blob = found[i].emplace_back(Blob{spot_at(own, x, y, sigma_at(i, closeup.face)),
                                                own(x, y) / std::max(texture(x, y), kMinWeight)});
        measure(blob, light, flush);
        blob.depth = depth_of(blob.spot, tones.light);
        blob.enclosure = mean_of(ring_of(closeup.feather, blob.spot, kRingRadius));
      }
    });
  });
  for (const std::vector<Spot>& some : whiteheads) {
    std::ranges::copy_if(some, std::back_inserter(spots),
                         [](const Spot& spot) { return spot.evidence > kFaintest; });
  }
  std::vector<Blob> blobs;
  for (const std::vector<Blob>& some : found) {
    std::ranges::copy_if(some, std::back_inserter(blobs),
                         [](const Blob& blob) { return blob.roundness > kLeastRoundness; });
  }
  std::ranges::stable_sort(blobs, {}, [](const Blob& blob) { return blob.spot.y; });
  return blobs;
}

// The blobs are sorted from the top down.
int freckles_around(const Blob& blob, std::span<const Blob> blobs, float face) {
  const float radius = kFreckleRadius * face;
  const auto row = [](const Blob& other) { return other.spot.y; };
  return static_cast<int>(std::count_if(
      std::ranges::lower_bound(blobs, blob.spot.y - radius, {}, row),
      std::ranges::upper_bound(blobs, blob.spot.y + radius, {}, row), [&](const Blob& other) {
        return &other != &blob && std::abs(other.spot.x - blob.spot.x) < radius &&
               other.redness() < 1 && other.ink() > blob.ink() / 2;
      }));
}

// A nostril, a dimple and the tip of a crease are blobs too. But they are wide, not quite round,
// and lie between light and shade.
bool may_be_feature(const Blob& blob, float face) {
  const bool is_plainly_red = blob.flush > kPlainFlushPerDarkness * blob.darkness;
  const bool is_lone_dot = blob.roundness > 0.65F && blob.unrest < 0.4F;
  const bool is_enclosed = blob.enclosure > kLeastEnclosure;
  if (blob.spot.sigma > std::max(1.5F, kWidestMark * face)) {
    return !is_plainly_red || !is_enclosed || blob.roundness <= 0.5F;
  }
  const bool is_tiny = blob.spot.sigma < std::max(1.0F, kWidestDot * face);
  return blob.redness() < 1
             ? !(is_enclosed && (is_tiny || is_lone_dot))
             : !(is_tiny || (is_plainly_red && blob.roundness > 0.45F) || is_lone_dot);
}

float evidence_of(const Blob& blob, std::span<const Blob> blobs, float face) {
  constexpr float kMostUnrest = 1.3F;
  if (blob.depth > kDeepestSpot || may_be_feature(blob, face)) {
    return 0;
  }
  const bool is_in_crowd = freckles_around(blob, blobs, face) >= kLeastFreckles;
  const float as_pimple =
      std::min(blob.redness(), blob.flush / (is_in_crowd ? kLeastFlushInCrowd : kLeastFlush));
  const float as_mark = is_in_crowd ? 0 : blob.darkness / kLeastDarkness;
  return std::min({blob.over_texture / kLeastOverTexture,
                   kMostUnrest / std::max(blob.unrest, kMinWeight), std::max(as_pimple, as_mark)});
}

// The boldest blob near its middle. `sign` is 1 for a dark or a red one, and -1 for a light one.
std::optional<Spot> spot_under(const Click& click, const Map& flaws, float sign,
                               const Closeup& closeup) {
  constexpr float kMostUnlike = 0.45F;  // what lies around a spot differs less from the skin nearby
  const float face = closeup.face;
  const float reach = std::clamp(click.radius, face / 60, face / 30);
  const Rect near = Rect{static_cast<int>(click.x), static_cast<int>(click.y), 1, 1}
                        .grown(static_cast<int>(reach) + 1)
                        .within(flaws.area());
  std::vector<float> skin;
  for_each_pixel(near.grown(static_cast<int>(face / 20)).within(flaws.area()), [&](int x, int y) {
    if (closeup.weight(x, y) > 0) {
      skin.push_back(flaws(x, y));
    }
  });
  const auto lies_on_skin = [&, usual = quantile(skin, 0.5)](const Spot& spot) {
    return !skin.empty() &&
           std::abs(quantile(ring_of(flaws, spot, kRingRadius), 0.5) - usual) < kMostUnlike;
  };
  std::optional<Spot> best;
  float boldest = sign > 0 ? 0 : kLeastWhitehead;
  for (int i = 0; i < (sign > 0 ? kClickedScales : kWhiteheadScales) && !near.empty(); ++i) {
    const float sigma = sigma_at(i, face);
    const Map response = response_of(
        map_of(near.grown(gaussian_radius(sigma) + 1).within(flaws.area()), std::cref(flaws)),
        sigma);
    for_each_pixel(near, [&](int x, int y) {
      const float off =
          std::hypot(static_cast<float>(x) - click.x, static_cast<float>(y) - click.y) / reach;
      const float nearness = std::exp(-off * off / 2);
      if (sign * response(x, y) * nearness <= boldest) {
        return;
      }
      // The edge of a collar has a strong response too.
      const Spot spot = spot_at(response, x, y, sigma);
      const float bold =
          nearness * std::min(sign * response(x, y),
                              kResponsePerContrast * contrast_all_round(flaws, spot, sign));
      // The halo that a dark blob has in the response is no light one.
      if (bold > boldest && lies_on_skin(spot) &&
          (sign > 0 || quantile(contrasts(flaws, spot), 0.8) < -kLeastWhitehead)) {
        boldest = bold;
        best = spot;
      }
    });
  }
  return best;
}

}  // namespace

std::vector<Spot> find_spots(const Closeup& closeup, const ParallelFor& parallel_for) {
  const Tones tones(closeup.pixels.color, closeup.level, parallel_for);
  const Map flush = tones.flush();
  const Map flaws = map_of(
      closeup.area(), [&](int x, int y) { return kFlushWeight * flush(x, y) - tones.light(x, y); });
  std::vector<Spot> spots;
  const std::vector<Blob> blobs = blobs_in(closeup, tones, flush, flaws, spots, parallel_for);
  for (const Blob& blob : blobs) {
    Spot spot = blob.spot;
    spot.evidence = evidence_of(blob, blobs, closeup.face);
    if (spot.evidence > kFaintest) {
      spots.push_back(spot);
    }
  }
  std::ranges::stable_sort(spots, std::greater{}, &Spot::evidence);
  for (const Click& click : closeup.clicks) {
    const std::optional<Spot> dark = spot_under(click, flaws, 1, closeup);
    std::optional<Spot> light = spot_under(click, flaws, -1, closeup);
    const auto off = [&](const Spot& spot) {
      return std::hypot(spot.x - click.x, spot.y - click.y);
    };
    // A whitehead is both. But a light place beside a mole is not meant.
    if (dark && light && off(*light) > off(*dark) + dark->sigma / 2) {
      light.reset();
    }
    for (const std::optional<Spot>& spot : {light, dark}) {
      if (spot) {
        spots.insert(spots.begin(), {spot->x, spot->y, kWiderIfClicked * spot->sigma, 0, true});
      }
    }
  }
  return spots;
}

}  // namespace edgewise::skin
