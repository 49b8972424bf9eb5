#include "guided/box_sums.h"

#include <algorithm>
#include <vector>

#include "image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "guided/box_sums.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using guided::BoxJob;
using guided::Rows;

HWY_INLINE void add(const float* a, const float* b, float* sum, ptrdiff_t count) {
  for (ptrdiff_t i = 0; i < count; i += kLanes) {
    store(hn::Add(load(a + i), load(b + i)), sum + i);
  }
}

// Sums along a row. Each level holds sums of four neighbours of the level below, and a window is a
// few terms from them, like the digits of its length in base 4.
class RowSummer {
 public:
  RowSummer(int length, int width) : width_(width) {
    int levels = 1;
    while (length >> (2 * levels) >= 2) {
      ++levels;
    }
    for (int level = levels - 1, covered = 0; level >= 0; --level) {
      for (const int span = 1 << (2 * level); covered + span <= length; covered += span) {
        terms_.push_back({level, covered});
      }
    }
    levels_.reset({0, 0, width + length + kMaxLanes, levels});
    length_ = length;
  }

  // `from` starts at the first pixel's window.
  void sum(const float* from, float* to) {
    const auto level_start = [&](int level) { return level == 0 ? from : levels_.row(level); };
    for (int level = 1; level < levels_.area().height; ++level) {
      const ptrdiff_t step = 1 << (2 * (level - 1));
      const float* below = level_start(level - 1);
      float* sums = levels_.row(level);
      for (ptrdiff_t x = 0, end = width_ + length_ - 4 * step; x < end; x += kLanes) {
        store(hn::Add(hn::Add(load(below + x), load(below + x + step)),
                      hn::Add(load(below + x + 2 * step), load(below + x + 3 * step))),
              sums + x);
      }
    }
    const float* starts[kMaxTerms];
    const int count = static_cast<int>(terms_.size());
    for (int i = 0; i < count; ++i) {
      starts[i] = level_start(terms_[i].level) + terms_[i].offset;
    }
    add_terms<kMaxTerms>(starts, count, width_, to);
  }

 private:
  static constexpr int kMaxTerms = 22;  // enough for a length of 8191

  struct Term {
    int level;
    int offset;
  };

  // A loop of its own for each small count keeps the pointers in registers.
  template <int kCount>
  static void add_terms(const float* const* starts, int count, int width, float* to) {
    if constexpr (kCount > 2) {
      if (count <= std::min(kCount - 1, 8)) {
        add_terms<std::min(kCount - 1, 8)>(starts, count, width, to);
        return;
      }
    }
    const int terms = kCount == kMaxTerms ? count : kCount;
    const float* from[kCount];
    std::copy_n(starts, terms, from);
    for (ptrdiff_t x = 0; x < width; x += kLanes) {
      Floats sum = load(from[0] + x);
      for (int i = 1; i < terms; ++i) {
        sum = hn::Add(sum, load(from[i] + x));
      }
      store(sum, to + x);
    }
  }

  int width_;
  int length_;
  std::vector<Term> terms_;
  Plane<float> levels_;
};

// Down the columns, this is van Herk's method (1992). Rows come in groups as long as the window. A
// window is the end of one group and the start of the next, and both are running totals.
void sum_tile(const BoxJob& job, const Rect& tile) {
  const int length = 2 * job.radius + 1;
  const Rect source = whole_vectors(tile.grown(job.radius).within(job.known), job.known);
  const int margin = round_up(job.radius, kMaxLanes);
  const ptrdiff_t stride = source.width;
  const ptrdiff_t row_size = stride * job.planes;

  // Slot i holds row i of the current group, or else the total from there to the last group's end.
  Plane<float> group({0, 0, static_cast<int>(row_size), length});
  Plane<float> since_start({0, 0, static_cast<int>(row_size), 1});
  Plane<float> columns({tile.x - margin, 0, tile.width + 2 * margin + kMaxLanes, job.planes});
  Plane<float> sums({0, 0, tile.width, job.planes});
  std::fill_n(columns.row(0), columns.stride() * job.planes, 0.0F);
  RowSummer row_summer(length, tile.width);

  const int first = tile.y - job.radius;
  for (int y = first; y < tile.bottom() + job.radius; ++y) {
    const int slot = (y - first) % length;
    float* row = group.row(slot);
    if (y >= source.y && y < source.bottom()) {
      job.make_terms({source.x, y, source.width, row, stride});
    } else {
      std::fill_n(row, row_size, 0.0F);
    }
    if (slot == length - 1) {
      for (int i = length - 2; i >= 0; --i) {
        add(group.row(i), group.row(i + 1), group.row(i), row_size);
      }
      std::fill_n(since_start.row(0), row_size, 0.0F);
    } else if (y - first < length) {
      continue;
    }
    for (int plane = 0; plane < job.planes; ++plane) {
      const float* to_end = group.row((slot + 1) % length) + plane * stride;
      float* column = columns.at(source.x, plane);
      if (slot == length - 1) {
        std::copy_n(to_end, stride, column);
      } else {
        float* start = since_start.row(0) + plane * stride;
        const float* newest = row + plane * stride;
        for (ptrdiff_t i = 0; i < stride; i += kLanes) {
          const Floats total = hn::Add(load(start + i), load(newest + i));
          store(total, start + i);
          store(hn::Add(total, load(to_end + i)), column + i);
        }
      }
    }
    for (int plane = 0; plane < job.planes; ++plane) {
      row_summer.sum(columns.at(tile.x - job.radius, plane), sums.row(plane));
    }
    job.take_sums({tile.x, y - job.radius, tile.width, sums.row(0), sums.stride()});
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(sum_tile);
}

namespace edgewise::guided {

void sum_boxes(const BoxJob& job, const ParallelFor& parallel_for) {
  for_each_vector_tile(job.area, job.known, std::max(320, 5 * job.radius), parallel_for,
                       [&](const Rect& tile) { HWY_DYNAMIC_DISPATCH(sum_tile)(job, tile); });
}

}  // namespace edgewise::guided
#endif
