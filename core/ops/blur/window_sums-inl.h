// SPDX-License-Identifier: LGPL-3.0-or-later
// Box sums of pixels that each fill whole vectors, so that rows and columns are alike and every
// load is aligned. Like simd-inl.h, this follows foreach_target.h and has no include guard.
//
// As in BoxSums, this is van Herk's method (1992), and nothing is subtracted. A line is cut into
// groups as long as the window. A window is the end of one group and the start of the next.

#include <algorithm>
#include <cassert>

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

inline constexpr int kMaxWindowLength = 33;

// A part of a row or of a column.
struct Stretch {
  int first;
  int end;

  [[nodiscard]] bool has(ptrdiff_t i) const { return i >= first && i < end; }
  [[nodiscard]] Stretch within(const Stretch& other) const {
    return {std::max(first, other.first), std::min(end, other.end)};
  }
};

inline Stretch columns_of(const Rect& area) { return {area.x, area.right()}; }
inline Stretch rows_of(const Rect& area) { return {area.y, area.bottom()}; }

// Groups are counted from the image's corner, so a sum has the same rounding in any tile.
inline int group_of(int i, int length) { return i - (i % length + length) % length; }

// The windows around the 2 x radius + 1 pixels from `middle` on start in one group.
struct WindowGroup {
  int middle;
  int radius;
  Stretch wanted;  // of the middle pixels
  Stretch known;   // of those that have terms

  [[nodiscard]] bool is_whole() const {
    return wanted.has(middle) && wanted.has(middle + 2 * radius) && known.has(middle - radius) &&
           known.has(middle + 3 * radius);
  }
};

// A whole group needs no test in its loops.
template <int kCount, bool kWhole, class AddStart, class AddEnd, class Take>
HWY_INLINE void sum_part_of_group(const WindowGroup group, const AddStart& add_start,
                                  const AddEnd& add_end, const Take& take) {
  const ptrdiff_t middle = group.middle;
  const ptrdiff_t radius = group.radius;
  const ptrdiff_t first = kWhole ? 0 : std::max<ptrdiff_t>(group.wanted.first - middle, 0);
  const ptrdiff_t last = kWhole ? 2 * radius : std::min(group.wanted.end - 1 - middle, 2 * radius);
  Floats to_end[kMaxWindowLength][kCount];
  Floats total[kCount];
  for (Floats& sum : total) {
    sum = splat(0);
  }
  for (ptrdiff_t i = 2 * radius; i >= first; --i) {
    if (kWhole || group.known.has(middle - radius + i)) {
      add_start(middle - radius + i, total);
    }
    for (int k = 0; k < kCount; ++k) {
      to_end[i][k] = total[k];
    }
  }
  if (first == 0) {
    take(middle, total);
  }
  for (Floats& sum : total) {
    sum = splat(0);
  }
  for (ptrdiff_t i = 1; i <= last; ++i) {
    if (kWhole || group.known.has(middle + radius + i)) {
      add_end(middle + radius + i, total);
    }
    if (kWhole || i >= first) {
      Floats sums[kCount];
      for (int k = 0; k < kCount; ++k) {
        sums[k] = to_end[i][k] + total[k];
      }
      take(middle + i, sums);
    }
  }
}

// add(i, sums) adds the kCount terms of a pixel, and take(i, sums) gets those of its window.
// `add_start` is called for the group's own pixels, and `add_end` for those of the next.
template <int kCount, class AddStart, class AddEnd, class Take>
HWY_INLINE void sum_group(const WindowGroup& group, const AddStart& add_start,
                          const AddEnd& add_end, const Take& take) {
  assert(2 * group.radius < kMaxWindowLength);
  if (group.is_whole()) {
    sum_part_of_group<kCount, true>(group, add_start, add_end, take);
  } else {
    sum_part_of_group<kCount, false>(group, add_start, add_end, take);
  }
}

template <int kCount, class Add, class Take>
HWY_INLINE void sum_windows(int radius, Stretch wanted, Stretch known, const Add& add,
                            const Take& take) {
  const int length = 2 * radius + 1;
  for (int middle = group_of(wanted.first, length); middle < wanted.end; middle += length) {
    sum_group<kCount>({middle, radius, wanted, known}, add, add, take);
  }
}

// The kCount vectors of each pixel of a line, which start `stride` floats apart.
template <int kCount, class Float = float>
struct PackedLine {
  Float* values;
  ptrdiff_t first;  // the pixel at `values`
  ptrdiff_t stride = ptrdiff_t{kCount} * kLanes;

  [[nodiscard]] HWY_INLINE Float* at(ptrdiff_t i) const { return values + (i - first) * stride; }

  HWY_INLINE void put(ptrdiff_t i, const Floats* from) const {
    for (int k = 0; k < kCount; ++k) {
      store(from[k], at(i) + k * kLanes);
    }
  }

  HWY_INLINE void add_to(ptrdiff_t i, Floats* sums) const {
    for (int k = 0; k < kCount; ++k) {
      sums[k] = sums[k] + load(at(i) + k * kLanes);
    }
  }
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
