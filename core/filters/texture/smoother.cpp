// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/texture/smoother.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "filters/texture/specks.h"
#include "image/block.h"
#include "image/tiling.h"

namespace edgewise::texture {
namespace {

std::array<Run, 2> plan_runs(const Settings& settings, int colors) {
  // Grey stands for R = G = B, where distances are √3 times as long.
  const double unit = 255 * std::sqrt(colors == 1 ? 3.0 : 1.0);
  Run run{settings.window_long,
          settings.window_short,
          static_cast<float>(settings.threshold / unit),
          static_cast<float>(1 / (unit * unit)),
          {1}};
  for (int i = 1; i <= kBlurRadius; ++i) {
    const double z = i / std::max(settings.pre_blur, 1e-9);
    run.blur[i] = z < 6 ? static_cast<float>(std::exp(-z * z / 2)) : 0;
  }
  Run turned = run;
  std::swap(turned.width, turned.height);
  return {run, turned};
}

// The edge pixel repeats. A narrow image is mirrored as often as it takes.
int mirrored(int position, int size) {
  const int folded = (position < 0 ? -1 - position : position) % (2 * size);
  return folded < size ? folded : 2 * size - 1 - folded;
}

// The filter treats all directions alike, so its result on a mirrored image is mirrored too. One
// margin therefore serves both runs.
void extend_by_mirroring(Plane<float>& plane, const Rect& area, const Rect& image) {
  const Rect known = plane.area();
  Plane<float> extended(area);
  for (int y = area.y; y < area.bottom(); ++y) {
    const int row = mirrored(y, image.height);
    std::copy_n(plane.row(row), known.width, extended.at(known.x, y));
    for (int x = area.x; x < known.x; ++x) {
      *extended.at(x, y) = *plane.at(mirrored(x, image.width), row);
    }
    for (int x = known.right(); x < area.right(); ++x) {
      *extended.at(x, y) = *plane.at(mirrored(x, image.width), row);
    }
  }
  plane = std::move(extended);
}

}  // namespace

int reach(const Settings& settings) {
  return settings.window_long + settings.window_short + 2 * (kBlurRadius - 1) +
         (settings.despeckle > 0 ? kSpeckReach : 0);
}

void smooth(const Image& input, Image& output, const Rect& area, const Settings& settings,
            const Engine& engine, const ParallelFor& parallel_for) {
  const std::array<Run, 2> runs = plan_runs(settings, input.colors());
  const auto smooth_block = [&](const Rect& part, const ParallelFor& passes) {
    Block block(input, part, reach(settings), passes);
    ColorPlanes color;
    Plane<float> weight;
    block.read(color, weight);
    if (const Rect needed = part.grown(reach(settings)); needed != block.known()) {
      extend_by_mirroring(weight, needed, input.bounds());
      for (Plane<float>& plane : color.all()) {
        extend_by_mirroring(plane, needed, input.bounds());
      }
    }
    if (settings.despeckle > 0) {
      ColorPlanes original;
      for (const Plane<float>& plane : color.all()) {
        original[original.count++] = plane.copy();
      }
      engine.smooth(runs, part.grown(kSpeckReach), weight, color, passes);
      remove_specks(original, weight, runs[0].threshold, static_cast<float>(settings.despeckle),
                    part, color, passes);
    } else {
      engine.smooth(runs, part, weight, color, passes);
    }
    block.write({color, weight}, output);
  };
  for_each_block(area, reach(settings), parallel_for, smooth_block,
                 engine.limits(settings.window_long * settings.window_short));
}

}  // namespace edgewise::texture
