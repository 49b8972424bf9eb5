#include "grain/all_textures.h"

#include <cmath>
#include <limits>
#include <utility>

#include "grain/lines.h"
#include "image/maps.h"

namespace edgewise::grain {
namespace {

constexpr float kUsualSize = 0.007F;  // of the photo's longer side
constexpr float kLeastSize = 4.0F;    // pixels
constexpr float kFormSize = 1.15F;    // over the size
constexpr float kLeastLine = 3.5F;    // its length over the size
constexpr float kPeakOfLine = 1.3F;   // low enough for a pencil
constexpr float kPeakOfDot = 3.5F;    // the dot of an i is far above it

constexpr float kOverCalm = 1.25F;  // a texture's contrast over that of its calmest place
constexpr float kWholeOverCalm =
    1.5F;  // more, for what is to stay whole, so that no single leaf does
constexpr float kToleranceRange =
    6.0F;                             // from the least tolerance to the most, as a factor on that
constexpr float kCalmReach = 0.012F;  // of the longer side; finds the paper between lines of text
constexpr int kLeastCalmReach = 6;    // a level's pixels; wider than the ridge that an edge makes
constexpr int kCalmCells = 3;         // over that reach; each must be large enough to hold a mean
constexpr float kLeastCover = 0.1F;   // a cell with less weight says nothing
// Of a texture's contrast, from one octave to the next. What rises more is form.
constexpr float kMostRise = 1.3F;

// An opening: it takes away the ridges that edges and lines make, and leaves areas of texture.
Map without_ridges(const Map& energy, const Raster& level, float gain) {
  const float radius =
      std::max<float>(kCalmReach * static_cast<float>(level.longer_side()), kLeastCalmReach);
  const Rect grid = reduced(energy.area(), static_cast<int>(radius / kCalmCells));
  const Map weights = averaged_onto(level.weight, grid);
  const Map means = quotient(averaged_onto(product(energy, level.weight), grid), weights);
  constexpr float kUnknown = std::numeric_limits<float>::max();
  const Map least = eroded(
      map_of(grid,
             [&](int x, int y) { return weights(x, y) > kLeastCover ? means(x, y) : kUnknown; }),
      kCalmCells);
  const Map known =
      map_of(grid, [&](int x, int y) { return least(x, y) < kUnknown ? gain * least(x, y) : 0; });
  return stretched_onto(blurred(dilated(known, kCalmCells), 1), energy.area());
}

}  // namespace

Base base_of_all(const region::StudyCopy& copy, double size, double tolerance,
                 const ParallelFor& parallel_for) {
  const Raster& pixels = copy.pixels;
  const float over_calm =
      kOverCalm * std::pow(kToleranceRange, static_cast<float>(tolerance) - 0.5F);
  const float gain = over_calm * over_calm;
  std::vector<Map> energies;
  Strength texture;
  energies.push_back(detail_energy(pixels.color, pixels.weight, &copy.variance, parallel_for));
  texture.energies.push_back(without_ridges(energies[0], pixels, gain));
  const Map lines = find_lines(product(energies[0], pixels.weight), texture.energies[0],
                               {kLeastLine * size / pixels.factor, kPeakOfLine, kPeakOfDot});

  const Levels levels(copy, without(pixels.weight, lines), size, parallel_for);
  Map whole = texture.energies[0].copy();
  for (int i = 1; i < levels.count(); ++i) {
    energies.push_back(levels.list[i].energy());
    const Rect area = energies[i].area();
    const Map finer = averaged_onto(texture.energies[i - 1], area);
    Map& own =
        texture.energies.emplace_back(without_ridges(energies[i], levels.list[i].mean, gain));
    whole = averaged_onto(whole, area);
    for_each_pixel(area, [&](int x, int y) {
      own(x, y) = std::min(own(x, y), kMostRise * kMostRise * finer(x, y));
      whole(x, y) += own(x, y);
    });
  }
  const auto root_of = [](const Map& map, float scale) {
    return map_of(map.area(), [&](int x, int y) { return scale * std::sqrt(map(x, y)); });
  };
  texture.coarse = root_of(texture.energies.back(), 1);
  texture.whole = root_of(whole, kWholeOverCalm);
  texture.forced = Map(whole.area(), 1, 0);
  texture.form_size = kFormSize;
  Base base = make_base(levels, energies, texture, parallel_for);
  restore_lines(copy, lines, texture.energies[0], base, parallel_for);
  return base;
}

float usual_size_for_all(const Rect& bounds) {
  return std::max(kLeastSize,
                  kUsualSize * static_cast<float>(std::max(bounds.width, bounds.height)));
}

}  // namespace edgewise::grain
