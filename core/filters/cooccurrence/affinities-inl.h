// SPDX-License-Identifier: LGPL-3.0-or-later
// Ways to look up one label's affinity to each pixel of a column of vectors. Like simd-inl.h, this
// follows foreach_target.h and has no include guard.
//
// Each has Keys, which it makes of the labels once, and look_up() for any label after that.

#include "filters/cooccurrence/affinity_tables.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

using cooccurrence::AffinityTables;

// For any number of labels.
struct GatheredAffinities {
  static HWY_INLINE void make_keys(Ints* /*labels*/, int /*rows*/) {}

  static HWY_INLINE void look_up(const AffinityTables& tables, int label, const Ints* keys,
                                 int rows, Floats* shares) {
    const float* row = tables.values.row(label);
    for (int i = 0; i < rows; ++i) {
      shares[i] = hn::GatherIndex(kFloats, row, keys[i]);
    }
  }
};

// For as many labels as kPairs pairs of vectors have lanes. Only AVX-512 permutes this quickly.
template <int kPairs>
struct PermutedAffinities : GatheredAffinities {
  static HWY_INLINE void look_up(const AffinityTables& tables, int label, const Ints* keys,
                                 int rows, Floats* shares) {
    const float* row = tables.values.row(label);
    for (int i = 0; i < rows; ++i) {
      shares[i] = from_pair(row, keys[i]);
      if constexpr (kPairs == 2) {
        const auto is_later = hn::RebindMask(kFloats, keys[i] > hn::Set(kInts, 2 * kLanes - 1));
        shares[i] = hn::IfThenElse(is_later, from_pair(row + 2 * kLanes, keys[i]), shares[i]);
      }
    }
  }

  static HWY_INLINE Floats from_pair(const float* pair, Ints labels) {
#if HWY_MAJOR > 1 || HWY_MINOR >= 1
    const Ints lanes = hn::And(labels, hn::Set(kInts, 2 * kLanes - 1));
    return hn::TwoTablesLookupLanes(load(pair), load(pair + kLanes),
                                    hn::IndicesFromVec(kFloats, lanes));
#else
    const auto lanes = hn::IndicesFromVec(kFloats, hn::And(labels, hn::Set(kInts, kLanes - 1)));
    return hn::IfThenElse(hn::RebindMask(kFloats, hn::TestBit(labels, hn::Set(kInts, kLanes))),
                          hn::TableLookupLanes(load(pair + kLanes), lanes),
                          hn::TableLookupLanes(load(pair), lanes));
#endif
  }
};

// For up to kMostByteLabels. A shuffle of bytes serves four rows at once, with one byte of each
// float. It rounds the rows up to whole fours.
struct ShuffledAffinities {
  using ByteTag = hn::Repartition<uint8_t, FloatTag>;
  using Bytes = hn::Vec<ByteTag>;

  // The first of four keys is for the lower 16 labels, and the second for the upper ones.
  static HWY_INLINE void make_keys(Ints* labels, int rows) {
    alignas(16) static constexpr uint8_t kRowByRow[16] = {0, 4, 8,  12, 1, 5, 9,  13,
                                                          2, 6, 10, 14, 3, 7, 11, 15};
    const ByteTag bytes;
    for (int i = 0; i < rows; i += 4) {
      const Ints four = labels[i] | hn::ShiftLeft<8>(labels[i + 1]) |
                        hn::ShiftLeft<16>(labels[i + 2]) | hn::ShiftLeft<24>(labels[i + 3]);
      const Bytes all =
          hn::TableLookupBytes(hn::BitCast(bytes, four), hn::LoadDup128(bytes, kRowByRow));
      const auto is_upper = hn::TestBit(all, hn::Set(bytes, 16));
      const Bytes none = hn::Set(bytes, 0x80);
      labels[i] = hn::BitCast(kInts, hn::IfThenElse(is_upper, none, all));
      labels[i + 1] = hn::BitCast(kInts, hn::IfThenElse(is_upper, all & hn::Set(bytes, 15), none));
    }
  }

  static HWY_INLINE void look_up(const AffinityTables& tables, int label, const Ints* keys,
                                 int rows, Floats* shares) {
    const ByteTag bytes;
    const hn::Repartition<uint16_t, FloatTag> words;
    Bytes parts[8];
    for (ptrdiff_t k = 0; k < 8; ++k) {
      parts[k] = hn::LoadDup128(bytes, tables.bytes[label].data() + 16 * k);
    }
    for (int i = 0; i < rows; i += 4) {
      Bytes found[4];
      for (ptrdiff_t k = 0; k < 4; ++k) {
        found[k] = hn::TableLookupBytesOr0(parts[2 * k], hn::BitCast(bytes, keys[i])) |
                   hn::TableLookupBytesOr0(parts[2 * k + 1], hn::BitCast(bytes, keys[i + 1]));
      }
      const auto join = [&](Bytes low, Bytes high, Floats* to) HWY_ATTR {
        to[0] = hn::BitCast(
            kFloats, hn::InterleaveLower(words, hn::BitCast(words, low), hn::BitCast(words, high)));
        to[1] = hn::BitCast(
            kFloats, hn::InterleaveUpper(words, hn::BitCast(words, low), hn::BitCast(words, high)));
      };
      join(hn::InterleaveLower(bytes, found[0], found[1]),
           hn::InterleaveLower(bytes, found[2], found[3]), shares + i);
      join(hn::InterleaveUpper(bytes, found[0], found[1]),
           hn::InterleaveUpper(bytes, found[2], found[3]), shares + i + 2);
    }
  }
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
