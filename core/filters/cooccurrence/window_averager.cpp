// SPDX-License-Identifier: LGPL-3.0-or-later
// Equation 11, exactly. For one label of the middle pixel, the weights are separable: a vertical
// blur of the neighbours times their affinity to that label, then a horizontal one. A stretch of a
// row holds few labels, so its pixels share the vertical blurs. A few rows hold much the same
// labels, and share the lookups of the affinities.

#include <algorithm>
#include <bit>
#include <type_traits>
#include <vector>

#include "filters/cooccurrence/affinity_tables.h"
#include "filters/cooccurrence/averager.h"
#include "filters/cooccurrence/window.h"
#include "image/tiling.h"

#ifndef EDGEWISE_WINDOW_TABLES
#define EDGEWISE_WINDOW_TABLES
namespace edgewise::cooccurrence {

struct WindowTables {  // NOLINT(*-internal-linkage): every target shares it
  int radius;
  std::vector<float> taps;
  AffinityTables affinities;
};

}  // namespace edgewise::cooccurrence
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/cooccurrence/window_averager.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "filters/cooccurrence/affinities-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using cooccurrence::Pass;
using cooccurrence::WindowTables;

// Adds up the pixels of a vector, each of kChannels lanes.
template <size_t kChannels, class Tag>
HWY_INLINE void store_total(Tag tag, hn::Vec<Tag> pixels, float* to) {
  if constexpr (hn::MaxLanes(Tag()) == kChannels) {
    hn::StoreU(pixels, tag, to);
  } else {
    const hn::Half<Tag> half;
    store_total<kChannels>(half, hn::Add(hn::LowerHalf(half, pixels), hn::UpperHalf(half, pixels)),
                           to);
  }
}

// A kRadius above 0 lets the compiler unroll the windows.
template <int kColors, class Affinities, int kRadius = 0>
class TileAverager {
 public:
  TileAverager(const WindowTables& tables, const Pass& pass, const Rect& tile)
      : tables_(tables),
        pass_(pass),
        tile_(tile),
        known_(pass.guide.labels.area()),
        // Vectors are aligned with the planes, also where they lie to the left of them.
        left_(known_.x + round_up(tile.x - known_.x + kMargin - radius() + 1, kLanes) - kLanes -
              kMargin),
        right_(tile.right() + radius()),
        columns_(Rect::between(left_, 0, right_ + kLanes, kRows * tables.affinities.labels),
                 kChannels),
        present_(Rect::between(left_ - radius(), 0, right_ + radius() + kLanes,
                               divide_up(tables.affinities.labels, kLabelsPerWord)),
                 1, 0) {
    for (const float tap : tables.taps) {
      packed_taps_.insert(packed_taps_.end(), kChannels, tap);
    }
    packed_taps_.resize(round_up(static_cast<int>(packed_taps_.size()), kLanes));
  }

  void run() {
    Column column;
    for (int i = 0; i <= 2 * radius(); ++i) {
      for (int row = 0; row < kRows; ++row) {
        column.taps[i + row][row] = splat(tables_.taps[i]);
      }
    }
    for (int y = tile_.y; y < tile_.bottom(); y += kRows) {
      const int rows = std::min(kRows, tile_.bottom() - y);
      mark_labels(y, rows);
      // The horizontal blur follows closely, while the columns are in the first cache.
      int done = tile_.x;
      for (int x = left_; x < right_; x += kLanes) {
        blur_columns(x, y, rows, column);
        const int complete = std::min(x + kLanes - radius(), tile_.right());
        if (complete - done >= kPixelsPerTurn || complete == tile_.right()) {
          for (int row = 0; row < rows; ++row) {
            blur_row(y + row, row, done, complete);
          }
          done = complete;
        }
      }
      for (int row = 0; row < rows; ++row) {
        sums_[row].finish_row(y + row);
      }
    }
  }

 private:
  static constexpr int kChannels = kColors + 1;
  static constexpr int kRows = 3;  // as many as AVX2 has registers for
  static constexpr int kMargin = round_up(cooccurrence::kMaxExactRadius, kMaxLanes);
  static constexpr int kTallest = round_up(2 * cooccurrence::kMaxExactRadius + kRows, 4);
  static constexpr int kLabelsPerWord = 32;
  static constexpr int kPixelsPerTurn = 24;

  // A vector of columns, over the windows of the current rows.
  struct Column {
    Floats taps[kTallest][kRows];  // for each window that a row lies in
    Floats values[kTallest][kChannels];
    Ints keys[kTallest];
    Floats shares[kTallest];

    HWY_INLINE Column() {}  // NOLINT(*-equals-default): as in guided/window-inl.h
  };

  [[nodiscard]] HWY_INLINE int radius() const { return kRadius > 0 ? kRadius : tables_.radius; }
  [[nodiscard]] HWY_INLINE int height() const { return 2 * radius() + kRows; }

  // Each column of the tile gets a bit for each label that it has in these rows.
  void mark_labels(int y, int rows) {
    for (int word = 0; word < present_.area().height; ++word) {
      for (int x = tile_.x; x < tile_.right(); x += kLanes) {
        Ints bits = hn::Zero(kInts);
        for (int row = 0; row < rows; ++row) {
          const Ints labels = load(pass_.guide.labels.at(x, y + row));
          const Ints bit = labels & hn::Set(kInts, kLabelsPerWord - 1);
          bits = bits | hn::IfThenElseZero(labels - bit == hn::Set(kInts, word * kLabelsPerWord),
                                           hn::Set(kInts, 1) << bit);
        }
        store(hn::IfThenElseZero(hn::FirstN(kInts, std::min(tile_.right() - x, kLanes)), bits),
              present_.at(x, word));
      }
    }
  }

  // The labels of the pixels whose windows meet the vector at x.
  [[nodiscard]] HWY_INLINE uint32_t labels_near(int x, int word) const {
    const int32_t* bits = present_.at(x, word);
    Ints all = load(bits + radius());
    for (int i = -radius(); i < radius(); i += kLanes) {
      all = all | load(bits + i);
    }
    int32_t lanes[kLanes];
    store(all, lanes);
    uint32_t result = 0;
    for (const int32_t lane : lanes) {
      result |= static_cast<uint32_t>(lane);
    }
    return result;
  }

  HWY_INLINE void read_column(int x, int y, int rows, Column& column) const {
    const int top = y - radius();
    const Rect inside = Rect{x, top, 1, 2 * radius() + rows}.within(known_);
    for (int i = inside.height < height() || inside.empty() ? 0 : height();
         i < round_up(height(), 4); ++i) {
      column.keys[i] = hn::Zero(kInts);
      for (Floats& value : column.values[i]) {
        value = splat(0);
      }
    }
    if (!inside.empty()) {
      const int32_t* labels = pass_.guide.labels.at(x, inside.y);
      const float* values[kChannels];
      for (int c = 0; c < kChannels; ++c) {
        values[c] = (c < kColors ? pass_.from[c] : pass_.guide.weight).at(x, inside.y);
      }
      const ptrdiff_t stride = pass_.guide.weight.stride();
      for (ptrdiff_t i = inside.y - top, at = 0; i < inside.bottom() - top; ++i, at += stride) {
        column.keys[i] = load(labels + at);
        for (int c = 0; c < kChannels; ++c) {
          column.values[i][c] = load(values[c] + at);
        }
      }
    }
    Affinities::make_keys(column.keys, height());
  }

  HWY_INLINE void blur_columns(int x, int y, int rows, Column& column) {
    read_column(x, y, rows, column);
    for (int word = 0; word < present_.area().height; ++word) {
      for (uint32_t bits = labels_near(x, word); bits != 0; bits &= bits - 1) {
        const int label = word * kLabelsPerWord + std::countr_zero(bits);
        Affinities::look_up(tables_.affinities, label, column.keys, height(), column.shares);
        blur_column(column, columns_.at(x, label * kRows), columns_.stride());
      }
    }
  }

  HWY_NOINLINE void blur_column(const Column& column, float* to, ptrdiff_t stride) const {
    Floats sums[kRows][kChannels];
    for (auto& row : sums) {
      for (Floats& sum : row) {
        sum = splat(0);
      }
    }
    const auto add = [&](ptrdiff_t i, int first, int end) HWY_ATTR {
      Floats factors[kRows];
      for (int row = first; row < end; ++row) {
        factors[row] = column.shares[i] * column.taps[i][row];
      }
      for (int c = 0; c < kChannels; ++c) {
        for (int row = first; row < end; ++row) {
          sums[row][c] = hn::MulAdd(factors[row], column.values[i][c], sums[row][c]);
        }
      }
    };
    // The outermost rows lie in fewer windows.
    const ptrdiff_t length = 2 * radius() + 1;
    add(0, 0, 1);
    add(1, 0, 2);
#pragma GCC unroll 1
    for (ptrdiff_t i = 2; i < length; ++i) {
      add(i, 0, kRows);
    }
    add(length, 1, kRows);
    add(length + 1, 2, kRows);
    for (int row = 0; row < kRows; ++row) {
      store_packed<kColors>(sums[row], sums[row][kColors], to + row * stride);
    }
  }

  HWY_NOINLINE void blur_row(int y, int row, int left, int right) {
    const int32_t* labels = pass_.guide.labels.at(left, y);
    const int last = (divide_up((2 * radius() + 1) * kChannels, kLanes) - 1) * kLanes;
    Floats taps[kTallest * kChannels / kLanes + 1];
    for (int at = 0; at <= last; at += kLanes) {
      taps[at / kLanes] = load(&packed_taps_[at]);
    }
    // Past the window lies memory that nothing wrote, and 0 x NaN is not 0.
    const auto in_window = hn::Gt(taps[last / kLanes], splat(0));
    const float* first_label = columns_.at(left - radius(), row);
    const ptrdiff_t stride = kRows * columns_.stride();
    float* to = sums_[row].at(left);
    for (ptrdiff_t i = 0; i < right - left; ++i) {
      const float* window = first_label + labels[i] * stride + i * kChannels;
      Floats sum = hn::IfThenElseZero(in_window, load(window + last)) * taps[last / kLanes];
      for (int at = 0; at < last; at += kLanes) {
        sum = hn::MulAdd(load(window + at), taps[at / kLanes], sum);
      }
      store_total<kChannels>(kFloats, sum, to + i * kChannels);
    }
  }

  const WindowTables& tables_;
  const Pass& pass_;
  Rect tile_;
  Rect known_;
  int left_;
  int right_;
  Plane<float> columns_;  // the vertical blurs of the current rows, for each label
  Plane<int32_t> present_;
  cooccurrence::RowSums sums_[kRows]{{pass_, tile_}, {pass_, tile_}, {pass_, tile_}};
  std::vector<float> packed_taps_;
};

template <int kColors>
void average_colors(const WindowTables& tables, const Pass& pass, const Rect& tile) {
  constexpr int kUsualRadius = 7;
  using Few = std::conditional_t<kLanes == kMaxLanes, PermutedAffinities<1>, ShuffledAffinities>;
  using More = std::conditional_t<kLanes == kMaxLanes, PermutedAffinities<2>, GatheredAffinities>;
  const int labels = tables.affinities.labels;
  if (labels <= AffinityTables::kMostByteLabels && tables.radius == kUsualRadius) {
    TileAverager<kColors, Few, kUsualRadius>(tables, pass, tile).run();
  } else if (labels <= AffinityTables::kMostByteLabels) {
    TileAverager<kColors, Few>(tables, pass, tile).run();
  } else if (labels <= 4 * kMaxLanes) {
    TileAverager<kColors, More>(tables, pass, tile).run();
  } else {
    TileAverager<kColors, GatheredAffinities>(tables, pass, tile).run();
  }
}

void average_windows(const WindowTables& tables, const Pass& pass, const Rect& tile) {
  (pass.from.count == 1 ? average_colors<1> : average_colors<3>)(tables, pass, tile);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(average_windows);
}

namespace edgewise::cooccurrence {
namespace {

class WindowAverager : public Averager {
 public:
  WindowAverager(const Matrix& affinity, int radius)
      : tables_{radius, window_taps(radius), AffinityTables(affinity)} {}

  [[nodiscard]] int reach() const override { return tables_.radius; }

 private:
  [[nodiscard]] int tile_side() const override { return kSmallBlockWidth + kMaxLanes; }

  void run_tile(const Pass& pass, const Rect& tile) const override {
    HWY_DYNAMIC_DISPATCH(average_windows)(tables_, pass, tile);
  }

  WindowTables tables_;
};

}  // namespace

std::unique_ptr<Averager> make_window_averager(const Matrix& affinity, int radius) {
  return std::make_unique<WindowAverager>(affinity, radius);
}

}  // namespace edgewise::cooccurrence
#endif
