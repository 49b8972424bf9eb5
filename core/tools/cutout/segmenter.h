// SPDX-License-Identifier: LGPL-3.0-or-later
// What Cut Out asks of a network that knows subjects: promptable segmentation, as in A. Kirillov et
// al., "Segment Anything", ICCV 2023. The core has no such network. Its caller may bring one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "image/raster.h"

namespace edgewise::cutout {

struct Prompt {
  enum class Kind : uint8_t { kBackground, kObject, kFirstCorner, kLastCorner };

  float x;  // as parts of the photo's width and height
  float y;
  Kind kind;
};

struct Segment {
  Map odds;               // log odds for the object; they cover the photo, at any size
  float quality = 0;      // the overlap with the true object that the network expects
  bool is_whole = false;  // its answer for the whole thing, where others give a part
};

// It knows one photo.
class Segmenter {
 public:
  virtual ~Segmenter() = default;

  // Several answers, since a point on a sleeve may mean the shirt or the person. `odds` are those
  // of an earlier result, and may be null.
  [[nodiscard]] virtual std::vector<Segment> segments(std::span<const Prompt> prompts,
                                                      const Map* odds) const = 0;
};

}  // namespace edgewise::cutout
