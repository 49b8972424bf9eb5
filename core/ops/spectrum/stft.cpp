// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/spectrum/stft.h"

#include <hwy/cache_control.h>

#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/spectrum/stft.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"
// This needs the short names above.
#include "image/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kVectors = kLanes < kMaxLanes ? 2 : 1;  // in the 16 values that any row has at least
constexpr int kRows = 8 / kVectors;

// A block of the product of two matrices, whose rows lie a stride apart. The left one is
// transposed.
HWY_INLINE void multiply_block(const float* left, ptrdiff_t left_stride, const float* right,
                               ptrdiff_t right_stride, int inputs,
                               Floats (&sums)[kRows][kVectors]) {
  for (auto& row : sums) {
    for (Floats& sum : row) {
      sum = splat(0);
    }
  }
  for (int n = 0; n < inputs; ++n, left += left_stride, right += right_stride) {
    for (int i = 0; i < kRows; ++i) {
      for (int v = 0; v < kVectors; ++v) {
        sums[i][v] = hn::MulAdd(splat(left[i]), load(right + v * kLanes), sums[i][v]);
      }
    }
  }
}

// Multiplies columns of pixels by a matrix. That also turns them into rows, along which the
// horizontal transform can then take a vector of frequencies at once.
void multiply_columns(const float* from, ptrdiff_t down, int inputs, const float* matrix,
                      Plane<float>& to) {
  constexpr int kAhead = 2 * kMaxLanes;  // pixels
  const int outputs = to.area().width;
  for (int x = 0; x < to.area().height; x += kRows) {
    // These are more rows than the processor's own prefetching follows.
    for (int y = 0; x % kMaxLanes == 0 && x + kAhead < to.area().height && y < inputs; ++y) {
      hwy::Prefetch(from + y * down + x + kAhead);
    }
    for (int j = 0; j < outputs; j += kVectors * kLanes) {
      Floats sums[kRows][kVectors];
      multiply_block(from + x, down, matrix + j, outputs, inputs, sums);
      for (int i = 0; i < kRows; ++i) {
        for (int v = 0; v < kVectors; ++v) {
          store(sums[i][v], to, j + v * kLanes, x + i);
        }
      }
    }
  }
}

// The way back, for the part of a strip that the map has.
void add_columns(const Plane<float>& columns, const float* matrix, const Rect& strip, Map& map) {
  const Rect part = strip.within(map.area());
  const int inputs = columns.area().width;
  Plane<float> rows({0, 0, kVectors * kLanes, inputs});
  for (int x = part.x; x < part.right() && !part.empty(); x += kVectors * kLanes) {
    for (int v = 0; v < kVectors; ++v) {
      for (int j = 0; j < inputs; j += 4) {
        Floats four[4];
        load_columns(columns.at(j, x - strip.x + v * kLanes), columns.stride(), four);
        for (int k = 0; k < 4; ++k) {
          store(four[k], rows, v * kLanes, j + k);
        }
      }
    }
    for (int top = (part.y - strip.y) / kRows * kRows; strip.y + top < part.bottom();
         top += kRows) {
      Floats sums[kRows][kVectors];
      multiply_block(matrix + top, strip.height, rows.row(0), rows.stride(), inputs, sums);
      for (int i = 0, y = strip.y + top; i < kRows; ++i, ++y) {
        for (int v = 0, left = x; v < kVectors; ++v, left += kLanes) {
          if (part.contains(left, y)) {
            const auto inside = hn::FirstN(kFloats, std::min(part.right() - left, kLanes));
            store(load(map, left, y) + hn::IfThenElseZero(inside, sums[i][v]), map, left, y);
          }
        }
      }
    }
  }
}

template <class Vector>
HWY_INLINE void butterfly(Vector cosine, Vector sine, Vector* a, Vector* b) {
  const Vector re = hn::MulAdd(b[0], cosine, b[1] * sine);
  const Vector im = hn::NegMulAdd(b[0], sine, b[1] * cosine);
  b[0] = a[0] - re;
  b[1] = a[1] - im;
  a[0] = a[0] + re;
  a[1] = a[1] + im;
}

// One stage of radix 2, or two at once, on elements that lie `half` apart.
template <int kStages, class Tag>
HWY_INLINE void run_stages(Tag tag, const Stft::Tables& tables, ptrdiff_t half, float* real,
                           float* imaginary) {
  constexpr int kCount = 1 << kStages;
  const ptrdiff_t side = std::ssize(tables.taper);
  const ptrdiff_t rows = tables.rows;
  const ptrdiff_t skip = side / 2 / half;
  for (ptrdiff_t k = 0; k < half; ++k) {
    hn::Vec<Tag> cosines[3];
    hn::Vec<Tag> sines[3];
    const ptrdiff_t turns[3] = {k * skip, k * skip / 2, (k + half) * skip / 2};
    for (int i = 0; i < 3; ++i) {
      cosines[i] = hn::Set(tag, tables.cosines[turns[i]]);
      sines[i] = hn::Set(tag, tables.sines[turns[i]]);
    }
    for (ptrdiff_t first = k * rows; first < side * rows; first += kCount * half * rows) {
      for (ptrdiff_t a = first; a < first + rows; a += hn::MaxLanes(tag)) {
        hn::Vec<Tag> v[kCount][2];
        for (int i = 0; i < kCount; ++i) {
          v[i][0] = hn::LoadU(tag, real + a + i * half * rows);
          v[i][1] = hn::LoadU(tag, imaginary + a + i * half * rows);
        }
        butterfly(cosines[0], sines[0], v[0], v[1]);
        if constexpr (kStages == 2) {
          butterfly(cosines[0], sines[0], v[2], v[3]);
          butterfly(cosines[1], sines[1], v[0], v[2]);
          butterfly(cosines[2], sines[2], v[1], v[3]);
        }
        for (int i = 0; i < kCount; ++i) {
          hn::StoreU(v[i][0], tag, real + a + i * half * rows);
          hn::StoreU(v[i][1], tag, imaginary + a + i * half * rows);
        }
      }
    }
  }
}

// In place and on input in bit-reversed order. Each element is one column of bins.
template <class Tag>
void butterflies(Tag tag, const Stft::Tables& tables, float* real, float* imaginary) {
  ptrdiff_t half = 1;
  if (std::countr_zero(tables.taper.size()) % 2 == 1) {
    run_stages<1>(tag, tables, std::exchange(half, 2), real, imaginary);
  }
  for (; half < std::ssize(tables.taper); half *= 4) {
    run_stages<2>(tag, tables, half, real, imaginary);
  }
}

template <class Tag>
HWY_INLINE void copy_values(Tag tag, const float* from, ptrdiff_t count, float* to) {
  for (ptrdiff_t k = 0; k < count; k += hn::MaxLanes(tag)) {
    hn::StoreU(hn::LoadU(tag, from + k), tag, to + k);
  }
}

template <class Tag>
void forward_rows(Tag tag, const Stft::Tables& tables, const Plane<float>& columns,
                  Plane<float>& spectra) {
  const auto side = static_cast<int>(tables.taper.size());
  const ptrdiff_t rows = tables.rows;
  const ptrdiff_t half = rows * rows;  // of the bins
  Plane<float> work({0, 0, side * tables.rows, 2});
  for (int window = 0; window < spectra.area().height; ++window) {
    for (int x = 0; x < side; ++x) {
      const float* from = columns.row(window * side / 2 + x);
      const auto taper = hn::Set(tag, tables.taper[x]);
      for (int part = 0; part < 2; ++part) {
        float* to = work.row(part) + tables.reversed[x] * rows;
        for (ptrdiff_t k = 0; k < rows; k += hn::MaxLanes(tag)) {
          hn::StoreU(hn::LoadU(tag, from + part * rows + k) * taper, tag, to + k);
        }
      }
    }
    butterflies(tag, tables, work.row(0), work.row(1));
    for (int part = 0; part < 2; ++part) {
      float* to = spectra.row(window) + 2 * half * part;
      copy_values(kFloats, work.row(part), half, to);
      copy_values(kFloats, work.row(part) + side * rows - half, half, to + half);
    }
  }
}

template <class Tag>
void backward_rows(Tag tag, const Stft::Tables& tables, const Plane<float>& spectra,
                   Plane<float>& columns) {
  const auto side = static_cast<int>(tables.taper.size());
  const ptrdiff_t rows = tables.rows;
  Plane<float> work({0, 0, side * tables.rows, 2});
  for (int window = 0; window < spectra.area().height; ++window) {
    for (int part = 0; part < 2; ++part) {
      if (2 * rows < side) {
        std::fill_n(work.row(part), side * rows, 0.0F);
      }
      for (ptrdiff_t x = 0; x < 2 * rows; ++x) {
        copy_values(tag, spectra.row(window) + (2 * rows * part + x) * rows, rows,
                    work.row(part) + tables.reversed[x < rows ? x : x + side - 2 * rows] * rows);
      }
    }
    butterflies(tag, tables, work.row(1), work.row(0));  // exchanging the parts inverts it
    for (int part = 0; part < 2; ++part) {
      for (int x = 0; x < side; ++x) {
        const float* from = work.row(part) + x * rows;
        float* to = columns.row(window * side / 2 + x) + part * rows;
        const auto taper = hn::Set(tag, tables.taper[x]);
        for (ptrdiff_t k = 0; k < rows; k += hn::MaxLanes(tag)) {
          hn::StoreU(hn::MulAdd(hn::LoadU(tag, from + k), taper, hn::LoadU(tag, to + k)), tag,
                     to + k);
        }
      }
    }
  }
}

constexpr hn::CappedTag<float, 8> kRowsOfSmallest;

void analyze_strip(const Stft::Tables& tables, const Map& map, const Rect& strip,
                   Plane<float>& spectra) {
  Plane<float> columns({0, 0, 2 * tables.rows, strip.width});
  multiply_columns(map.at(strip.x, strip.y), map.stride(), strip.height, tables.forward.data(),
                   columns);
  if (tables.rows < kLanes) {
    forward_rows(kRowsOfSmallest, tables, columns, spectra);
  } else {
    forward_rows(kFloats, tables, columns, spectra);
  }
}

void synthesize_strip(const Stft::Tables& tables, const Plane<float>& spectra, const Rect& strip,
                      Map& map) {
  Plane<float> columns({0, 0, 2 * tables.rows, strip.width + kMaxLanes}, 1, 0);
  if (tables.rows < kLanes) {
    backward_rows(kRowsOfSmallest, tables, spectra, columns);
  } else {
    backward_rows(kFloats, tables, spectra, columns);
  }
  add_columns(columns, tables.backward.data(), strip, map);
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(analyze_strip);
HWY_EXPORT(synthesize_strip);

Stft::Stft(int side, int columns) : side_(side), columns_(columns) {
  assert(columns >= 16 && columns <= side && std::has_single_bit(static_cast<unsigned>(side)));
  constexpr double kPi = std::numbers::pi;
  tables_.forward.resize(static_cast<size_t>(side) * columns);
  tables_.rows = rows();
  tables_.backward = tables_.forward;
  tables_.reversed.resize(side);
  for (int i = 0; i < side; ++i) {
    const double taper = std::sin(kPi * (i + 0.5) / side);
    tables_.taper.push_back(static_cast<float>(taper));
    tables_.cosines.push_back(static_cast<float>(std::cos(2 * kPi * i / side)));
    tables_.sines.push_back(static_cast<float>(std::sin(2 * kPi * i / side)));
    tables_.reversed[i] = tables_.reversed[i / 2] / 2 + i % 2 * step();
    for (int j = 0; j < columns; ++j) {
      const double angle = 2 * kPi * (j % rows() + 0.5) * i / side;
      const double factor = taper * (j < rows() ? std::cos(angle) : -std::sin(angle)) / side;
      tables_.forward[i * columns + j] = static_cast<float>(2 * factor);
      tables_.backward[j * side + i] = static_cast<float>(factor);
    }
  }
}

Frequency Stft::frequency_of(int bin) const {
  const int column = bin / rows();
  return {static_cast<double>(column < rows() ? column : column - columns_) / side_,
          (bin % rows() + 0.5) / side_};
}

void Stft::analyze(const Map& map, const Rect& strip, Plane<float>& spectra) const {
  assert(strip.height == side_ && strip.width % step() == 0 && strip.within(map.area()) == strip);
  spectra.reset({0, 0, 2 * bins(), strip.width / step() - 1});
  HWY_DYNAMIC_DISPATCH(analyze_strip)(tables_, map, strip, spectra);
}

void Stft::add_synthesis(const Plane<float>& spectra, const Rect& strip, Map& map) const {
  HWY_DYNAMIC_DISPATCH(synthesize_strip)(tables_, spectra, strip, map);
}

}  // namespace edgewise
#endif
