// SPDX-License-Identifier: LGPL-3.0-or-later
// The adaptive models under the guided filter's weights. A pixel belongs to one set, and brings
// that set a few terms: its colours, and a 1 for the share. The terms of several sets lie side by
// side in a vector, and are filtered at once.

#include <algorithm>
#include <optional>
#include <vector>

#include "filters/guided/subsampling.h"
#include "filters/median/sets.h"
#include "image/raster.h"
#include "ops/resample/interpolate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filters/median/guided_sets.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>

#include "image/simd-inl.h"
// These need the short names above.
#include "filters/guided/window-inl.h"
#include "filters/median/mixture-inl.h"
#include "ops/blur/window_sums-inl.h"
// And this needs those.
#include "filters/guided/packed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using median::Histograms;

// Deals a vector out to rows, kTerms lanes to each.
template <size_t kTerms, class Tag>
HWY_INLINE void store_sets(Tag tag, hn::Vec<Tag> terms, float* const* rows, ptrdiff_t x) {
  if constexpr (hn::MaxLanes(Tag()) == kTerms) {
    hn::StoreU(terms, tag, rows[0] + x * kTerms);
  } else {
    const hn::Half<Tag> half;
    store_sets<kTerms>(half, hn::LowerHalf(half, terms), rows, x);
    store_sets<kTerms>(half, hn::UpperHalf(half, terms), rows + hn::MaxLanes(half) / kTerms, x);
  }
}

template <int kColors, int kChannels>
class TileOfSets {
 public:
  // `cells` is the guide, with a pixel for each cell.
  TileOfSets(const Histograms& histograms, const Plane<float>& labels, const guided::Guide& cells,
             const guided::Windows& windows, const Rect& tile)
      : h_(histograms),
        labels_(labels),
        guide_(cells),
        windows_(windows),
        side_(median::cell_side(h_.guide.radius)),
        tile_(tile),
        fitted_(side_ == 1 ? tile : over(tile, side_).grown(1).within(cells.weight.area())),
        source_(Filter::source(cells, fitted_)),
        terms_(source_, kLanes),
        squares_(source_, kLanes),
        models_(round_up(h_.model_count, kSets)) {}

  void solve(median::Statistic statistic, ColorPlanes& result) {
    for (int first = 0; first < h_.model_count; first += kSets) {
      for (int set = first; set < first + kSets; ++set) {
        make_room(models_[set]);
      }
      switch (side_) {
        case 1:
          sum_cells<1>(first);
          break;
        case 2:
          sum_cells<2>(first);
          break;
        default:
          sum_cells<0>(first);
      }
      measure_variances(first);
      if (side_ == 1) {
        filter_pixels(first);
      } else {
        filter_cells(first);
      }
    }
    if (h_.model_count == median::kUsualModels) {
      solve_rows<median::kUsualModels>(statistic, result);
    } else {
      solve_rows<0>(statistic, result);
    }
  }

 private:
  using Filter = PackedFilter<kChannels>;
  using Line = Filter::Line;
  static constexpr int kTerms = kColors + 1;
  static constexpr int kSets = kLanes / kTerms;  // in a vector
  static constexpr int kFits = Filter::kFits;

  struct Model {
    Plane<float> sums;       // the means times the share, and then the share
    Plane<float> variances;  // of each cell
  };

  // The same row in the models of a vector's sets.
  class Rows {
   public:
    Rows(Model* models, Plane<float> Model::* plane, int y) : left_((models->*plane).area().x) {
      for (int i = 0; i < kSets; ++i) {
        rows_[i] = (models[i].*plane).row(y);
      }
    }

    HWY_INLINE void put(ptrdiff_t x, Floats terms) const {
      store_sets<kTerms>(kFloats, terms, rows_, x - left_);
    }

   private:
    ptrdiff_t left_;
    float* rows_[kSets];
  };

  void make_room(Model& model) const {
    model.sums.reset(tile_, kTerms);
    model.variances.reset(over(tile_, side_), kTerms);
    for (Plane<float>* plane : {&model.sums, &model.variances}) {
      const Rect area = plane->area();
      for (int y = area.y; y < area.bottom(); ++y) {
        std::fill_n(plane->at(area.right(), y), kLanes * kTerms, 0.0F);  // for the last vector
      }
    }
  }

  // The weighted terms in each cell, and their squares.
  template <int kSide>
  HWY_NOINLINE void sum_cells(int first) {
    const Floats lanes = hn::Iota(kFloats, 0);
    const Floats sets = hn::Floor(lanes * splat(1.0F / kTerms)) + splat(static_cast<float>(first));
    const int side = kSide > 0 ? kSide : side_;
    const Rect all{source_.x * side, 0, source_.width * side, side};
    // Four lanes hold a pixel's terms, once or twice. Outside the image it has no weight.
    Plane<float> values(all, 4, 0);
    Plane<float> owners(all, 2, 0);  // its set and its weight
    for (int row = source_.y; row < source_.bottom(); ++row) {
      interleave(row * side, values, owners);
      const float* value = values.row(0);
      const float* owner = owners.row(0);
      float* terms = terms_.row(row);
      float* squares = squares_.row(row);
      for (ptrdiff_t i = 0, width = source_.width; i < width; ++i) {
        Floats sum = splat(-0.0F);  // adding this costs nothing
        Floats sum_of_squares = splat(-0.0F);
        for (ptrdiff_t y = 0; y < side; ++y) {
          for (ptrdiff_t x = i * side; x < (i + 1) * side; ++x) {
            const Floats own = hn::LoadDup128(kFloats, value + y * values.stride() + 4 * x);
            const float* label = owner + y * owners.stride() + 2 * x;
            const Floats term = hn::IfThenElseZero(splat(label[0]) == sets, splat(label[1]) * own);
            sum = sum + term;
            sum_of_squares = hn::MulAdd(term, own, sum_of_squares);
          }
        }
        store(sum, terms + i * kLanes);
        store(sum_of_squares, squares + i * kLanes);
      }
    }
  }

  void interleave(int top, Plane<float>& values, Plane<float>& owners) const {
    const Rect all = values.area();
    const Rect pixels = Rect{all.x, top, all.width, all.height}.within(h_.guide.weight.area());
    for (int y = top; y < top + all.height; ++y) {
      float* value = values.at(pixels.x, y - top);
      float* owner = owners.at(pixels.x, y - top);
      if (y < pixels.y || y >= pixels.bottom()) {
        std::fill_n(owner, 2 * pixels.width, 0.0F);
        continue;
      }
      const float* colors[3] = {h_.values[0].at(pixels.x, y),
                                h_.values[kColors / 2].at(pixels.x, y),
                                h_.values[kColors - 1].at(pixels.x, y)};
      const float* labels = labels_.at(pixels.x, y);
      const float* weights = h_.guide.weight.at(pixels.x, y);
      for (int i = 0; i < pixels.width; i += kLanes) {
        const Floats terms[3] = {load(colors[0] + i), kColors == 1 ? splat(1) : load(colors[1] + i),
                                 load(colors[2] + i)};
        const Floats label = load(labels + i);
        store_packed<3>(terms, splat(1), value + 4 * i);
        store_packed<1>(&label, load(weights + i), owner + 2 * i);
      }
      // The last vector may have passed the image's end.
      std::fill_n(value + 4 * pixels.width, 4 * (all.right() - pixels.right()), 0.0F);
      std::fill_n(owner + 2 * pixels.width, 2 * (all.right() - pixels.right()), 0.0F);
    }
  }

  // The weights draw on the whole window, so a plain box tells how a set's values spread.
  HWY_NOINLINE void measure_variances(int first) {
    const int radius = h_.guide.radius / side_;
    const int length = 2 * radius + 1;
    const Rect cells = over(tile_, side_);
    const Rect known = cells.grown(radius).within(source_);
    Plane<float> columns({known.x, 0, known.width, length}, 2 * kLanes);
    for (int group = group_of(cells.y, length); group < cells.bottom(); group += length) {
      sum_moments_down({group, radius, rows_of(cells), rows_of(known)}, columns);
      const Stretch rows = rows_of(cells).within({group, group + length});
      for (int y = rows.first; y < rows.end; ++y) {
        const PackedLine<2> from{columns.row(y - group), known.x};
        const Rows to(&models_[first], &Model::variances, y);
        sum_windows<2>(
            radius, columns_of(cells), columns_of(known),
            [&](ptrdiff_t x, Floats* sums) HWY_ATTR { from.add_to(x, sums); },
            [&](ptrdiff_t x, const Floats* sums) HWY_ATTR {
              const Floats total = kColors == 1 ? hn::DupOdd(sums[0]) : hn::Broadcast<3>(sums[0]);
              const Floats inverse = inverse_or_zero(total);
              const Floats mean = sums[0] * inverse;
              to.put(x, hn::Max(sums[1] * inverse - mean * mean, splat(0)));
            });
      }
    }
  }

  HWY_NOINLINE void sum_moments_down(const WindowGroup rows, Plane<float>& columns) {
    const int left = columns.area().x;
    PackedLine<1> terms{terms_.at(left, source_.y), source_.y, terms_.stride()};
    PackedLine<1> squares{squares_.at(left, source_.y), terms.first, terms.stride};
    PackedLine<2> to{columns.row(0), rows.middle, columns.stride()};
    for (int i = 0, width = columns.area().width; i < width; ++i) {
      const auto add = [&](ptrdiff_t y, Floats* sums) HWY_ATTR {
        terms.add_to(y, sums);
        squares.add_to(y, sums + 1);
      };
      sum_group<2>(rows, add, add,
                   [&](ptrdiff_t y, const Floats* sums) HWY_ATTR { to.put(y, sums); });
      terms.values += kLanes;
      squares.values += kLanes;
      to.values += 2 * kLanes;
    }
  }

  // A row of the guide at full size. It gives q = a I + b.
  class GuideRow {
   public:
    GuideRow(const guided::Guide& guide, int x, int y) : left_(x) {
      for (int c = 0; c < kChannels; ++c) {
        channels_[c] = guide.channels[c].at(x, y);
      }
    }

    [[nodiscard]] HWY_INLINE Floats apply(const float* fit, ptrdiff_t x) const {
      Floats result = load(fit + kChannels * kLanes);
      for (int c = 0; c < kChannels; ++c) {
        result = hn::MulAdd(load(fit + c * kLanes), splat(channels_[c][x - left_]), result);
      }
      return result;
    }

   private:
    ptrdiff_t left_;
    const float* channels_[kChannels];
  };

  // The poster takes a model's mean from a box. Taking it with the weights instead costs more
  // filterings, but needs half as many models, and keeps the colours at an edge apart.
  void filter_pixels(int first) {
    Filter(guide_, windows_, terms_, tile_).run([&](int y, const Line fits) HWY_ATTR {
      const GuideRow guide(h_.guide, tile_.x, y);
      const Rows to(&models_[first], &Model::sums, y);
      const float* inverse_total = windows_.inverse_total.at(tile_.x, y);
      for (ptrdiff_t x = tile_.x, end = tile_.right(); x < end; ++x) {
        to.put(x, guide.apply(fits.at(x), x) * splat(*inverse_total++));
      }
    });
  }

  // The same with fits that are enlarged, as in guided/subsampling.h.
  void filter_cells(int first) {
    std::vector<Between> across;
    for (int x = tile_.x; x < tile_.right(); ++x) {
      across.emplace_back(x, side_, fitted_.x, fitted_.right() - 1);
    }
    Plane<float> means({fitted_.x, 0, fitted_.width, 3}, kFits * kLanes);  // two rows, and a mix
    int y = tile_.y;
    Filter(guide_, windows_, terms_, fitted_).run([&](int row, const Line sums) HWY_ATTR {
      const float* from = sums.at(fitted_.x);
      const float* inverse_total = windows_.inverse_total.at(fitted_.x, row);
      float* to = means.row(row % 2);
      const ptrdiff_t size = ptrdiff_t{fitted_.width} * kFits * kLanes;
      for (ptrdiff_t i = 0; i < size; ++inverse_total) {
        for (int k = 0; k < kFits; ++k, i += kLanes) {
          store(load(from + i) * splat(*inverse_total), to + i);
        }
      }
      for (; y < tile_.bottom(); ++y) {
        const Between down(y, side_, fitted_.y, fitted_.bottom() - 1);
        if (down.after > row) {
          break;
        }
        const float* upper = means.row(down.before % 2);
        const float* lower = means.row(down.after % 2);
        float* mixed = means.row(2);
        const Floats share = splat(down.share);
        for (ptrdiff_t i = 0; i < size; i += kLanes) {
          store(mix(load(upper + i), load(lower + i), share), mixed + i);
        }
        apply_between({mixed, fitted_.x}, across, first, y);
      }
    });
  }

  void apply_between(const Line fits, const std::vector<Between>& across, int first, int y) {
    const GuideRow guide(h_.guide, tile_.x, y);
    const Rows to(&models_[first], &Model::sums, y);
    ptrdiff_t x = tile_.x;
    for (const Between& cells : across) {
      to.put(x, mix(guide.apply(fits.at(cells.before), x), guide.apply(fits.at(cells.after), x),
                    splat(cells.share)));
      ++x;
    }
  }

  template <int kModels>
  HWY_NOINLINE void solve_rows(median::Statistic statistic, ColorPlanes& result) const {
    const Rect tile = tile_;
    const int side = side_;
    // A vector of pixels lies over a vector of cells at most, so a shuffle does for a gather.
    std::vector<int32_t> cells;
    std::vector<int32_t> starts;
    for (int i = 0; i < round_up(tile.width, kLanes); ++i) {
      if (i % kLanes == 0) {
        starts.push_back((tile.x + i) / side - tile.x / side);
      }
      cells.push_back((tile.x + i) / side - tile.x / side - starts.back());
    }
    Mixture<kColors, kModels> mixture(h_.model_count);
    for (int y = tile.y; y < tile.bottom(); ++y) {
      const float* sums[median::kMaxAdaptiveModels];
      const float* variances[median::kMaxAdaptiveModels];
      const int count = mixture.count();
      for (int set = 0; set < count; ++set) {
        sums[set] = models_[set].sums.row(y);
        variances[set] = models_[set].variances.row(y / side);
      }
      for (ptrdiff_t i = 0; i < tile.width; i += kLanes) {
        const auto lanes = hn::SetTableIndices(kFloats, &cells[i]);
        for (int set = 0; set < count; ++set) {
          Floats colors[kColors];
          Floats share;
          load_packed<kColors>(sums[set] + i * kTerms, colors, share);
          mixture.place(set, share, colors);
          load_packed<kColors>(variances[set] + starts[i / kLanes] * kTerms, colors, share);
          for (int c = 0; c < kColors; ++c) {
            mixture.variances[set][c] = hn::TableLookupLanes(colors[c], lanes);
          }
        }
        mixture.solve(statistic, result, tile.x + static_cast<int>(i), y);
      }
    }
  }

  const Histograms& h_;
  const Plane<float>& labels_;
  const guided::Guide& guide_;
  const guided::Windows& windows_;
  int side_;
  Rect tile_;
  Rect fitted_;  // the cells whose fits the tile takes
  Rect source_;  // the cells that those depend on
  Plane<float> terms_;
  Plane<float> squares_;
  std::vector<Model> models_;
};

template <int kColors>
void solve_colors(const Histograms& h, const Plane<float>& labels, const guided::Guide& cells,
                  const guided::Windows& windows, const Rect& tile, median::Statistic statistic,
                  ColorPlanes& result) {
  if (cells.channels.size() == 1) {
    TileOfSets<kColors, 1>(h, labels, cells, windows, tile).solve(statistic, result);
  } else {
    TileOfSets<kColors, 3>(h, labels, cells, windows, tile).solve(statistic, result);
  }
}

void solve_tile(const Histograms& h, const Plane<float>& labels, const guided::Guide& cells,
                const guided::Windows& windows, const Rect& tile, median::Statistic statistic,
                ColorPlanes& result) {
  (h.values.count == 1 ? solve_colors<1> : solve_colors<3>)(h, labels, cells, windows, tile,
                                                            statistic, result);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solve_tile);

void median::solve_guided_sets(const Histograms& h, const Plane<float>& labels, Statistic statistic,
                               ColorPlanes& result) {
  constexpr int kTileSide = 128;  // cells; two groups of its rows stay in the second cache
  const int side = cell_side(h.guide.radius);
  std::optional<guided::ReducedGuide> reduced;
  if (side > 1) {
    reduced.emplace(h.guide, side, h.parallel_for);
  }
  const guided::Guide cells = reduced ? reduced->guide() : h.guide;
  const guided::Windows windows = guided::measure_windows(cells, h.parallel_for);
  for_each_tile(
      h.guide.area, kTileSide * side, kTileSide * side, h.parallel_for, [&](const Rect& tile) {
        HWY_DYNAMIC_DISPATCH(solve_tile)(h, labels, cells, windows, tile, statistic, result);
      });
}

}  // namespace edgewise
#endif
