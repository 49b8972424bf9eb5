// SPDX-License-Identifier: LGPL-3.0-or-later
// The guided filter for a vector of inputs at once, each in a lane. With many inputs, this takes
// a fraction of the loads that a plane for each would. Like simd-inl.h, it follows
// foreach_target.h and has no include guard. It needs window-inl.h and window_sums-inl.h.

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

template <int kChannels>
class PackedFilter {
 public:
  static constexpr int kFits = kChannels + 1;  // the slopes, and then the offset
  static constexpr int kWidestTile = 144;      // pixels
  using Line = PackedLine<kFits>;

  // `inputs` has kLanes channels, times the guide's weight, and covers source().
  PackedFilter(const guided::Guide& guide, const guided::Windows& windows,
               const Plane<float>& inputs, const Rect& tile)
      : guide_(guide),
        windows_(windows),
        inputs_(inputs),
        radius_(guide.radius),
        length_(2 * radius_ + 1),
        tile_(tile),
        fitted_(tile.grown(radius_).within(guide.weight.area())),
        source_(source(guide, tile)),
        groups_({source_.x, 0, source_.width, 2 * length_}, kFits * kLanes),
        fits_({source_.x, 0, source_.width, 1}, kFits * kLanes) {
    assert(tile.width <= kWidestTile);
  }

  static Rect source(const guided::Guide& guide, const Rect& tile) {
    return tile.grown(2 * guide.radius).within(guide.weight.area());
  }

  // Calls take(y, line) for the tile's rows from the top down. The line has the sums of the fits
  // that cover each pixel, which the windows' inverse total turns into means.
  template <class Take>
  void run(const Take& take) {
    int group = group_of(tile_.y - radius_, length_);
    fit_group(group);
    for (; group + radius_ < tile_.bottom(); group += length_) {
      fit_group(group + length_);
      sum_fits_down(group);
      const Stretch rows = rows_of(tile_).within({group + radius_, group + radius_ + length_});
      for (int y = rows.first; y < rows.end; ++y) {
        take(y, line(y - radius_));
      }
    }
  }

 private:
  // Two groups of rows take turns in `groups_`, and each stage replaces what the last left there.
  [[nodiscard]] Line line(int y) { return {groups_.row(y - group_of(y, 2 * length_)), source_.x}; }

  void fit_group(int group) {
    const Stretch rows = rows_of(fitted_).within({group, group + length_});
    if (rows.first < rows.end) {
      sum_products_down(group);
    }
    for (int y = rows.first; y < rows.end; ++y) {
      fit_row(y);
      sum_fits_across(y);
    }
  }

  // The terms w p I and w p, for the inputs p.
  HWY_NOINLINE void sum_products_down(int group) {
    const Rect source = source_;
    const WindowGroup rows{group, radius_, rows_of(fitted_), rows_of(source)};
    const ptrdiff_t stride = guide_.weight.stride();
    PackedLine<1, const float> inputs{inputs_.at(source.x, source.y), source.y, inputs_.stride()};
    Line to{line(group).values, group, groups_.stride()};
    const float* channels[kChannels];
    for (int c = 0; c < kChannels; ++c) {
      channels[c] = guide_.channels[c].at(source.x, source.y);
    }
    for (ptrdiff_t i = 0; i < source.width; ++i) {
      const auto add = [&](ptrdiff_t y, Floats* sums) HWY_ATTR {
        const Floats input = load(inputs.at(y));
        for (int c = 0; c < kChannels; ++c) {
          sums[c] = hn::MulAdd(input, splat(channels[c][(y - source.y) * stride + i]), sums[c]);
        }
        sums[kChannels] = sums[kChannels] + input;
      };
      sum_group<kFits>(rows, add, add,
                       [&](ptrdiff_t y, const Floats* sums) HWY_ATTR { to.put(y, sums); });
      inputs.values += kLanes;
      to.values += kFits * kLanes;
    }
  }

  // Each window's fit, times the weight of its middle pixel.
  HWY_NOINLINE void fit_row(int y) {
    constexpr int kStored = Window<kChannels>::kStored;
    // In one array, all of these take one register.
    alignas(64) float statistics[kStored + 1][kWidestTile + kMaxWindowLength + kMaxLanes - 1];
    const Rect fitted = fitted_;
    for (int k = 0; k <= kStored; ++k) {
      const float* from =
          (k < kStored ? windows_.statistics[k] : windows_.inverse_total).at(fitted.x, y);
      const float* weights = guide_.weight.at(fitted.x, y);
      for (ptrdiff_t i = 0; i < fitted.width; i += kLanes) {
        // A fit is linear in the sums, so their factor can bring the weight.
        store(k < kStored ? load(from + i) : load(from + i) * load(weights + i), &statistics[k][i]);
      }
    }
    const Line from = line(y);
    const Line to{fits_.row(0), source_.x};
    sum_windows<kFits>(
        radius_, columns_of(fitted), columns_of(source_),
        [&](ptrdiff_t x, Floats* sums) HWY_ATTR { from.add_to(x, sums); },
        [&](ptrdiff_t x, Floats* sums) HWY_ATTR {
          Window<kChannels> window;
          for (int k = 0; k < kStored; ++k) {
            window.values[k] = splat(statistics[k][x - fitted.x]);
          }
          window.fit_input(splat(statistics[kStored][x - fitted.x]), sums);
          to.put(x, sums);
        });
  }

  HWY_NOINLINE void sum_fits_across(int y) {
    const Line from{fits_.row(0), source_.x};
    const Line to = line(y);
    sum_windows<kFits>(
        radius_, columns_of(tile_), columns_of(fitted_),
        [&](ptrdiff_t x, Floats* sums) HWY_ATTR { from.add_to(x, sums); },
        [&](ptrdiff_t x, const Floats* sums) HWY_ATTR { to.put(x, sums); });
  }

  // A sum takes the place of its window's first row.
  HWY_NOINLINE void sum_fits_down(int group) {
    const WindowGroup rows{group + radius_, radius_, rows_of(tile_), rows_of(fitted_)};
    Line upper{line(group).at(tile_.x), group, groups_.stride()};
    Line lower{line(group + length_).at(tile_.x), group + length_, upper.stride};
    for (int i = 0; i < tile_.width; ++i) {
      sum_group<kFits>(
          rows, [&](ptrdiff_t y, Floats* sums) HWY_ATTR { upper.add_to(y, sums); },
          [&](ptrdiff_t y, Floats* sums) HWY_ATTR { lower.add_to(y, sums); },
          [&](ptrdiff_t y, const Floats* sums) HWY_ATTR { upper.put(y - rows.radius, sums); });
      upper.values += kFits * kLanes;
      lower.values += kFits * kLanes;
    }
  }

  const guided::Guide& guide_;
  const guided::Windows& windows_;
  const Plane<float>& inputs_;
  int radius_;
  int length_;
  Rect tile_;
  Rect fitted_;
  Rect source_;
  Plane<float> groups_;
  Plane<float> fits_;
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
