// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include "core/support.h"
#include "filters/cooccurrence/labeller.h"
#include "filters/cooccurrence/learn.h"
#include "filters/cooccurrence/smoother.h"
#include "reference/cooccurrence.h"

namespace edgewise::testing {

inline cooccurrence::Model learn_from(const Picture& picture, int clusters, int radius,
                                      const ParallelFor& parallel_for = kSerial) {
  return cooccurrence::learn(MemoryImage(picture), nullptr, {clusters, radius},
                             memory_host(parallel_for))
      .value();
}

inline cooccurrence::Model learn_from(const Picture& picture, const Rect& selected, int radius) {
  MemoryImage pixels(picture);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      pixels.picture.at(x, y)[picture.colors] *= selected.within({x, y, 1, 1}).empty() ? 0 : 1;
    }
  }
  const cooccurrence::Selection selection{pixels, selected};
  return cooccurrence::learn(MemoryImage(picture), &selection, {32, radius}, memory_host()).value();
}

// The labels that the product gives. A test of its own compares them with the nearest centres.
inline reference::Labels labels_of(const Picture& picture, const Palette& palette) {
  const MemoryImage image(picture);
  Plane<float> packed;
  image.read(image.bounds(), packed);
  ColorPlanes color(image.bounds(), picture.colors);
  cooccurrence::Guide guide(image.bounds());
  cooccurrence::Labeller(palette, image.space()).label(packed, color, guide);
  reference::Labels labels;
  for (int y = 0; y < picture.height; ++y) {
    labels.insert(labels.end(), guide.labels.row(y), guide.labels.row(y) + picture.width);
  }
  return labels;
}

// Filters in `pieces`, or else all at once.
inline Picture smooth(const Picture& picture, const cooccurrence::Model& model,
                      const cooccurrence::Settings& settings, std::vector<Rect> pieces = {},
                      const ParallelFor& parallel_for = kSerial) {
  const MemoryImage input(picture);
  MemoryImage output(Picture(picture.width, picture.height, picture.colors));
  const cooccurrence::Smoother smoother(model, settings, input.format());
  if (pieces.empty()) {
    pieces = {input.bounds()};
  }
  for (const Rect& piece : pieces) {
    smoother.run(input, output, piece, parallel_for);
  }
  return output.picture;
}

}  // namespace edgewise::testing
