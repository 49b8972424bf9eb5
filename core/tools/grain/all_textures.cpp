// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/all_textures.h"

#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/grain/lines.h"

namespace edgewise::grain {
namespace {

constexpr float kUsualSize = 0.007F;  // of the photo's longer side
constexpr float kLeastSize = 4;       // pixels
constexpr float kFormSize = 1.15F;    // over the size
constexpr float kLeastLine = 3.5F;    // its length over the size
constexpr float kPeakOfLine = 1.3F;   // low enough for a pencil
constexpr float kLetterWidening = 2;  // a dense letter is wider than a line
constexpr float kPeakOfDot = 3.5F;    // the dot of an i is far above it

constexpr float kOverCalm = 1.25F;  // a texture's contrast over that of its calmest place
// More, for what is to stay whole, so that no single leaf does.
constexpr float kWholeOverCalm = 1.5F;
// From the least tolerance to the most, as a factor on that.
constexpr float kToleranceRange = 6;
// Of a texture's contrast, from one octave to the next. What rises more is form.
constexpr float kMostRise = 1.3F;
// Factors on an energy: ink lies beyond the first, and hardly a fibre beyond the second.
constexpr float kFarAboveCalm = 7;
constexpr float kOverUsual = 1.3F;
constexpr double kFibreWindow = 3;  // over the size; it holds many fibres

Map root_of(const Map& map, float scale) {
  return map_of(map.area(), [&](int x, int y) { return scale * std::sqrt(map(x, y)); });
}

// Fibres make the energy so uneven that the calmest place says too little, and they would pass for
// lines. So this takes the root mean square of all the energy that is not far above `calm`.
// `leeway` is the tolerance, as a factor.
Map usual_energy(const Map& energy, const Map& calm, const Map& weight, double size, float leeway) {
  const Rect area = energy.area();
  const Rect grid = reduced(area, static_cast<int>(std::clamp(size, 1.0, 1.0 * area.width)));
  const Map counts = map_of(area, [&](int x, int y) {
    return energy(x, y) < std::min(kFarAboveCalm * calm(x, y), 1.0F) ? weight(x, y) : 0;
  });
  const auto pooled = [&](const Map& map) {
    return blurred(averaged_onto(map, grid), kFibreWindow);
  };
  const Map squares = quotient(pooled(product(energy, product(energy, counts))), pooled(counts));
  return larger_of(calm, stretched_onto(root_of(squares, kOverUsual * leeway), area));
}

}  // namespace

Base base_of_all(const StudyCopy& copy, double size, double tolerance,
                 const ParallelFor& parallel_for) {
  const Raster& pixels = copy.pixels;
  const float over_calm =
      kOverCalm * std::pow(kToleranceRange, static_cast<float>(tolerance) - 0.5F);
  const float gain = over_calm * over_calm;
  std::vector<Map> energies;
  TextureEnergy texture;
  energies.push_back(detail_energy(pixels.color, pixels.weight, &copy.variance, parallel_for));
  texture.energies.push_back(usual_energy(energies[0], without_ridges(energies[0], pixels, gain),
                                          pixels.weight, size / pixels.factor,
                                          gain / (kOverCalm * kOverCalm)));
  const Map faint = find_lines(product(energies[0], pixels.weight), texture.energies[0],
                               {kLeastLine * size / pixels.factor, kPeakOfLine, kPeakOfDot});
  const Map around_letters =
      without_ridges(energy_up_to(pixels.color, pixels.weight, size / pixels.factor, parallel_for),
                     pixels, gain, kLetterWidening);
  const Map lines =
      larger_of(faint, find_ink(pixels.color, pixels.weight, root_of(around_letters, 1),
                                size / pixels.factor, parallel_for));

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
  texture.coarse = root_of(texture.energies.back(), 1);
  texture.whole = root_of(whole, kWholeOverCalm);
  texture.may_stay = Map(whole.area(), 1, 1);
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
