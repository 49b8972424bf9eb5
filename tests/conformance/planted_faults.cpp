// SPDX-License-Identifier: LGPL-3.0-or-later
// Misuses a plane in the way that its argument names, which ASan must see.

#include <string_view>

#include "image/plane.h"

int main(int count, char** arguments) {
  const std::string_view fault = count > 1 ? arguments[1] : "";
  edgewise::Plane<float> plane({0, 0, 40, 30});
  const volatile float* stale = plane.row(0);
  plane.reset({0, 0, 20, 5});
  volatile float* last = plane.row(4) + plane.stride() - 1;
  last[fault == "overrun" ? 1 : 0] = 1;
  return fault == "stale" && *stale == 7 ? 2 : 0;
}
