#include "grain/lines.h"

#include <cmath>

#include "image/maps.h"
#include "labelling/regions.h"

namespace edgewise::grain {
namespace {

// Contrasts, as multiples of the texture's.
constexpr float kFringe = 1.6F;  // even grain, like that of paper, hardly gets there
constexpr float kInk =
    1.5F;  // from here on a pixel differs from the base, and fully from twice that
// A texture with this contrast is itself made of blades or leaves. The limits are twice as high for
// it, and rise further with the square.
constexpr float kRough = 0.04F;
constexpr float kMarginBlur = 0.6F;  // pixels; a line may lie anywhere within its pixel of the copy
constexpr float kMarginGain = 4.0F;

}  // namespace

Map find_lines(const Map& energy, const Map& texture, const LineRule& rule) {
  const Map contrast = map_of(energy.area(), [&](int x, int y) {
    const float usual = texture(x, y) + kFaintestDetail * kFaintestDetail;
    return std::sqrt(energy(x, y) / usual) / (kFringe * (1 + usual / (kRough * kRough)));
  });
  Map lines(energy.area(), 1, 0);
  labelling::for_each_blob(contrast, 1, [&](const std::vector<labelling::Point>& pixels) {
    Rect box;
    float peak = 0;
    for (const auto& [x, y] : pixels) {
      box = box.joined({x, y, 1, 1});
      peak = std::max(peak, contrast(x, y));
    }
    if ((peak > rule.least_peak && std::hypot(box.width, box.height) >= rule.least_length) ||
        peak > rule.peak_of_dot) {
      for (const auto& [x, y] : pixels) {
        lines(x, y) = 1;
      }
    }
  });
  return lines;
}

void restore_lines(const region::StudyCopy& copy, const Map& lines, const Map& texture, Base& base,
                   const ParallelFor& parallel_for) {
  const ColorPlanes& color = copy.pixels.color;
  Map ink(lines.area(), 1, 0);
  for_each_pixel(lines.area(), [&](int x, int y) {
    if (lines(x, y) > 0) {
      float squares = 0;
      for (int c = 0; c < color.count; ++c) {
        const float gap = (1 - base.kept(x, y)) * color[c](x, y) - base.offset[c](x, y);
        squares += gap * gap / static_cast<float>(color.count);
      }
      const float usual = texture(x, y) + kFaintestDetail * kFaintestDetail;
      ink(x, y) = smooth_step(std::sqrt((squares + copy.variance(x, y)) / usual), kInk, 2 * kInk);
    }
  });
  const Map spread = blurred(ink, kMarginBlur, parallel_for);
  base.restore(map_of(lines.area(),
                      [&](int x, int y) { return std::min(kMarginGain * spread(x, y), 1.0F); }),
               parallel_for);
}

}  // namespace edgewise::grain
