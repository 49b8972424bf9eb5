// SPDX-License-Identifier: LGPL-3.0-or-later
// The U-Net against its plain formula.

#include "ops/network/unet.h"

#include "core/support.h"
#include "ops/maps/maps.h"

namespace edgewise::testing {
namespace {

using Networks = OnEveryTarget;
INSTANTIATE_TEST_SUITE_P(Simd, Networks, every_target(), target_name);

using Maps = std::vector<Map>;

// Moves `weights` past the layer.
Maps convolved(const Maps& inputs, int count, int side, std::span<const int16_t>& weights) {
  const Rect area = inputs[0].area();
  const size_t taps = inputs.size() * side * side;
  Maps outputs;
  for (int output = 0; output < count; ++output) {
    outputs.push_back(map_of(area, [&](int x, int y) {
      double sum = weights[count * taps + output];
      size_t tap = output * taps;
      for (const Map& input : inputs) {
        for_each_pixel(Rect{x, y, 1, 1}.grown(side / 2), [&](int i, int j) {
          sum += weights[tap++] * double{area.contains(i, j) ? input(i, j) : 0};
        });
      }
      return UNet::kWeightUnit * (side > 1 ? std::max(sum, 0.0) : sum);
    }));
  }
  weights = weights.subspan(count * (taps + 1));
  return outputs;
}

// From one level's values on the way down to those that it hands up.
Maps through(Maps values, std::span<const int> widths, size_t level,
             std::span<const int16_t>& weights) {
  if (level + 1 == widths.size()) {
    return values;
  }
  Maps coarse;
  for (const Map& map : values) {
    coarse.push_back(map_of(reduced(map.area(), 2), [&](int x, int y) {
      return std::max({map(2 * x, 2 * y), map(2 * x + 1, 2 * y), map(2 * x, 2 * y + 1),
                       map(2 * x + 1, 2 * y + 1)});
    }));
  }
  coarse = convolved(coarse, widths[level + 1], 3, weights);
  coarse = through(convolved(coarse, widths[level + 1], 3, weights), widths, level + 1, weights);
  for (size_t c = 0; c < values.size(); ++c) {
    for_each_pixel(values[c].area(),
                   [&](int x, int y) { values[c](x, y) += coarse[c](x / 2, y / 2); });
  }
  return convolved(values, widths[level > 0 ? level - 1 : 0], 3, weights);
}

TEST_P(Networks, AnyPartOfAUNetIsItsFormula) {
  check_property([] {
    static constexpr std::array kWidths{4, 8, 8};
    constexpr UNet::Shape kShape{3, kWidths, 4};
    Random random(any_between(1, 1000));
    std::vector<int16_t> weights(kShape.weight_count());
    std::ranges::generate(weights, [&] { return static_cast<int16_t>(600 * random.unit() - 300); });
    const Rect area{0, 0, kShape.step() * any_between(1, 30), kShape.step() * any_between(1, 4)};
    Channels inputs(area.width, area.height, kShape.inputs);
    Maps maps;
    for (int c = 0; c < kShape.inputs; ++c) {
      maps.push_back(map_of(area, [&](int x, int y) {
        return inputs.row(c, y)[x] = static_cast<float>(random.unit());
      }));
    }
    const Rect wanted = Rect{any_between(0, area.width - 1), any_between(0, area.height - 1),
                             any_between(1, 120), any_between(1, 16)}
                            .within(area);
    const Channels outputs = UNet(kShape, weights).run(std::move(inputs), wanted);
    std::span<const int16_t> rest = weights;
    maps = convolved(maps, kWidths[0], 3, rest);
    maps = through(std::move(maps), kWidths, 0, rest);
    maps = convolved(maps, kShape.outputs, 1, rest);
    for (int c = 0; c < kShape.outputs; ++c) {
      for_each_pixel(wanted, [&](int x, int y) {
        RC_ASSERT(std::abs(outputs.row(c, y)[x] - maps[c](x, y)) < 1e-4);
      });
    }
  });
}

}  // namespace
}  // namespace edgewise::testing
