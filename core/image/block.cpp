// SPDX-License-Identifier: LGPL-3.0-or-later
#include "image/block.h"

#include <algorithm>

#include "image/tiling.h"

namespace edgewise {
namespace {

// Copies the pixels that two planes have in common.
void copy_overlap(const Plane<float>& from, Plane<float>& to) {
  const Rect area = from.area().within(to.area());
  for (int y = area.y; y < area.bottom(); ++y) {
    std::copy_n(from.at(area.x, y), area.width * from.channels(), to.at(area.x, y));
  }
}

}  // namespace

Block::Block(const Image& input, const Rect& area, const Rect& with_margin,
             const ParallelFor& parallel_for)
    : input_(input),
      parallel_for_(parallel_for),
      area_(area),
      known_(with_margin.within(input.bounds())),
      original_(area, input.colors() + 1) {}

void Block::for_each_band(const Rect& area, const std::function<void(const Rect&)>& work) const {
  edgewise::for_each_band(area, parallel_for_, work);
}

void Block::read(const std::function<void(const Plane<float>&)>& take) {
  for_each_band(known_, [&](const Rect& band) {
    Plane<float> packed;
    input_.read(band, packed);
    copy_overlap(packed, original_);
    take(packed);
  });
}

void Block::read(ColorPlanes& color, Plane<float>& weight) {
  color.reset(known_, input_.colors());
  weight.reset(known_);
  read([&](const Plane<float>& packed) { unpack(packed, color, weight); });
}

void Block::read_guide(const Image& guide, ColorPlanes& color, Plane<float>& weight) const {
  color.reset(known_, guide.colors());
  for_each_band(known_, [&](const Rect& band) {
    Plane<float> packed;
    Plane<float> guide_weight(band);
    guide.read(band, packed);
    unpack(packed, color, guide_weight);
    for (int y = band.y; y < band.bottom(); ++y) {
      std::transform(weight.row(y), weight.row(y) + band.width, guide_weight.row(y), weight.row(y),
                     [](float a, float b) { return a * b >= kMinWeight ? a * b : 0; });
    }
  });
}

void Block::write(const Result& result, Image& output) const {
  for_each_band(area_, [&](const Rect& band) {
    Plane<float> packed(band, original_.channels());
    blend(result, original_, packed);
    output.write(packed);
  });
}

}  // namespace edgewise
