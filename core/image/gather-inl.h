// SPDX-License-Identifier: LGPL-3.0-or-later
// Like simd-inl.h, this follows foreach_target.h and has no include guard.

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

// Between each entry of a table and the next. A gather costs by the number of its lanes, so each
// lane takes both at once.
HWY_INLINE Floats gather_between(const float* table, Ints entries, Floats share) {
  const hn::Repartition<int64_t, FloatTag> pairs;
  const auto gather = [&](Ints offsets) HWY_ATTR {
    const Ints wide = hn::OddEven(hn::Zero(kInts), offsets);
    return hn::BitCast(kFloats, hn::GatherOffset(pairs, reinterpret_cast<const int64_t*>(table),
                                                 hn::BitCast(pairs, wide)));
  };
  const Floats even = gather(hn::ShiftLeft<2>(entries));
  const Floats odd = gather(hn::DupOdd(hn::ShiftLeft<2>(entries)));
  return mix(hn::OddEven(hn::DupEven(odd), even), hn::OddEven(odd, hn::DupOdd(even)), share);
}

// Places in an area whose corner is at (0, 0), for any plane of that stride. Those outside it move
// to its rim.
struct Places {
  HWY_INLINE Places(const Rect& area, ptrdiff_t row_stride, Floats x, Floats y) {
    const Floats last_row = splat(static_cast<float>(area.height - 1));
    x = hn::Clamp(x, splat(0), splat(static_cast<float>(area.width - 1)));
    y = hn::Clamp(y, splat(0), last_row);
    const Ints stride = hn::Set(kInts, static_cast<int>(row_stride));
    upper = truncate_in_range(y) * stride + truncate_in_range(x);
    lower = truncate_in_range(hn::Min(y + splat(1), last_row)) * stride + truncate_in_range(x);
    across = x - hn::Floor(x);
    down = y - hn::Floor(y);
  }

  [[nodiscard]] HWY_INLINE Floats at_corner(const Plane<float>& map) const {
    return hn::GatherIndex(kFloats, map.at(0, 0), upper);
  }

  // It reads one value past the end of a row, which must be finite.
  [[nodiscard]] HWY_INLINE Floats between(const Plane<float>& map) const {
    return mix(gather_between(map.at(0, 0), upper, across),
               gather_between(map.at(0, 0), lower, across), down);
  }

  Ints upper;
  Ints lower;
  Floats across;
  Floats down;
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
