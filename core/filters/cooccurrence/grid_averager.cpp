// SPDX-License-Identifier: LGPL-3.0-or-later
// Equation 11 for large windows. The sum is one Gaussian blur for each label, and a wide blur can
// run on a coarse grid, as in Paris and Durand's bilateral grid (ECCV 2006) with labels for its
// third axis. Pixels are spread over the four nodes around them, mixed by the affinities, blurred,
// and read back. The grid starts at the image's corner, so every tile sees the same nodes.

#include <algorithm>
#include <array>
#include <vector>

#include "filters/cooccurrence/averager.h"
#include "filters/cooccurrence/window.h"

#ifndef EDGEWISE_GRID_TABLES
#define EDGEWISE_GRID_TABLES
namespace edgewise::cooccurrence {

constexpr int kNodeRadius = 3;
constexpr int kNodeTaps = 2 * kNodeRadius + 1;

struct GridTables {  // NOLINT(*-internal-linkage): every target shares it
  int clusters;
  int cell;       // pixels from one node to the next
  int node_size;  // floats in a node: the colours and weight of each label, in whole vectors
  std::vector<float> taps;
  Plane<float> affinity;  // row b: how much label b counts in each float of a node
};

}  // namespace edgewise::cooccurrence
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/cooccurrence/grid_averager.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using cooccurrence::GridTables;
using cooccurrence::kNodeRadius;
using cooccurrence::kNodeTaps;
using cooccurrence::Pass;

// Streams down a tile, and keeps only the rows of nodes that the blur still needs.
template <int kColors>
class GridTile {
 public:
  GridTile(const GridTables& tables, const Pass& pass, const Rect& tile)
      : tables_(tables),
        pass_(pass),
        tile_(tile),
        cells_(Rect::between(tile.x / tables.cell, tile.y / tables.cell,
                             divide_up(tile.right(), tables.cell),
                             divide_up(tile.bottom(), tables.cell))),
        source_cells_(cells_.grown(kNodeRadius + 1)),
        spread_({source_cells_.x, 0, source_cells_.width + 1, 2}, tables.node_size),
        mixed_({source_cells_.x, 0, source_cells_.width + 1, 1}, tables.node_size),
        across_({cells_.x, 0, cells_.width + 1, kNodeTaps}, tables.node_size),
        blurred_({cells_.x, 0, cells_.width + 1, 2}, tables.node_size),
        packed_({source_cells_.x * tables.cell, 0, source_cells_.width * tables.cell, 1},
                kChannels),
        sums_(pass, tile) {}

  void run() {
    clear_spread(source_cells_.y);
    for (int row = source_cells_.y; row < source_cells_.bottom(); ++row) {
      clear_spread(row + 1);
      spread_cells(row);
      if (row == source_cells_.y) {
        continue;  // these nodes lack the cells above them, and are out of the blur's reach
      }
      mix_labels(row);
      blur_across(row);
      if (const int middle = row - kNodeRadius; middle >= cells_.y) {
        blur_down(middle);
        if (middle > cells_.y) {
          read_back_cells(middle - 1);
        }
      }
    }
  }

 private:
  static constexpr int kChannels = kColors + 1;
  using PixelTag = hn::FixedTag<float, kChannels>;
  static constexpr PixelTag kPixel{};

  // Where a row of nodes lives in a plane that is used as a ring.
  [[nodiscard]] int slot(const Plane<float>& ring, int row) const {
    return (row - source_cells_.y) % ring.area().height;
  }

  [[nodiscard]] Rect pixels_of(int cell_row) const {
    return {packed_.area().x, cell_row * tables_.cell, packed_.area().width, tables_.cell};
  }

  void clear_spread(int row) {
    std::fill_n(spread_.row(slot(spread_, row)), spread_.area().width * tables_.node_size, 0.0F);
  }

  // Calls visit(x, offset, corner weights) along a row of pixels. `offset` leads to the pixel's
  // label in the node on its left, in a row of nodes that starts at `first_node`.
  template <class Visit>
  HWY_INLINE void for_each_pixel(const Rect& area, int y, int first_node, Visit visit) const {
    const int cell = tables_.cell;
    const ptrdiff_t node_size = tables_.node_size;
    const float step = 1.0F / static_cast<float>(cell);
    const auto down = hn::Set(kPixel, static_cast<float>(y % cell) * step);
    const int32_t* labels = pass_.guide.labels.at(area.x, y);
    // One column of every cell in turn: successive pixels then never wait for the same node.
    for (int first = 0; first < std::min(cell, area.width); ++first) {
      const auto right = hn::Set(kPixel, static_cast<float>((area.x + first) % cell) * step);
      const auto both = hn::Mul(right, down);
      const hn::Vec<PixelTag> corners[4] = {
          hn::Mul(hn::Sub(hn::Set(kPixel, 1), right), hn::Sub(hn::Set(kPixel, 1), down)),
          hn::Sub(right, both), hn::Sub(down, both), both};
      ptrdiff_t node = ((area.x + first) / cell - first_node) * node_size;
      for (ptrdiff_t i = first, width = area.width; i < width; i += cell, node += node_size) {
        visit(i * kChannels, node + labels[i] * kChannels, corners);
      }
    }
  }

  void spread_cells(int row) {
    const Rect area = pixels_of(row).within(pass_.guide.labels.area());
    float* upper = spread_.row(slot(spread_, row));
    float* lower = spread_.row(slot(spread_, row + 1));
    const std::array nodes{upper, upper + tables_.node_size, lower, lower + tables_.node_size};
    for (int y = area.y; y < area.bottom(); ++y) {
      for (int x = area.x; x < area.right(); x += kLanes) {
        Floats color[kColors];
        for (int c = 0; c < kColors; ++c) {
          color[c] = load(pass_.from[c].at(x, y));
        }
        store_packed<kColors>(color, load(pass_.guide.weight.at(x, y)), packed_.at(x, 0));
      }
      const float* pixels = packed_.at(area.x, 0);
      for_each_pixel(area, y, source_cells_.x,
                     [=](ptrdiff_t at, ptrdiff_t offset, const auto* corners) HWY_ATTR {
                       const auto pixel = hn::LoadU(kPixel, pixels + at);
                       for (int i = 0; i < 4; ++i) {
                         float* sum = nodes[i] + offset;
                         hn::StoreU(hn::MulAdd(pixel, corners[i], hn::LoadU(kPixel, sum)), kPixel,
                                    sum);
                       }
                     });
    }
  }

  // Before the blur a node holds few labels, which makes this the cheap moment to mix them.
  void mix_labels(int row) {
    std::array<const float*, kMaxClusters + 1> rows{};
    std::array<std::array<float, 4>, kMaxClusters + 1> values{};
    for (int node = cells_.x - kNodeRadius; node <= cells_.right() + kNodeRadius; ++node) {
      const float* from = spread_.at(node, slot(spread_, row));
      int present = 0;
      for (int label = 0; label < tables_.clusters; ++label, from += kChannels) {
        rows[present] = tables_.affinity.row(label);
        for (int i = 0; i < 4; ++i) {
          values[present][i] = from[i % kChannels];
        }
        present += from[kColors] > 0 ? 1 : 0;
      }
      float* to = mixed_.at(node, 0);
      for (int at = 0; at < tables_.node_size; at += 4 * kLanes) {
        Floats sums[4] = {splat(0), splat(0), splat(0), splat(0)};
        for (int i = 0; i < present; ++i) {
          const Floats value = hn::LoadDup128(kFloats, values[i].data());
          for (int v = 0; v < 4; ++v) {
            sums[v] = hn::MulAdd(value, load(rows[i] + at + v * kLanes), sums[v]);
          }
        }
        for (int v = 0; v < 4; ++v) {
          store(sums[v], to + at + v * kLanes);
        }
      }
    }
  }

  void blur(const std::array<const float*, kNodeTaps>& from, float* to) const {
    Floats taps[kNodeTaps];
    for (int i = 0; i < kNodeTaps; ++i) {
      taps[i] = splat(tables_.taps[i]);
    }
    for (int at = 0, end = (cells_.width + 1) * tables_.node_size; at < end; at += kLanes) {
      Floats sum = splat(0);
      for (int i = 0; i < kNodeTaps; ++i) {
        sum = hn::MulAdd(load(from[i] + at), taps[i], sum);
      }
      store(sum, to + at);
    }
  }

  void blur_across(int row) {
    std::array<const float*, kNodeTaps> from{};
    for (int i = 0; i < kNodeTaps; ++i) {
      from[i] = mixed_.at(cells_.x + i - kNodeRadius, 0);
    }
    blur(from, across_.row(slot(across_, row)));
  }

  void blur_down(int row) {
    std::array<const float*, kNodeTaps> from{};
    for (int i = 0; i < kNodeTaps; ++i) {
      from[i] = across_.row(slot(across_, row + i - kNodeRadius));
    }
    blur(from, blurred_.row(slot(blurred_, row)));
  }

  void read_back_cells(int row) {
    const Rect area = pixels_of(row).within(tile_);
    const float* upper = blurred_.row(slot(blurred_, row));
    const float* lower = blurred_.row(slot(blurred_, row + 1));
    const std::array nodes{upper, upper + tables_.node_size, lower, lower + tables_.node_size};
    float* sums = sums_.at(area.x);
    for (int y = area.y; y < area.bottom(); ++y) {
      for_each_pixel(area, y, cells_.x,
                     [=](ptrdiff_t at, ptrdiff_t offset, const auto* corners) HWY_ATTR {
                       auto sum = hn::Zero(kPixel);
                       for (int i = 0; i < 4; ++i) {
                         sum = hn::MulAdd(hn::LoadU(kPixel, nodes[i] + offset), corners[i], sum);
                       }
                       hn::StoreU(sum, kPixel, sums + at);
                     });
      sums_.finish_row(y);
    }
  }

  const GridTables& tables_;
  const Pass& pass_;
  Rect tile_;
  Rect cells_;  // cell (i, j) lies between the nodes (i, j) and (i + 1, j + 1)
  Rect source_cells_;
  Plane<float> spread_;
  Plane<float> mixed_;
  Plane<float> across_;
  Plane<float> blurred_;
  Plane<float> packed_;
  cooccurrence::RowSums sums_;
};

void average_on_grid(const GridTables& tables, const Pass& pass, const Rect& tile) {
  if (pass.from.count == 1) {
    GridTile<1>(tables, pass, tile).run();
  } else {
    GridTile<3>(tables, pass, tile).run();
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(average_on_grid);
}

namespace edgewise::cooccurrence {
namespace {

constexpr int kCellsPerTile = 48;
constexpr int kSmallestCell = 4;  // pixels; with less, the nodes cost more than the exact sum

double variance(const std::vector<float>& taps) {
  double sum = 0;
  double squares = 0;
  int offset = -static_cast<int>(taps.size() / 2);
  for (const double tap : taps) {
    sum += tap;
    squares += tap * offset * offset;
    ++offset;
  }
  return squares / sum;
}

// Spreading and reading back blur too. The nodes' Gaussian adds the rest of the window's variance.
std::vector<float> node_taps(int radius, int cell) {
  const double wanted = (variance(window_taps(radius)) - (cell * cell - 1) / 3.0) / (cell * cell);
  double low = 0.1;
  double high = kNodeTaps;
  while (high - low > 1e-6) {
    const double sigma = (low + high) / 2;
    (variance(gaussian_taps(kNodeRadius, sigma)) < wanted ? low : high) = sigma;
  }
  return gaussian_taps(kNodeRadius, low);
}

class GridAverager : public Averager {
 public:
  GridAverager(const Matrix& affinity, int radius, int colors) {
    const int channels = colors + 1;
    tables_.clusters = affinity.size();
    tables_.cell = std::max(divide_up(2 * radius + 1, kNodeTaps), kSmallestCell);
    tables_.node_size = round_up(affinity.size() * channels, 4 * kMaxLanes);
    tables_.taps = node_taps(radius, tables_.cell);
    tables_.affinity.reset({0, 0, tables_.node_size, affinity.size()});
    for (int b = 0; b < affinity.size(); ++b) {
      for (int i = 0; i < tables_.node_size; ++i) {
        const int a = i / channels;
        *tables_.affinity.at(i, b) = a < affinity.size() ? static_cast<float>(affinity(a, b)) : 0;
      }
    }
  }

  [[nodiscard]] int reach() const override { return (kNodeRadius + 2) * tables_.cell; }

 private:
  [[nodiscard]] int tile_side() const override {
    return std::min(round_up(kCellsPerTile * tables_.cell, kMaxLanes), 640);
  }

  void run_tile(const Pass& pass, const Rect& tile) const override {
    HWY_DYNAMIC_DISPATCH(average_on_grid)(tables_, pass, tile);
  }

  GridTables tables_{};
};

}  // namespace

std::unique_ptr<Averager> make_grid_averager(const Matrix& affinity, int radius, int colors) {
  return std::make_unique<GridAverager>(affinity, radius, colors);
}

}  // namespace edgewise::cooccurrence
#endif
