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

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
