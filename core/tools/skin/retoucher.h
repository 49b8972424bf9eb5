// SPDX-License-Identifier: LGPL-3.0-or-later
// Retouches the skin of one photo. The flaws are worked out on a closeup, and taken from the pixels
// at full size, so the pores under them stay. Retouchers call this frequency separation.
#pragma once

#include <optional>

#include "tools/skin/spots.h"

namespace edgewise::skin {

// Each is from 0 to 1.
struct Settings {
  float evenness = 0;
  float spots = 0;
  float pores = 1;
  float shine = 0;

  bool operator==(const Settings&) const = default;
};

class Retoucher {
 public:
  // The skin's mask is not blank.
  Retoucher(const Image& image, const Skin& skin, const ParallelFor& parallel_for);

  // It keeps what the last settings gave.
  void run(const Image& input, Image& output, const Rect& area, const Settings& settings,
           const ParallelFor& parallel_for);

  void write_mask(Image& output, const Rect& area, const ParallelFor& parallel_for) const;

 private:
  void work_out(const Settings& settings, const ParallelFor& parallel_for);
  // `tile` is of the image, and lies within the closeup's place.
  [[nodiscard]] Map at_full_size(const Map& map, const Rect& tile) const;
  void retouch(const Image& input, Image& output, const Rect& tile) const;

  Closeup closeup_;
  std::vector<Spot> spots_;
  std::optional<Settings> settings_;
  ColorPlanes change_;
  Map fine_lost_;
  Map touched_;  // above 0 where a pixel may change
};

}  // namespace edgewise::skin
