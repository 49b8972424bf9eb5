// SPDX-License-Identifier: LGPL-3.0-or-later
// Turns rows into columns, four at a time. Like simd-inl.h, this follows foreach_target.h and has
// no include guard.

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

// A vector of blocks of four values, which lie `stride` apart in memory.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const float* from, ptrdiff_t stride) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    return hn::LoadU(tag, from);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks(half, from + hn::MaxLanes(half) / 4 * stride, stride),
                       load_blocks(half, from, stride));
  }
}

template <class Tag>
HWY_INLINE void store_blocks(Tag tag, hn::Vec<Tag> blocks, float* to, ptrdiff_t stride) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    hn::StoreU(blocks, tag, to);
  } else {
    const hn::Half<Tag> half;
    store_blocks(half, hn::LowerHalf(half, blocks), to, stride);
    store_blocks(half, hn::UpperHalf(half, blocks), to + hn::MaxLanes(half) / 4 * stride, stride);
  }
}

// Transposes each block of four lanes in four vectors.
HWY_INLINE void transpose_blocks(Floats* v) {
  for (int round = 0; round < 2; ++round) {
    const Floats mixed[4] = {
        hn::InterleaveLower(kFloats, v[0], v[2]), hn::InterleaveUpper(kFloats, v[0], v[2]),
        hn::InterleaveLower(kFloats, v[1], v[3]), hn::InterleaveUpper(kFloats, v[1], v[3])};
    for (int i = 0; i < 4; ++i) {
      v[i] = mixed[i];
    }
  }
}

// Four columns of kLanes rows, which lie `stride` apart.
HWY_INLINE void load_columns(const float* from, ptrdiff_t stride, Floats* columns) {
  for (int k = 0; k < 4; ++k) {
    columns[k] = load_blocks(kFloats, from + k * stride, 4 * stride);
  }
  transpose_blocks(columns);
}

// The reverse, which spoils `columns`.
HWY_INLINE void store_columns(Floats* columns, float* to, ptrdiff_t stride) {
  transpose_blocks(columns);
  for (int k = 0; k < 4; ++k) {
    store_blocks(kFloats, columns[k], to + k * stride, 4 * stride);
  }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
