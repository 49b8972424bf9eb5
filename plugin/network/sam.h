// SPDX-License-Identifier: LGPL-3.0-or-later
// SAM 2.1 tiny, for one photo: N. Ravi et al., "SAM 2: Segment Anything in Images and Videos",
// 2024. tools/network writes its two graphs.
#pragma once

#include <array>

#include "host/pixels.h"
#include "network/runtime.h"
#include "tools/cutout/segmenter.h"

namespace edgewise::network {

// What the encoder sees: a square in sRGB, on grey where it is transparent.
Tensor view_of(const Pixels& photo, const ParallelFor& parallel_for);

// Loading them takes most of a second, and needs no photo yet.
struct Graphs {
  static Graphs load();

  Graph encoder;
  Graph decoder;
};

class Sam : public cutout::Segmenter {
 public:
  // Runs the encoder, which takes seconds. `interruption` must outlive this.
  Sam(Graphs graphs, const Tensor& view, const Interruption& interruption);

  [[nodiscard]] std::vector<cutout::Segment> segments(std::span<const cutout::Prompt> prompts,
                                                      const Map* odds) const override;

 private:
  const Interruption& interruption_;
  std::array<Tensor, 3> features_;
  Graph decoder_;
};

}  // namespace edgewise::network
