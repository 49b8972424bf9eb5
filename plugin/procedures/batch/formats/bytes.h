// SPDX-License-Identifier: LGPL-3.0-or-later
// Reads and writes the numbers in an image file. Whatever lies past the end throws.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/error.h"

namespace edgewise::batch {

using Bytes = std::string_view;

enum class Order : bool { kLittle, kBig };

[[noreturn]] inline void refuse_as_damaged() {
  throw Error(translatable("The file is damaged or cut short."));
}

inline Bytes part(Bytes bytes, uint64_t start, uint64_t size) {
  if (start > bytes.size() || size > bytes.size() - start) {
    refuse_as_damaged();
  }
  return bytes.substr(start, size);
}

inline Bytes rest(Bytes bytes, uint64_t start) { return part(bytes, start, bytes.size() - start); }

// Where a part of `whole` starts.
inline size_t offset_of(Bytes piece, Bytes whole) { return piece.data() - whole.data(); }

inline uint64_t number(Bytes bytes, uint64_t start, size_t size, Order order) {
  const Bytes digits = part(bytes, start, size);
  uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) {
    value = value << 8U | static_cast<uint8_t>(digits[order == Order::kBig ? i : size - 1 - i]);
  }
  return value;
}

inline uint64_t big(Bytes bytes, uint64_t start, size_t size) {
  return number(bytes, start, size, Order::kBig);
}
inline uint64_t little(Bytes bytes, uint64_t start, size_t size) {
  return number(bytes, start, size, Order::kLittle);
}
inline unsigned byte_at(Bytes bytes, uint64_t start) {
  return static_cast<uint8_t>(part(bytes, start, 1)[0]);
}

inline std::string encoded(uint64_t value, size_t size, Order order = Order::kLittle) {
  std::string digits(size, '\0');
  for (size_t i = 0; i < size; ++i, value >>= 8U) {
    digits[order == Order::kBig ? size - 1 - i : i] = static_cast<char>(value & 0xFFU);
  }
  return digits;
}

inline void overwrite(std::string& bytes, uint64_t start, Bytes with) {
  bytes.replace(start, part(bytes, start, with.size()).size(), with);
}

inline bool has_at(Bytes bytes, size_t start, Bytes text) {
  return bytes.size() >= start && bytes.substr(start).starts_with(text);
}

}  // namespace edgewise::batch
