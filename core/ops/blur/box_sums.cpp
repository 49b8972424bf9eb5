// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/blur/box_sums.h"

#include <algorithm>
#include <span>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/blur/box_sums.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

HWY_INLINE void add_row(const float* row, ptrdiff_t width, float* total) {
  for (ptrdiff_t x = 0; x < width; x += kLanes) {
    store(hn::Add(load(total + x), load(row + x)), total + x);
  }
}

void total_upwards(Plane<float>& group) {
  for (int row = group.area().height - 2; row >= 0; --row) {
    add_row(group.row(row + 1), group.area().width, group.row(row));
  }
}

void sum_column(const float* to_end, const float* newest, float* since_start, ptrdiff_t width,
                float* column) {
  for (ptrdiff_t x = 0; x < width; x += kLanes) {
    const Floats total = hn::Add(load(since_start + x), load(newest + x));
    store(total, since_start + x);
    store(hn::Add(total, load(to_end + x)), column + x);
  }
}

// A loop of its own for each small count keeps the pointers in registers.
template <size_t kCount>
HWY_INLINE void add_digits(std::span<const float* const> digits, ptrdiff_t width, float* to) {
  constexpr size_t kMostAtOnce = 8;
  if constexpr (kCount < kMostAtOnce) {
    if (digits.size() > kCount) {
      add_digits<kCount + 1>(digits, width, to);
      return;
    }
  }
  const float* from[kCount];
  std::copy_n(digits.begin(), kCount, from);
  for (ptrdiff_t x = 0; x < width; x += kLanes) {
    Floats sum = load(from[0] + x);
    for (size_t i = 1; i < kCount; ++i) {
      sum = hn::Add(sum, load(from[i] + x));
    }
    store(sum, to + x);
  }
  for (const float* rest : digits.subspan(kCount)) {
    for (ptrdiff_t x = 0; x < width; x += kLanes) {
      store(hn::Add(load(to + x), load(rest + x)), to + x);
    }
  }
}

void sum_row(Plane<float>& levels, std::span<const float* const> digits, int width, float* to) {
  for (int level = 1, step = 1; level < levels.area().height; ++level, step *= 4) {
    const float* below = levels.row(level - 1);
    float* sums = levels.row(level);
    for (ptrdiff_t x = 0, end = levels.area().width - 3 * step; x < end; x += kLanes) {
      store(hn::Add(hn::Add(load(below + x), load(below + x + step)),
                    hn::Add(load(below + x + 2 * step), load(below + x + 3 * step))),
            sums + x);
    }
  }
  add_digits<2>(digits, width, to);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(add_row);
HWY_EXPORT(total_upwards);
HWY_EXPORT(sum_column);
HWY_EXPORT(sum_row);
}  // namespace edgewise

namespace edgewise {

BoxSums::BoxSums(int planes, int radius, const Rect& known, const Rect& tile, MakeTerms make_terms)
    : planes_(planes),
      radius_(radius),
      tile_(tile),
      source_(source(tile, radius, known)),
      make_terms_(std::move(make_terms)),
      next_y_(tile.y - radius),
      group_({0, 0, planes * source_.width, 2 * radius + 1}),
      since_start_({0, 0, planes * source_.width, 1}),
      sums_({0, 0, tile.width, planes}) {
  const int length = 2 * radius + 1;
  int levels = 1;
  while (length >= 2 << (2 * levels)) {
    ++levels;
  }
  const int margin = round_up(radius, kMaxLanes);
  levels_.reset({tile.x - margin, 0, tile.width + 2 * margin, levels});
  std::fill_n(levels_.row(0), levels_.stride() * levels, 0.0F);
  for (int level = levels - 1, covered = 0; level >= 0; --level) {
    for (const int span = 1 << (2 * level); covered + span <= length; covered += span) {
      digits_.push_back(levels_.at(tile.x - radius + covered, level));
    }
  }
  fill_window();
}

int BoxSums::slot_of(int y) const {
  const int length = group_.area().height;
  return (y % length + length) % length;
}

void BoxSums::fill_window() {
  const int first_slot = slot_of(next_y_);
  std::fill_n(group_.row(0), group_.stride() * first_slot, 0.0F);
  float* since_start = since_start_.row(0);
  std::fill_n(since_start, group_.area().width, 0.0F);
  for (int row = 0; row < 2 * radius_; ++row) {
    const int slot = advance();
    if (slot == 2 * radius_) {
      HWY_DYNAMIC_DISPATCH(total_upwards)(group_);
    } else if (slot < first_slot) {
      HWY_DYNAMIC_DISPATCH(add_row)(group_.row(slot), group_.area().width, since_start);
    }
  }
}

int BoxSums::advance() {
  const int y = next_y_++;
  const int slot = slot_of(y);
  if (y >= source_.y && y < source_.bottom()) {
    make_terms_({source_.x, y, source_.width, group_.row(slot), source_.width});
  } else {
    std::fill_n(group_.row(slot), group_.area().width, 0.0F);
  }
  return slot;
}

BoxRows BoxSums::next_row() {
  const int slot = advance();
  const bool group_is_complete = slot == 2 * radius_;
  if (group_is_complete) {
    HWY_DYNAMIC_DISPATCH(total_upwards)(group_);
    std::fill_n(since_start_.row(0), group_.area().width, 0.0F);
  }
  float* columns = levels_.at(source_.x, 0);
  for (int plane = 0, at = 0; plane < planes_; ++plane, at += source_.width) {
    if (group_is_complete) {
      std::copy_n(group_.at(at, 0), source_.width, columns);
    } else {
      HWY_DYNAMIC_DISPATCH(sum_column)
      (group_.at(at, slot + 1), group_.at(at, slot), since_start_.at(at, 0), source_.width,
       columns);
    }
    HWY_DYNAMIC_DISPATCH(sum_row)(levels_, digits_, tile_.width, sums_.row(plane));
  }
  return {tile_.x, next_y_ - 1 - radius_, tile_.width, sums_.row(0), sums_.stride()};
}

}  // namespace edgewise
#endif
