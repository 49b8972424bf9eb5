// SPDX-License-Identifier: LGPL-3.0-or-later
// Removes a model's texture from one image, or every texture.
#pragma once

#include <optional>

#include "tools/grain/learning.h"
#include "tools/grain/looks.h"
#include "tools/grain/range.h"

namespace edgewise::grain {

struct Settings {
  double size = 0;  // 0 is the measured one
  float amount = 1;
  float keep_fine = 0;
  bool shows_mask = false;
  Look look = Look::kRemove;
};

// What a model has found in the image.
enum class SearchOutcome : uint8_t { kNotSearched, kOwnPhoto, kOtherPhoto, kNothing };

class Smoother {
 public:
  // Reads all of the image, and finds the region. No setting makes it do that again.
  Smoother(const Image& image, const region::Model* model, double tolerance, const Host& host);

  // For a smaller copy of the texture's photo.
  Smoother(const Image& draft, const Texture& texture, double tolerance,
           const ParallelFor& parallel_for);

  [[nodiscard]] SearchOutcome finding() const { return finding_; }

  // How far run() reads around `area`.
  static int reach(const Rect& bounds);

  void run(const Image& input, Image& output, const Rect& area, const Settings& settings,
           const ParallelFor& parallel_for);

 private:
  void take(const Texture& texture, const Image& image, const ParallelFor& parallel_for);
  [[nodiscard]] Base base_within(const Map& purity, Look look, double size,
                                 const ParallelFor& parallel_for) const;
  [[nodiscard]] Base base_everywhere(Look look, double size, const ParallelFor& parallel_for) const;

  StudyCopy copy_;
  ToneRange range_;
  double tolerance_;
  SearchOutcome finding_ = SearchOutcome::kNotSearched;
  region::Grain grain_;
  std::optional<region::Outline> outline_;
  Map added_;  // by white strokes
  Base base_;
  std::optional<std::pair<Look, double>> settings_of_base_;
};

}  // namespace edgewise::grain
