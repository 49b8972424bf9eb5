// SPDX-License-Identifier: LGPL-3.0-or-later
// Equation 11, exactly. For one label of the middle pixel, the weights are separable: a vertical
// blur of the neighbours times their affinity to that label, then a horizontal one. A stretch of a
// row holds few labels, so its pixels share the vertical blurs. A few rows hold much the same
// labels, and share the lookups of the affinities.

#include <algorithm>
#include <bit>
#include <vector>

#include "filters/cooccurrence/averager.h"
#include "filters/cooccurrence/window.h"

#ifndef EDGEWISE_WINDOW_TABLES
#define EDGEWISE_WINDOW_TABLES
namespace edgewise::cooccurrence {

struct WindowTables {  // NOLINT(*-internal-linkage): every target shares it
  int clusters;
  int radius;
  std::vector<float> taps;
  Plane<float> affinity;  // a row for each label, filled up with zeros to 4 kMaxLanes at least
};

}  // namespace edgewise::cooccurrence
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/cooccurrence/window_averager.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using cooccurrence::Pass;
using cooccurrence::WindowTables;

// One row of the affinities. It sits in kRegisters vectors, or with 0 it is gathered from memory.
template <int kRegisters>
class AffinityRow {
 public:
  HWY_INLINE explicit AffinityRow(const float* row) : row_(row) {
    for (int i = 0; i < kRegisters; ++i) {
      parts_[i] = load(row + i * kLanes);
    }
  }

  HWY_INLINE Floats operator[](Ints labels) const {
    if constexpr (kRegisters == 0) {
      return hn::GatherIndex(kFloats, row_, labels);
    } else {
      return look_up<kRegisters>(parts_, labels);
    }
  }

 private:
  template <int kParts>
  static HWY_INLINE Floats look_up(const Floats* parts, Ints labels) {
    if constexpr (kParts == 1) {
      const Ints lane = hn::And(labels, hn::Set(kInts, kLanes - 1));
      return hn::TableLookupLanes(parts[0], hn::IndicesFromVec(kFloats, lane));
#if HWY_TARGET <= HWY_AVX3 && (HWY_MAJOR > 1 || HWY_MINOR >= 1)
    } else if constexpr (kParts == 2 && kRegisters == 2) {
      return hn::TwoTablesLookupLanes(parts[0], parts[1], hn::IndicesFromVec(kFloats, labels));
#endif
    } else {
      // The label's bit that chooses between the halves becomes the sign. As a float it could be
      // -0, which not every target takes for negative.
      constexpr int kShift = 31 - std::countr_zero(static_cast<unsigned>(kParts / 2 * kLanes));
      const Ints upper = hn::BitCast(kInts, look_up<kParts / 2>(parts + kParts / 2, labels));
      const Ints lower = hn::BitCast(kInts, look_up<kParts / 2>(parts, labels));
      return hn::BitCast(kFloats,
                         hn::IfNegativeThenElse(hn::ShiftLeft<kShift>(labels), upper, lower));
    }
  }

  const float* row_;
  Floats parts_[std::max(kRegisters, 1)];
};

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

template <int kColors, int kRegisters>
class TileAverager {
 public:
  TileAverager(const WindowTables& tables, const Pass& pass, const Rect& tile)
      : tables_(tables),
        pass_(pass),
        tile_(tile),
        known_(pass.guide.labels.area()),
        // Vectors are aligned with the planes, also where they lie to the left of them.
        left_(known_.x + round_up(tile.x - known_.x + kMargin - tables.radius + 1, kLanes) -
              kLanes - kMargin),
        columns_(
            Rect::between(left_, 0, tile.right() + tables.radius + kLanes, kRows * tables.clusters),
            kChannels),
        sums_(pass, tile),
        blurred_to_(tables.clusters),
        needs_(kRows * tile.width + 1),
        padded_taps_(tables.taps.size() + 2 * (kRows - 1)) {
    std::ranges::copy(tables.taps, padded_taps_.begin() + kRows - 1);
    for (const float tap : tables.taps) {
      packed_taps_.insert(packed_taps_.end(), kChannels, tap);
    }
    packed_taps_.resize(round_up(static_cast<int>(packed_taps_.size()), kLanes));
  }

  void run() {
    for (int y = tile_.y; y < tile_.bottom(); y += kRows) {
      const int count = list_needs(y);
      for (int i = 0; i < count; ++i) {
        for (int vector = needs_[i].first; vector < needs_[i].end; ++vector) {
          blur_columns(needs_[i].label, left_ + vector * kLanes, y);
        }
      }
      for (int row = 0; row < std::min(kRows, tile_.bottom() - y); ++row) {
        blur_row(y + row, row);
        sums_.finish_row(y + row);
      }
    }
  }

 private:
  static constexpr int kChannels = kColors + 1;
  static constexpr int kRows = 3;  // as many as AVX2 has registers for
  static constexpr int kMargin = round_up(cooccurrence::kMaxExactRadius, kMaxLanes);

  // Vectors of columns that are to be blurred for a label.
  struct Need {
    int label;
    int first;
    int end;
  };

  // No branch depends on the labels, which are as good as random in a texture.
  int list_needs(int y) {
    std::ranges::fill(blurred_to_, 0);
    const int32_t* labels[kRows];
    for (int row = 0; row < kRows; ++row) {
      labels[row] = pass_.guide.labels.at(tile_.x, std::min(y + row, tile_.bottom() - 1));
    }
    const auto window = static_cast<unsigned>(2 * tables_.radius);
    auto start = static_cast<unsigned>(tile_.x - tables_.radius - left_);
    int count = 0;
    for (int i = 0, width = tile_.width; i < width; ++i, ++start) {
      const int end = static_cast<int>((start + window) / kLanes) + 1;
      for (const int32_t* row : labels) {
        const int label = row[i];
        const int first = std::max(static_cast<int>(start / kLanes), blurred_to_[label]);
        needs_[count] = {label, first, end};
        count += first < end ? 1 : 0;
        blurred_to_[label] = end;
      }
    }
    return count;
  }

  HWY_INLINE void blur_columns(int label, int x, int y) {
    Floats sums[kRows][kChannels];
    for (auto& row : sums) {
      for (Floats& sum : row) {
        sum = splat(0);
      }
    }
    if (x >= known_.x && x < known_.right()) {
      const int top = std::max(y - tables_.radius, known_.y);
      const int bottom =
          std::min(std::min(y + kRows, tile_.bottom()) + tables_.radius, known_.bottom());
      const AffinityRow<kRegisters> affinity(tables_.affinity.row(label));
      const int32_t* labels = pass_.guide.labels.at(x, top);
      const float* values[kChannels];
      for (int c = 0; c < kChannels; ++c) {
        values[c] = (c < kColors ? pass_.from[c] : pass_.guide.weight).at(x, top);
      }
      const float* taps = &padded_taps_[top - y + tables_.radius + kRows - 1];
      const ptrdiff_t stride = pass_.guide.weight.stride();
      for (ptrdiff_t i = 0, at = 0; i < bottom - top; ++i, at += stride) {
        const Floats share = affinity[load(labels + at)];
        for (int row = 0; row < kRows; ++row) {
          const Floats factor = share * splat(taps[i - row]);
          for (int c = 0; c < kChannels; ++c) {
            sums[row][c] = hn::MulAdd(factor, load(values[c] + at), sums[row][c]);
          }
        }
      }
    }
    for (int row = 0; row < kRows; ++row) {
      store_packed<kColors>(sums[row], sums[row][kColors], columns_.at(x, label * kRows + row));
    }
  }

  void blur_row(int y, int row) {
    const int32_t* labels = pass_.guide.labels.at(tile_.x, y);
    const float* taps = packed_taps_.data();
    const int last = static_cast<int>(packed_taps_.size()) - kLanes;
    const Floats last_taps = load(taps + last);
    // Past the window lies memory that nothing wrote, and 0 x NaN is not 0.
    const auto in_window = hn::Gt(last_taps, splat(0));
    const float* first_label = columns_.at(tile_.x - tables_.radius, row);
    const ptrdiff_t stride = kRows * columns_.stride();
    float* to = sums_.at(tile_.x);
    for (ptrdiff_t i = 0, width = tile_.width; i < width; ++i) {
      const float* window = first_label + labels[i] * stride + i * kChannels;
      Floats sum = hn::IfThenElseZero(in_window, hn::Mul(load(window + last), last_taps));
      for (int at = 0; at < last; at += kLanes) {
        sum = hn::MulAdd(load(window + at), load(taps + at), sum);
      }
      store_total<kChannels>(kFloats, sum, to + i * kChannels);
    }
  }

  const WindowTables& tables_;
  const Pass& pass_;
  Rect tile_;
  Rect known_;
  int left_;
  Plane<float> columns_;  // the vertical blurs of the current rows, for each label
  cooccurrence::RowSums sums_;
  std::vector<float> packed_taps_;
  std::vector<int> blurred_to_;
  std::vector<Need> needs_;
  std::vector<float> padded_taps_;  // with zeros for the rows beyond a window
};

template <int kColors>
void average_colors(const WindowTables& tables, const Pass& pass, const Rect& tile) {
  if (tables.clusters <= 2 * kLanes) {
    TileAverager<kColors, 2>(tables, pass, tile).run();
  } else if (tables.clusters <= 4 * kLanes) {
    TileAverager<kColors, 4>(tables, pass, tile).run();
  } else {
    TileAverager<kColors, 0>(tables, pass, tile).run();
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
      : tables_{affinity.size(), radius, window_taps(radius), {}} {
    const int width = std::max(affinity.size(), 4 * kMaxLanes);
    tables_.affinity.reset({0, 0, width, affinity.size()});
    for (int a = 0; a < affinity.size(); ++a) {
      for (int b = 0; b < width; ++b) {
        *tables_.affinity.at(b, a) = b < affinity.size() ? static_cast<float>(affinity(a, b)) : 0;
      }
    }
  }

  [[nodiscard]] int reach() const override { return tables_.radius; }

 private:
  [[nodiscard]] int tile_side() const override { return 160; }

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
