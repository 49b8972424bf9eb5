// SPDX-License-Identifier: LGPL-3.0-or-later
// From a marked patch to a model, and whether that texture lies over the whole picture.
#pragma once

#include "tools/lift/texture.h"

namespace edgewise::lift {

// It measures the image once, and then learns from any number of patches.
class Learner {
 public:
  Learner(const Image& image, const ParallelFor& parallel_for);

  // For both, `image` is the same again, and `patch` covers it at any size and marks something.
  // Throws, and says what to mark, if the patch is too small, flat or full of picture.
  [[nodiscard]] Model learn(const Image& image, const Map& patch,
                            const ParallelFor& parallel_for) const;
  // None if the patch shows a thing in the picture, such as a hedge, or only a faint noise.
  [[nodiscard]] std::optional<Model> learn_if_everywhere(const Image& image, const Map& patch,
                                                         const ParallelFor& parallel_for) const;

 private:
  struct Patch;
  [[nodiscard]] Patch measure(const Image& image, const Map& patch,
                              const ParallelFor& parallel_for) const;
  [[nodiscard]] float over_calm(const Patch& patch) const;
  [[nodiscard]] bool is_grain(const Patch& patch) const;

  Pattern pattern_;
  Texture texture_;
};

}  // namespace edgewise::lift
