// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/one_texture.h"

#include <limits>

#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/grain/lines.h"
#include "tools/grain/measure.h"
#include "tools/grain/rim.h"

namespace edgewise::grain {
namespace {

// Over the size; the largest clumps of a texture are not its form.
constexpr float kLeastForm = 1.6F;
constexpr float kLeastMark = 4;      // its length over the size; a shorter mark is a speck
constexpr float kOverCalm = 1.5F;    // a texture's contrast over that of the calmest place nearby
constexpr float kSmooth = 0.02F;     // skin has less contrast than this
constexpr float kPeakOfMark = 2.4F;  // the gaps between planks stay below it

// The patch's, or the median over the region: its lit side, or another shot, may be stronger.
Map usual_energy(const Map& energy, const Map& weight, float of_patch) {
  constexpr int kSamples = 20'000;
  const int step = reduction_for(energy.area(), kSamples);
  std::vector<float> values;
  for_each_pixel(reduced(energy.area(), step), [&](int x, int y) {
    if (weight(x * step, y * step) > 0.5F) {
      values.push_back(energy(x * step, y * step));
    }
  });
  return {energy.area(), 1, std::max(quantile(std::move(values), 0.5), of_patch * of_patch)};
}

// usual(energy, weight, of_patch) gives the texture's energy on a level.
template <class Usual>
Base base_by(const Usual& usual, const StudyCopy& copy, const Map& purity, const Map& forced,
             const region::Grain& grain, double size, const ParallelFor& parallel_for) {
  const Raster& pixels = copy.pixels;
  const auto size_of_level = [&](int level) { return pixels.factor * blur_of_level(level + 1); };
  const Map weight = product(purity, pixels.weight);
  std::vector<Map> energies;
  TextureEnergy texture;
  energies.push_back(detail_energy(pixels.color, weight, &copy.variance, parallel_for));
  texture.energies.push_back(usual(energies[0], weight, contrast_up_to(grain, size_of_level(0))));
  const float whole = contrast_up_to(grain, size);
  // Where a texture comes into focus, all of it would stand out like lines. But what is rough on a
  // smooth surface is something else, such as a brow.
  const float gain = kOverCalm * smooth_step(whole, kSmooth, 2 * kSmooth);
  texture.energies[0] =
      larger_of(texture.energies[0], without_ridges(energies[0], pixels, gain * gain));
  const Map may_stay = without(weight, stretched_onto(forced, pixels.area()));
  const Map faint = find_lines(
      product(energies[0], may_stay), texture.energies[0],
      {kLeastMark * size / pixels.factor, kPeakOfMark, std::numeric_limits<float>::infinity()});
  const Map bold = find_ink(pixels.color, may_stay, Map(pixels.area(), 1, whole),
                            size / pixels.factor, parallel_for);
  const Map lines = larger_of(faint, bold);

  const Levels levels(copy, without(weight, lines), size, parallel_for);
  for (int i = 1; i < levels.count(); ++i) {
    energies.push_back(levels.list[i].energy());
    texture.energies.push_back(
        usual(energies[i], levels.list[i].mean.weight, contrast_at(grain, size_of_level(i))));
  }
  const Rect top = levels.top().area();
  texture.coarse = Map(top, 1, std::max(contrast_at(grain, size), contrast_at(grain, size / 2)));
  texture.whole = Map(top, 1, whole);
  // A mean of ones can round to more than 1, so the complement is taken first. A negative share
  // would make an energy negative.
  texture.may_stay = resized_onto(without(Map(forced.area(), 1, 1), forced), top);
  texture.form_size = kLeastForm;
  Base base = make_base(levels, energies, texture, parallel_for);
  restore_lines(copy, lines, texture.energies[0], base, parallel_for);
  meet_the_rim(pixels, purity, size / pixels.factor, base, parallel_for);
  return base;
}

}  // namespace

Base base_of_region(const StudyCopy& copy, const Map& purity, const Map& forced,
                    const region::Grain& grain, double size, const ParallelFor& parallel_for) {
  return base_by(usual_energy, copy, purity, forced, grain, size, parallel_for);
}

Base base_of_cloth(const StudyCopy& copy, const Map& purity, const region::Grain& grain,
                   double size, const ParallelFor& parallel_for) {
  const auto as_brushed = [](const Map& energy, const Map& /*weight*/, float of_patch) {
    return Map(energy.area(), 1, of_patch * of_patch);
  };
  return base_by(as_brushed, copy, purity, Map({0, 0, 1, 1}, 1, 0), grain, size, parallel_for);
}

}  // namespace edgewise::grain
