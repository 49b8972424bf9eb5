// SPDX-License-Identifier: LGPL-3.0-or-later
// Lifts a texture that lies over the whole picture: paper, canvas, print dots, grain or noise.
#pragma once

#include <memory>

#include "ops/streaks/streaks.h"
#include "tools/lift/shrinkage.h"
#include "tools/lift/texture.h"

namespace edgewise::lift {

struct Settings {
  float pattern = 1;  // the shares that go
  float grain = 1;
  bool shows_removed = false;  // over middle grey
};

// The deviation of a grain that is too faint to lift. It is half a step of 8 bits.
inline constexpr float kFaintestGrain = 0.002F;

// What goes of `tile`, at full size. `pixels` must be those of read_for(), and `shrinkage` may be
// null.
Rect read_for(const Texture& texture, const Rect& tile);
ColorPlanes lifted_off(const Raster& pixels, const Rect& tile, const Texture& texture,
                       const Shrinkage* shrinkage, const Settings& settings);

class Lifter {
 public:
  static constexpr int kReach = Shrinkage::kReach + Separation::kReach + kWidestStreak;

  // Measures the image. No setting makes it do that again. `model` may be null.
  Lifter(const Image& image, const Model* model, const ParallelFor& parallel_for);

  [[nodiscard]] bool found_nothing() const {
    return texture_->pattern.peaks.empty() && !shrinkage_;
  }
  void run(const Image& input, Image& output, const Rect& area, const Settings& settings,
           const ParallelFor& parallel_for) const;

 private:
  [[nodiscard]] ColorPlanes lifted_off_fine(const Raster& pixels, const Rect& tile,
                                            const Settings& settings) const;
  [[nodiscard]] ColorPlanes lifted_off_coarse(const Raster& pixels, const Rect& tile,
                                              const Settings& settings) const;

  int factor_ = 1;
  // Only for a screen. They go with the dots, or else they would widen into soft bands.
  std::vector<Streak> streaks_;
  std::unique_ptr<Texture> texture_;
  std::optional<Shrinkage> shrinkage_;
  // Only for a coarse screen: its small copy without the dots, and also without the grain.
  std::array<ColorPlanes, 2> coarse_;
};

}  // namespace edgewise::lift
