// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/spectrum/stft.h"

#include <bit>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/spectrum/stft.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

// Multiplies columns of pixels by a matrix. That also turns them into rows, along which the
// horizontal transform can then take a vector of frequencies at once.
void multiply_columns(const float* from, ptrdiff_t across, ptrdiff_t down, int inputs,
                      const float* matrix, Plane<float>& to) {
  constexpr int kAtOnce = 8;
  const int outputs = to.area().width;
  for (int x = 0; x < to.area().height; x += kAtOnce) {
    for (int j = 0; j < outputs; j += kLanes) {
      Floats sums[kAtOnce];
      for (Floats& sum : sums) {
        sum = splat(0);
      }
      for (ptrdiff_t y = 0; y < inputs; ++y) {
        const Floats factors = load(matrix + y * outputs + j);
        for (int i = 0; i < kAtOnce; ++i) {
          sums[i] = hn::MulAdd(splat(from[(x + i) * across + y * down]), factors, sums[i]);
        }
      }
      for (int i = 0; i < kAtOnce; ++i) {
        store(sums[i], to, j, x + i);
      }
    }
  }
}

// Radix 2, in place and on input in bit-reversed order. Each element is one column of bins.
template <class Tag>
void butterflies(Tag tag, const Stft::Tables& tables, float* real, float* imaginary) {
  const ptrdiff_t side = std::ssize(tables.taper);
  const ptrdiff_t rows = tables.rows;
  for (ptrdiff_t half = 1, skip = side / 2; half < side; half *= 2, skip /= 2) {
    for (ptrdiff_t k = 0; k < half; ++k) {
      const auto cosine = hn::Set(tag, tables.cosines[k * skip]);
      const auto sine = hn::Set(tag, tables.sines[k * skip]);
      for (ptrdiff_t first = k * rows; first < side * rows; first += 2 * half * rows) {
        for (ptrdiff_t a = first; a < first + rows; a += hn::MaxLanes(tag)) {
          const ptrdiff_t b = a + half * rows;
          const auto re = hn::LoadU(tag, real + b);
          const auto im = hn::LoadU(tag, imaginary + b);
          const auto turned_re = hn::MulAdd(re, cosine, im * sine);
          const auto turned_im = hn::NegMulAdd(re, sine, im * cosine);
          const auto own_re = hn::LoadU(tag, real + a);
          const auto own_im = hn::LoadU(tag, imaginary + a);
          hn::StoreU(own_re + turned_re, tag, real + a);
          hn::StoreU(own_im + turned_im, tag, imaginary + a);
          hn::StoreU(own_re - turned_re, tag, real + b);
          hn::StoreU(own_im - turned_im, tag, imaginary + b);
        }
      }
    }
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
  multiply_columns(map.at(strip.x, strip.y), 1, map.stride(), strip.height, tables.forward.data(),
                   columns);
  if (tables.rows < kLanes) {
    forward_rows(kRowsOfSmallest, tables, columns, spectra);
  } else {
    forward_rows(kFloats, tables, columns, spectra);
  }
}

void synthesize_strip(const Stft::Tables& tables, const Plane<float>& spectra, const Rect& strip,
                      Map& map) {
  Plane<float> columns({0, 0, 2 * tables.rows, strip.width}, 1, 0);
  if (tables.rows < kLanes) {
    backward_rows(kRowsOfSmallest, tables, spectra, columns);
  } else {
    backward_rows(kFloats, tables, spectra, columns);
  }
  Plane<float> pixels({0, 0, strip.height, strip.width});
  multiply_columns(columns.row(0), columns.stride(), 1, 2 * tables.rows, tables.backward.data(),
                   pixels);
  const Rect part = strip.within(map.area());
  const ptrdiff_t stride = pixels.stride();
  for (int y = part.y; y < part.bottom() && !part.empty(); ++y) {
    const float* from = pixels.at(y - strip.y, part.x - strip.x);
    float* to = map.at(part.x, y);
    for (int x = 0; x < part.width; ++x) {
      to[x] += from[x * stride];
    }
  }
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
