// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/looks.h"

#include <cmath>
#include <limits>

#include "image/tiling.h"
#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/grain/lines.h"

namespace edgewise::grain {
namespace {

// The numbers of this file were chosen by eye, on large photos seen whole and at 100%.
constexpr double kFinestBand = 1.3;  // pixels
constexpr float kDarkest = 0.03F;    // luma; a darker pixel is mostly noise, and has little tint

// The gains of `calm`. If they differ by much more than twofold, an edge gets a halo.
constexpr float kGainOfGrain = 0.68F;
constexpr float kGainOfTexture = 0.34F;
constexpr double kGrainShare = 1.0 / 32;   // of the size
constexpr float kOctavesToTexture = 2.5F;  // from the grain
// Octaves above the size, between which the gain returns to 1. Any later, and a bright part of the
// texture would shine into its dark surroundings.
constexpr float kFormBegins = -1.5F;
constexpr float kFormIsWhole = 1.8F;
// How far the boldest detail falls below its band's gain.
constexpr float kFallOfBoldGrain = 0.1F;
constexpr float kFallOfBoldTexture = 0.35F;
constexpr int kUsualCell = 3;  // a level's pixels; the usual contrast is a mean over a few cells
constexpr double kUsualCells = 2;
constexpr float kMostLift = 0.35F;       // of a pixel's own luma
constexpr float kShareOfShading = 0.3F;  // with more, specks of colour stay as loud as they were
constexpr float kNearlyWhite = 0.95F;    // luma
constexpr float kWhite = 0.985F;
constexpr double kGlint = 0.2;  // of the size
// The share of white around a place, from a glint's to that of a gap of sky.
constexpr float kSparse = 0.25F;
constexpr float kDense = 0.55F;

// Factors between a place's luma and that of its surroundings. What differs so much is no fold of
// the cloth but a thing on it, such as a button, and keeps its colour.
constexpr float kUnlikeLuma = 1.8F;
constexpr float kForeignLuma = 2.6F;
constexpr double kWeaveBlur = 1.5;  // the study copy's pixels

// Parts of the photo's longer side.
constexpr double kLeastCrease = 0.014;  // a plain cloth measures less, as if its creases were form
constexpr double kLeastBand = 0.03;     // likewise for the bands of moiré
constexpr double kWeave = 0.0016;
constexpr double kLeastSeam = 0.03;  // its length
constexpr float kPeakOfSeam = 1.5F;  // as in LineRule
constexpr float kOctavesOfSeam = 2;  // above the weave; they hold the shading beside the stitches
constexpr int kSeamMargin = 2;       // a level's pixels, which its detail spreads over
constexpr float kOnSeam = 0.3F;      // the share of a level's pixel that a seam must cover

// By how many octaves a band is coarser than `size`. PyramidLevel -1 is what the study copy hides.
float octaves_above(double size, int level, int factor) {
  const double band = level < 0 ? factor / 2.0 : factor * blur_of_level(level + 1);
  return static_cast<float>(std::log2(band / size));
}

// What the removal takes from each pixel.
ColorPlanes removed_by(const Base& removal, const ColorPlanes& color) {
  ColorPlanes removed;
  removed.count = color.count;
  for (int c = 0; c < color.count; ++c) {
    removed[c] =
        map_of(color[c].area(), [&](int x, int y) { return removal.taken_from(color, c, x, y); });
  }
  return removed;
}

// Changes `own` by as much as the levels would change, if each one's detail were multiplied by the
// map gain_of(level). A pixel of the image keeps the share `kept` of what `own` hides.
template <class GainOf>
Base with_gains(const ColorPlanes& own, const std::vector<PyramidLevel>& levels,
                const GainOf& gain_of, Map kept, const ParallelFor& parallel_for) {
  std::vector<Map> gains(levels.size());
  parallel_for(static_cast<int>(levels.size()), [&](int i) { gains[i] = gain_of(i); });
  ColorPlanes offset;
  offset.count = own.count;
  parallel_for(own.count, [&](int c) {
    Map change(levels.back().mean.area(), 1, 0);
    for (size_t i = levels.size() - 1; i-- > 0;) {
      change = stretched_onto(change, gains[i].area());
      for_each_pixel(change.area(), [&](int x, int y) {
        change(x, y) += (gains[i](x, y) - 1) * levels[i].detail[c](x, y);
      });
    }
    for_each_pixel(change.area(),
                   [&](int x, int y) { change(x, y) += (1 - kept(x, y)) * own[c](x, y); });
    offset[c] = std::move(change);
  });
  return {std::move(offset), std::move(kept)};
}

// From 0 where a level's detail is usual for its surroundings, to 1 at twice that contrast.
Map boldness_of(const PyramidLevel& level) {
  const Map energy = level.energy();
  const Rect grid = reduced(energy.area(), kUsualCell);
  const auto pooled = [&](const Map& map) {
    return blurred(averaged_onto(map, grid), kUsualCells);
  };
  const Map usual = stretched_onto(
      quotient(pooled(product(energy, level.mean.weight)), pooled(level.mean.weight)),
      energy.area());
  constexpr float kFloor = kFaintestDetail * kFaintestDetail;
  return map_of(energy.area(), [&](int x, int y) {
    const float share = std::sqrt((usual(x, y) + kFloor) / (energy(x, y) + kFloor));
    return std::min(std::max(2 - 2 * share, 0.0F), 1.0F);
  });
}

// How much brighter the base makes each pixel, as a share of its own luma.
Map lift_of(const Base& base, const ColorPlanes& own) {
  return map_of(base.kept.area(), [&](int x, int y) {
    const float luma = luma_at(own, x, y);
    return (luma_at(base.offset, x, y) - (1 - base.kept(x, y)) * luma) /
           (std::abs(luma) + kDarkest);
  });
}

// Light that is added to a shadow looks like fog, and like a glow beside a dark subject. So shadows
// rise only a little, and the bright parts come down to them.
void keep_shadows_deep(const ColorPlanes& own, Base& base, const ParallelFor& parallel_for) {
  const Map lift = lift_of(base, own);
  base.restore(map_of(lift.area(),
                      [&](int x, int y) {
                        const float excess = std::max(lift(x, y), 0.0F) / kMostLift;
                        return 1 - 1 / std::sqrt(1 + excess * excess);
                      }),
               parallel_for);
}

// A mean of red and green is mud. So a part of the change only shades a pixel, as burning in does.
void keep_hues(const ColorPlanes& own, Base& base, const ParallelFor& parallel_for) {
  const Map lift = lift_of(base, own);
  parallel_for(own.count, [&](int c) {
    Map& offset = base.offset[c];
    for_each_pixel(offset.area(), [&](int x, int y) {
      const float shaded =
          (1 - base.kept(x, y)) * own[c](x, y) + lift(x, y) * (std::abs(own[c](x, y)) + kDarkest);
      offset(x, y) += kShareOfShading * (shaded - offset(x, y));
    });
  });
}

// What has burnt out has no detail to come down to, and would turn a flat grey. So it stays white,
// unless it is as small as a glint. `size` is in the pixels of `color`.
void keep_sky_white(const ColorPlanes& color, double size, Base& base,
                    const ParallelFor& parallel_for) {
  const Rect area = base.kept.area();
  const Rect grid =
      reduced(area, static_cast<int>(std::clamp(kGlint * size, 1.0, 1.0 * area.width)));
  const Map white = map_of(
      area, [&](int x, int y) { return smooth_step(luma_at(color, x, y), kNearlyWhite, kWhite); });
  const Map share = blurred(averaged_onto(white, grid), 1);
  const Map sky =
      map_of(grid, [&](int x, int y) { return smooth_step(share(x, y), kSparse, kDense); });
  base.restore(stretched_onto(blurred(dilated(sky, 1), 1), area), parallel_for);
}

float strongest_at(const ColorPlanes& color, int x, int y) {
  return std::max({color[0](x, y), color[color.count / 2](x, y), color[color.count - 1](x, y)});
}

// 1 on and beside the long lines that stand out from the weave.
Map find_seams(const Raster& pixels, const Map& weight, const ParallelFor& parallel_for) {
  Raster cloth;
  cloth.weight = weight.copy();
  const Map energy = detail_energy(pixels.color, weight, nullptr, parallel_for);
  return find_lines(
      product(energy, weight), without_ridges(energy, cloth, 1),
      {kLeastSeam * pixels.longer_side(), kPeakOfSeam, std::numeric_limits<float>::infinity()});
}

}  // namespace

double automatic_size(Look look, double measured, const Rect& bounds) {
  const double side = std::max(bounds.width, bounds.height);
  if (look == Look::kEven) {
    return std::max(measured, kLeastCrease * side);
  }
  return look == Look::kColor ? std::max(measured, kLeastBand * side) : measured;
}

Base calmed(const StudyCopy& copy, const Map& weight, const Base* removal, double size,
            const ParallelFor& parallel_for) {
  const Raster& pixels = copy.pixels;
  const std::vector<PyramidLevel> levels =
      removal != nullptr ? build_pyramid(removed_by(*removal, pixels.color), weight, parallel_for)
                         : build_pyramid(pixels.color, weight, parallel_for);
  const double grain = std::max(kGrainShare * size, kFinestBand);
  const Map finest_boldness = boldness_of(levels[0]);
  const auto gain_of = [&](int level) {
    const float coarseness =
        smooth_step(octaves_above(grain, level, pixels.factor), 0, kOctavesToTexture);
    const float form =
        smooth_step(octaves_above(size, level, pixels.factor), kFormBegins, kFormIsWhole);
    const float usual = (1 - form) * std::lerp(kGainOfGrain, kGainOfTexture, coarseness);
    const float fall = usual * std::lerp(kFallOfBoldGrain, kFallOfBoldTexture, coarseness);
    const auto with = [&](const Map& boldness) {
      return map_of(boldness.area(),
                    [&](int x, int y) { return form + usual - fall * boldness(x, y); });
    };
    return level > 0 ? with(boldness_of(levels[level])) : with(finest_boldness);
  };
  Map kept = gain_of(-1);
  if (removal != nullptr) {
    kept = larger_of(kept, removal->kept);
  }
  const ColorPlanes& own = removal != nullptr ? pixels.color : levels[0].mean.color;
  Base base = with_gains(own, levels, gain_of, std::move(kept), parallel_for);
  keep_shadows_deep(own, base, parallel_for);
  keep_hues(own, base, parallel_for);
  keep_sky_white(pixels.color, size / pixels.factor, base, parallel_for);
  return base;
}

Base evened(const StudyCopy& copy, const Map& weight, const Base& removal,
            const ParallelFor& parallel_for) {
  const Raster& pixels = copy.pixels;
  const std::vector<PyramidLevel> levels =
      build_pyramid(removed_by(removal, pixels.color), weight, parallel_for);
  const double weave =
      std::max(kWeave * std::max(copy.bounds.width, copy.bounds.height), kFinestBand);
  const Map seams = find_seams(pixels, weight, parallel_for);
  const auto gain_of = [&](int level) {
    const float octaves = octaves_above(weave, level, pixels.factor);
    const float usual = 1 - smooth_step(octaves, 0, 1);
    const float of_seam = 1 - smooth_step(octaves, kOctavesOfSeam, kOctavesOfSeam + 1);
    const Rect area = levels[level].mean.area();
    if (of_seam == usual) {
      return Map(area, 1, usual);
    }
    const Map near = blurred(dilated(averaged_onto(seams, area), kSeamMargin), 1);
    return map_of(area, [&](int x, int y) {
      return usual + (of_seam - usual) * smooth_step(near(x, y), 0, kOnSeam);
    });
  };
  return with_gains(pixels.color, levels, gain_of, Map(weight.area(), 1, 1), parallel_for);
}

Base evenly_tinted(const StudyCopy& copy, const Map& weight, double size,
                   const ParallelFor& parallel_for) {
  const std::vector<PyramidLevel> levels = build_pyramid(copy.pixels.color, weight, parallel_for);
  const ColorPlanes& own = levels[0].mean.color;
  const auto gain_of = [&](int level) {
    return Map(levels[level].mean.area(), 1,
               smooth_step(octaves_above(size, level, copy.pixels.factor), 1, 2));
  };
  Base base = with_gains(own, levels, gain_of, Map(weight.area(), 1, 0), parallel_for);
  const Map plain =
      blurred(map_of(weight.area(), [&](int x, int y) { return luma_at(copy.pixels.color, x, y); }),
              kWeaveBlur, parallel_for);
  const Map is_foreign = map_of(weight.area(), [&](int x, int y) {
    const float ratio = (std::max(plain(x, y), 0.0F) + kDarkest) /
                        (std::max(luma_at(base.offset, x, y), 0.0F) + kDarkest);
    return smooth_step(std::max(ratio, 1 / ratio), kUnlikeLuma, kForeignLuma);
  });
  // Shade scales all three colours alike, so a fold keeps its depth of colour. But a highlight
  // has no room for more of it.
  for_each_band(weight.area(), parallel_for, [&](const Rect& band) {
    for_each_pixel(band, [&](int x, int y) {
      const float mean = luma_at(base.offset, x, y);
      const float luma = luma_at(own, x, y);
      const float light = (std::max(luma, 0.0F) + kDarkest) / (std::max(mean, 0.0F) + kDarkest);
      const float room = std::max(strongest_at(own, x, y), 1.0F) - luma;
      const float chroma =
          std::min(light, room / std::max(strongest_at(base.offset, x, y) - mean, kMinWeight));
      for (Map& color : base.offset.all()) {
        color(x, y) = luma + chroma * (color(x, y) - mean);
      }
    });
  });
  base.restore(is_foreign, parallel_for);
  return base;
}

}  // namespace edgewise::grain
