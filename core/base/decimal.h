// SPDX-License-Identifier: LGPL-3.0-or-later
// Fractions as text, with a point in any locale. The C++ library has from_chars and to_chars for
// this, but Apple's has them for fractions only in recent systems.
#pragma once

#include <charconv>
#include <string>
#include <string_view>

namespace edgewise {

// As std::from_chars. `Fraction` is float or double.
template <class Fraction>
std::from_chars_result read_decimal(std::string_view text, Fraction& value);

// With the fewest digits that read back as the same number, as std::to_chars.
template <class Fraction>
std::string shortest_decimal(Fraction value);

// As printf's %g.
std::string rounded_decimal(double value, int digits);

}  // namespace edgewise
