// SPDX-License-Identifier: LGPL-3.0-or-later
// Grows marks to all of a person's skin. Skin is smooth but for its spots, and lines and edges cut
// it into pieces. Eyes, lips, brows and hair are themselves lines and edges, so they stay out.
#pragma once

#include "tools/skin/view.h"

namespace edgewise::skin {

struct Complexion {
  // Of the pixels where `seeds` is above 0.
  static Complexion of(const View& view, const Map& seeds);

  // 1 where the view is about as smooth, and has a colour that this skin could have in some light.
  [[nodiscard]] Map candidates(const View& view) const;
  [[nodiscard]] bool could_be(const Tone& other) const;
  [[nodiscard]] float roughest() const;

  Tone tone;
  float roughness = 0;

  bool operator==(const Complexion&) const = default;
};

// Calls `visit` with the inner pixels of each piece of the candidates.
void for_each_piece(const Map& candidates, float face, const labelling::PixelsVisitor& visit);

enum class Reach : uint8_t {
  kRough,   // the pieces beside the seeds, with no exact outline
  kNearby,  // those
  kPerson,  // and the hands and arms
};

// The seeds and the result are 0 or 1.
Map find_region(const View& view, const Map& seeds, Reach reach);

}  // namespace edgewise::skin
