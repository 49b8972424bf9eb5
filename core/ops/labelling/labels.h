// SPDX-License-Identifier: LGPL-3.0-or-later
// Which of several choices each pixel has taken. Unlike a Map's values, labels are never mixed.
#pragma once

#include <cstdint>

#include "ops/maps/maps.h"

namespace edgewise {

using Label = int32_t;
using Labels = Plane<Label>;

// The labels that choose(x, y) gives.
template <class Choose>
Labels labels_of(const Rect& area, const Choose& choose) {
  Labels labels(area, 1, 0);
  for_each_pixel(area, [&](int x, int y) { labels(x, y) = Label{choose(x, y)}; });
  return labels;
}

// 1 where the label is, and 0 elsewhere.
inline Map where_is(const Labels& labels, Label label) {
  return map_of(labels.area(), [&](int x, int y) { return labels(x, y) == label; });
}

inline bool has_label(const Labels& labels, Label label) {
  bool found = false;
  for_each_pixel(labels.area(), [&](int x, int y) { found = found || labels(x, y) == label; });
  return found;
}

}  // namespace edgewise
