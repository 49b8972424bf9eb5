// SPDX-License-Identifier: LGPL-3.0-or-later
// The fast guided filter (He and Sun, 2015): fits are made on a smaller image, enlarged, and
// applied to the guide at full size.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "filters/guided/engine.h"

namespace edgewise::guided {

// A guide with one pixel for each square of `factor` pixels. The full one must outlive it.
class ReducedGuide {
 public:
  ReducedGuide(const Guide& full, int factor, const ParallelFor& parallel_for);

  // Its area has the squares whose fits the full guide's area takes.
  [[nodiscard]] Guide guide() const;
  // The weighted mean of each square.
  [[nodiscard]] Plane<float> reduce(const Plane<float>& values) const;

 private:
  void for_each_band(const std::function<void(const Rect&)>& work) const;

  Guide full_;
  int factor_;
  ParallelFor parallel_for_;
  Plane<float> weight_;
  std::vector<Plane<float>> channels_;
};

// An Engine that lets another do the fitting, on squares of `factor` pixels. The squares start at
// the image's corner. Its only output is Output::kValues.
std::unique_ptr<Engine> make_subsampling_engine(const Engine& engine, int factor);

// Enlarges the fits of one input, and applies them to the guide. `tile` is made of whole vectors.
void apply_fits(std::span<const Plane<float>> fits, int factor, std::span<const Plane<float>> guide,
                const Rect& tile, Plane<float>& result);

// How far around the wanted area a Guide must reach.
int reach(int radius, int factor);

}  // namespace edgewise::guided
