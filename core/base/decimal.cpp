// SPDX-License-Identifier: LGPL-3.0-or-later
#include "base/decimal.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <type_traits>

namespace edgewise {
namespace {

constexpr std::string_view kDigits = "0123456789";

// Whatever the locale has put between the digits becomes a point.
std::string printed(const char* format, int digits, double value) {
  std::array<char, 400> buffer{};
  std::snprintf(buffer.data(), buffer.size(), format, digits, value);
  std::string text = buffer.data();
  const size_t start = text.find_first_not_of("0123456789e+-");
  if (start != std::string::npos && std::isfinite(value)) {
    text.erase(start + 1, text.find_first_of(kDigits, start) - start - 1);
    text[start] = '.';
  }
  return text;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(kDigits));
  text.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& text, std::string_view any_of) {
  const bool found = !text.empty() && any_of.find(text[0]) != std::string_view::npos;
  text.remove_prefix(found ? 1 : 0);
  return found;
}

// 0 if there is none.
int64_t take_exponent(std::string_view& text) {
  constexpr int64_t kBeyondAny = 1'000'000'000;
  std::string_view rest = text;
  if (!take(rest, "eE")) {
    return 0;
  }
  const bool is_negative = rest.starts_with('-');
  take(rest, "+-");
  int64_t exponent = 0;
  for (const char digit : take_digits(rest)) {
    exponent = std::min(10 * exponent + (digit - '0'), kBeyondAny);
    text = rest;
  }
  return is_negative ? -exponent : exponent;
}

}  // namespace

// The C library reads 12.5 by the locale, but 125e-1 alike in all.
template <class Fraction>
std::from_chars_result read_decimal(std::string_view text, Fraction& value) {
  const char* const start = text.data();
  std::string plain = take(text, "-") ? "-" : "";
  const std::string_view whole = take_digits(text);
  const std::string_view decimals = take(text, ".") ? take_digits(text) : "";
  if (whole.empty() && decimals.empty()) {
    return {start, std::errc::invalid_argument};
  }
  const bool is_zero =
      plain.append(whole).append(decimals).find_first_not_of("-0") == std::string::npos;
  plain += 'e' + std::to_string(take_exponent(text) - std::ssize(decimals));
  const char* const end = text.data();
  Fraction read = 0;
  if constexpr (std::is_same_v<Fraction, float>) {
    read = std::strtof(plain.c_str(), nullptr);
  } else {
    read = std::strtod(plain.c_str(), nullptr);
  }
  if (std::isinf(read) || (read == 0 && !is_zero)) {
    return {end, std::errc::result_out_of_range};
  }
  value = read;
  return {end, {}};
}

template <class Fraction>
std::string shortest_decimal(Fraction value) {
  std::string scientific;
  int decimals = 0;
  for (Fraction read = 0; decimals < std::numeric_limits<Fraction>::max_digits10; ++decimals) {
    scientific = printed("%.*e", decimals, value);
    if (read_decimal(scientific, read).ec != std::errc::invalid_argument && read == value) {
      break;
    }
  }
  std::string_view exponent = scientific;
  exponent.remove_prefix(std::min(exponent.find('e'), exponent.size()));
  const std::string fixed =
      printed("%.*f", std::max(0, decimals - static_cast<int>(take_exponent(exponent))), value);
  return fixed.size() <= scientific.size() ? fixed : scientific;
}

std::string rounded_decimal(double value, int digits) { return printed("%.*g", digits, value); }

template std::from_chars_result read_decimal(std::string_view, float&);
template std::from_chars_result read_decimal(std::string_view, double&);
template std::string shortest_decimal(float);
template std::string shortest_decimal(double);

}  // namespace edgewise
