#pragma once

#include <cstddef>
#include <functional>

#include "image/host.h"
#include "image/rect.h"

namespace edgewise::guided {

// A piece of one image row, in several planes. Its width is a multiple of kMaxLanes.
struct Rows {
  int x;
  int y;
  int width;
  float* values;
  ptrdiff_t stride;

  [[nodiscard]] float* operator[](int plane) const { return values + plane * stride; }
};

struct BoxJob {
  int planes;
  int radius;
  Rect known;  // whatever lies outside counts as 0
  Rect area;
  std::function<void(const Rows&)> make_terms;
  std::function<void(const Rows&)> take_sums;
};

// Sums terms over the window of every pixel of `area`. Both callbacks get whole vectors of a plane
// that covers `known`, and may run on several threads.
//
// Nothing is ever subtracted, as it is in a running sum. So rounding errors do not pile up along a
// row, and a huge value leaves no trace outside its own windows.
void sum_boxes(const BoxJob& job, const ParallelFor& parallel_for);

}  // namespace edgewise::guided
