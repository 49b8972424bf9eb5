// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cartoon/enlarged.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "tools/cartoon/tangent_flow.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/cartoon/enlarged.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// A line gets the darkness of its middle, out to where its contrast has fallen to this share.
constexpr float kLineEdge = 0.3F;

// Turns the contrast into the share of the line's ink.
void find_cover(const Map& depth, float scale, Map& contrast) {
  for_each_vector(contrast.area(), [&](int x, int y) HWY_ATTR {
    const Floats share = load(contrast, x, y) / hn::Min(load(depth, x, y), splat(-kMinWeight));
    store(clamp_to_unit(hn::MulAdd(share - splat(kLineEdge), splat(scale), splat(kLineEdge))),
          contrast, x, y);
  });
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(find_cover);

namespace cartoon {
namespace {

Raster at_papers_size(const Image& image, const ParallelFor& parallel_for) {
  const double scale = natural_scale(image.bounds());
  const Raster read = read_reduced(image, std::max(1, static_cast<int>(scale / 2)), parallel_for);
  const auto reduced_side = [&](int side) {
    return std::max(1, static_cast<int>(std::lround(side / scale)));
  };
  const Rect area{0, 0, reduced_side(image.bounds().width), reduced_side(image.bounds().height)};
  Raster small(area, image.colors());
  small.weight = averaged_onto(read.weight, area);
  parallel_for(image.colors(), [&](int c) {
    small.color[c] =
        quotient(averaged_onto(product(read.color[c], read.weight), area), small.weight);
  });
  return small;
}

// The bilateral filter leaves stairs and beads of single pixels, which show once those are large.
// A line of one pixel's width also ripples wherever it is enlarged. So the lightness and the lines,
// which get hard borders, are smoothed again on a grid that is `fineness` times as fine.
void smooth_outlines(double scale, int fineness, Sketch& sketch, const ParallelFor& parallel_for) {
  // Pixels of the sketch. Unlike steps leave no rhythm.
  constexpr float kReach = 2.7F;
  constexpr float kFineReach = 2.1F;
  constexpr double kFineBlur = 0.4;  // where lines cross, and so have no direction
  constexpr float kPlainScale = 2.5F;
  const float share = smooth_step(static_cast<float>(scale), 1, kPlainScale);
  std::vector<Map*> maps{&sketch.contrast};
  for (Map& channel : sketch.lab.all()) {
    maps.push_back(&channel);
  }
  const TangentFlow flow(sketch.lab, parallel_for);
  flow.smooth(maps, share * kReach, parallel_for);
  maps.resize(2);  // the contrast and the lightness
  const Rect fine = under(sketch.contrast.area(), fineness);
  parallel_for(2, [&](int i) { *maps[i] = stretched_cubic(*maps[i], fine, fine); });
  if (fineness > 1) {
    sketch.lab[0] = blurred(sketch.lab[0], kFineBlur * fineness, parallel_for);
  }
  flow.smooth(maps, share * kFineReach, parallel_for);
}

}  // namespace

double natural_scale(const Rect& bounds) {
  constexpr double kPapersPixels = 640 * 480;
  return std::sqrt(static_cast<double>(bounds.pixels()) / kPapersPixels);
}

Enlarged::Enlarged(const Image& image, const Settings& settings, const ParallelFor& parallel_for) {
  const Raster small = at_papers_size(image, parallel_for);
  const RasterView view(small, image.format());
  sketch_ = sketch(LabBlock(view, view.bounds(), 0, parallel_for), settings);
  // A pixel next to a transparent one is mixed with it, so that must have a colour of its own side.
  for (Map& channel : sketch_.lab.all()) {
    channel = map_of(small.area(),
                     [&](int x, int y) { return small.weight(x, y) > 0 ? channel(x, y) : 0; });
    const Map around = blurred_within(channel, small.weight, 1, parallel_for);
    channel = map_of(small.area(), [&](int x, int y) {
      return small.weight(x, y) > 0 ? channel(x, y) : around(x, y);
    });
  }
  const double scale = natural_scale(image.bounds());
  const int fineness = scale < 2 ? 1 : 2;
  smooth_outlines(scale, fineness, sketch_, parallel_for);
  line_depth_ = eroded(sketch_.contrast, fineness);
}

void Enlarged::draw(const Image& image, Image& output, const Rect& area, const Settings& settings,
                    const ParallelFor& parallel_for) const {
  const Rect& bounds = image.bounds();
  for_each_block(area, 0, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    // A bilinear outline would have a corner at each small pixel.
    const auto enlarged_part = [&](const Map& small) {
      return stretched_cubic(small, bounds, part);
    };
    Sketch large{ColorPlanes(part, image.colors()), enlarged_part(line_depth_)};
    for (int c = 0; c < image.colors(); ++c) {
      large.lab[c] = enlarged_part(sketch_.lab[c]);
    }
    Map cover = enlarged_part(sketch_.contrast);
    HWY_DYNAMIC_DISPATCH(find_cover)(large.contrast, static_cast<float>(natural_scale(bounds)),
                                     cover);
    shade(LabBlock(image, part, 0, passes), large, &cover, settings, output);
  });
}

}  // namespace cartoon

}  // namespace edgewise
#endif
