// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/cartoon/enlarged.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "ops/maps/maps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/cartoon/enlarged.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Cubic, as a bilinear outline has a corner at each small pixel.
void enlarge(const Map& small, const Rect& bounds, Map& large) {
  const Rect& area = large.area();
  const Rect& from = small.area();
  const double across = 1.0 * bounds.width / from.width;
  const double down = 1.0 * bounds.height / from.height;
  const auto row_of = [&](int y) { return static_cast<int>(std::floor(on_coarser_grid(y, down))); };
  Map rows(Rect::between(area.x, row_of(area.y) - 1, area.right(), row_of(area.bottom() - 1) + 3),
           1, 0);
  for (int x = area.x; x < area.right(); ++x) {
    const float at = on_coarser_grid(x, across);
    const auto left = static_cast<int>(std::floor(at));
    const std::array shares = cubic_shares(at - static_cast<float>(left));
    for (int y = rows.area().y; y < rows.area().bottom(); ++y) {
      const float* row = small.row(std::clamp(y, 0, from.height - 1));
      for (int i = 0; i < 4; ++i) {
        rows(x, y) += shares[i] * row[std::clamp(left + i - 1, 0, from.width - 1)];
      }
    }
  }
  for (int y = area.y; y < area.bottom(); ++y) {
    const int top = row_of(y);
    const std::array shares = cubic_shares(on_coarser_grid(y, down) - static_cast<float>(top));
    for (int x = area.x; x < area.right(); x += kLanes) {
      Floats sum = splat(0);
      for (int i = 0; i < 4; ++i) {
        sum = hn::MulAdd(load(rows, x, top + i - 1), splat(shares[i]), sum);
      }
      store(sum, large, x, y);
    }
  }
}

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

HWY_EXPORT(enlarge);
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

}  // namespace

double natural_scale(const Rect& bounds) {
  constexpr double kPapersPixels = 640 * 480;
  return std::sqrt(static_cast<double>(bounds.pixels()) / kPapersPixels);
}

Enlarged::Enlarged(const Image& image, const Settings& settings, const ParallelFor& parallel_for) {
  const Raster small = at_papers_size(image, parallel_for);
  const RasterView view(small, image.format());
  sketch_ = sketch(LabBlock(view, view.bounds(), 0, parallel_for), settings);
  line_depth_ = eroded(sketch_.contrast, 1);
  // A pixel next to a transparent one is mixed with it, so that must have a colour of its own side.
  for (Map& channel : sketch_.lab.all()) {
    channel = map_of(small.area(),
                     [&](int x, int y) { return small.weight(x, y) > 0 ? channel(x, y) : 0; });
    const Map around = blurred_within(channel, small.weight, 1, parallel_for);
    channel = map_of(small.area(), [&](int x, int y) {
      return small.weight(x, y) > 0 ? channel(x, y) : around(x, y);
    });
  }
}

void Enlarged::draw(const Image& image, Image& output, const Rect& area, const Settings& settings,
                    const ParallelFor& parallel_for) const {
  const Rect& bounds = image.bounds();
  for_each_block(area, 0, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    const auto enlarged_part = [&](const Map& small) {
      Map large(part);
      HWY_DYNAMIC_DISPATCH(enlarge)(small, bounds, large);
      return large;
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
