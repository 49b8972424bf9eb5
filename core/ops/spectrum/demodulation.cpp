// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/spectrum/demodulation.h"

#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ops/spectrum/demodulation.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using Complex = std::complex<float>;

Complex phasor(double cycles) {
  return std::polar(1.0F, static_cast<float>(2 * std::numbers::pi * (cycles - std::round(cycles))));
}

// The library's product is slow, as it looks for infinities.
HWY_INLINE Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// Tent × wave, from one node before to one after. The node itself has the index `spacing`.
std::vector<Complex> tent_of(double frequency, int spacing) {
  std::vector<Complex> tent;
  for (int i = -spacing; i <= spacing; ++i) {
    tent.push_back(phasor(frequency * i) *
                   (1 - static_cast<float>(std::abs(i)) / static_cast<float>(spacing)));
  }
  return tent;
}

// The real parts and the imaginary ones, with zeros after them.
Plane<float> in_rows(const std::vector<Complex>& values) {
  Plane<float> rows({0, 0, static_cast<int>(values.size()), 2}, 1, 0);
  for (int i = 0; i < rows.area().width; ++i) {
    rows(i, 0) = values[i].real();
    rows(i, 1) = values[i].imag();
  }
  return rows;
}

std::vector<Complex> phasors_at(double frequency, int spacing, int first, int count) {
  std::vector<Complex> phasors(count);
  for (int i = 0; i < count; ++i) {
    phasors[i] = phasor(frequency * spacing * (first + i));
  }
  return phasors;
}

void sum_windows(const Map& map, Frequency frequency, int spacing, const Rect& nodes,
                 Amplitudes& sums) {
  const Plane<float> tents = in_rows(tent_of(-frequency.x, spacing));
  const std::vector<Complex> down = tent_of(-frequency.y, spacing);
  const std::vector<Complex> turns = phasors_at(-frequency.x, spacing, nodes.x, nodes.width);
  for (int j = nodes.y; j < nodes.bottom(); ++j) {
    const Rect all = windows_of({nodes.x, j, nodes.width, 1}, spacing);
    const Rect known = all.within(map.area());
    Plane<float> line({all.x, 0, all.width, 2}, 1, 0);
    for (int x = known.x; x < known.right(); x += kLanes) {
      Floats re = splat(0);
      Floats im = splat(0);
      const auto is_known = hn::FirstN(kFloats, known.right() - x);
      for (int y = known.y; y < known.bottom(); ++y) {
        const Floats value = load(map, x, y);
        re = hn::MulAdd(value, splat(down[y - all.y + 1].real()), re);
        im = hn::MulAdd(value, splat(down[y - all.y + 1].imag()), im);
      }
      store(hn::IfThenElseZero(is_known, re), line, x, 0);
      store(hn::IfThenElseZero(is_known, im), line, x, 1);
    }
    const Complex row_turn = phasor(-frequency.y * spacing * j);
    for (int i = 0; i < nodes.width; ++i) {
      const float* re = line.at(all.x + i * spacing, 0);
      const float* im = line.at(all.x + i * spacing, 1);
      Floats parts[2] = {splat(0), splat(0)};
      for (int k = 0; k < 2 * spacing - 1; k += kLanes) {
        const Floats tent[2] = {load(tents, k + 1, 0), load(tents, k + 1, 1)};
        parts[0] = parts[0] + load(re + k) * tent[0] - load(im + k) * tent[1];
        parts[1] = parts[1] + load(re + k) * tent[1] + load(im + k) * tent[0];
      }
      const Complex sum =
          times({sum_of_lanes(parts[0]), sum_of_lanes(parts[1])}, times(turns[i], row_turn));
      sums[0](nodes.x + i, j) = sum.real();
      sums[1](nodes.x + i, j) = sum.imag();
    }
  }
}

void add_windows(const Amplitudes& amplitudes, Frequency frequency, int spacing, Map& map) {
  const Rect area = map.area();
  const Rect nodes = nodes_over(area, spacing);
  const Plane<float> tents = in_rows(tent_of(frequency.x, spacing));
  const std::vector<Complex> down = tent_of(frequency.y, spacing);
  const std::vector<Complex> turns = phasors_at(frequency.x, spacing, nodes.x, nodes.width);
  // Two rows of nodes at full width, each in two parts.
  Plane<float> lines({nodes.x * spacing, 0, nodes.width * spacing, 4}, 1, 0);
  const auto widen = [&](int j) HWY_ATTR {
    const Complex row_turn = phasor(frequency.y * spacing * j);
    const auto at = [&](int i) -> Complex {
      if (i == nodes.width || j == nodes.bottom()) {
        return 0;
      }
      return times({amplitudes[0](nodes.x + i, j), amplitudes[1](nodes.x + i, j)},
                   times(turns[i], row_turn));
    };
    float* re = lines.row(j % 2 * 2);
    float* im = lines.row(j % 2 * 2 + 1);
    Complex left = at(0);
    for (int i = 0; i < nodes.width; ++i) {
      const Complex right = at(i + 1);
      // What passes the next node is written again.
      for (int k = 0; k < spacing; k += kLanes) {
        const Floats falling[2] = {load(tents, spacing + k, 0), load(tents, spacing + k, 1)};
        const Floats rising[2] = {load(tents, k, 0), load(tents, k, 1)};
        store(splat(left.real()) * falling[0] - splat(left.imag()) * falling[1] +
                  splat(right.real()) * rising[0] - splat(right.imag()) * rising[1],
              re + i * spacing + k);
        store(splat(left.real()) * falling[1] + splat(left.imag()) * falling[0] +
                  splat(right.real()) * rising[1] + splat(right.imag()) * rising[0],
              im + i * spacing + k);
      }
      left = right;
    }
  };
  widen(nodes.y);
  for (int j = nodes.y; j * spacing < area.bottom(); ++j) {
    widen(j + 1);
    const int upper = j % 2 * 2;
    const Rect band = Rect{area.x, j * spacing, area.width, spacing}.within(area);
    for (int y = band.y; y < band.bottom(); ++y) {
      const Complex from_upper = down[spacing + y - j * spacing];
      const Complex from_lower = down[y - j * spacing];
      for (int x = area.x; x < area.right(); x += kLanes) {
        Floats sum = hn::MulAdd(load(lines, x, upper), splat(from_upper.real()), load(map, x, y));
        sum = hn::NegMulAdd(load(lines, x, upper + 1), splat(from_upper.imag()), sum);
        sum = hn::MulAdd(load(lines, x, 2 - upper), splat(from_lower.real()), sum);
        store(hn::NegMulAdd(load(lines, x, 3 - upper), splat(from_lower.imag()), sum), map, x, y);
      }
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(sum_windows);
HWY_EXPORT(add_windows);

void demodulate(const Map& map, Frequency frequency, int spacing, const Rect& nodes,
                Amplitudes& sums) {
  HWY_DYNAMIC_DISPATCH(sum_windows)(map, frequency, spacing, nodes, sums);
}

void add_wave(const Amplitudes& amplitudes, Frequency frequency, int spacing, Map& map) {
  HWY_DYNAMIC_DISPATCH(add_windows)(amplitudes, frequency, spacing, map);
}

}  // namespace edgewise
#endif
