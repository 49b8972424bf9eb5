// SPDX-License-Identifier: LGPL-3.0-or-later
// What the tests of both model formats share.
#pragma once

#include <fstream>
#include <iterator>
#include <string>
#include <string_view>

#include "base/error.h"

namespace edgewise::testing {

inline std::string data_file(const std::string& name) {
  std::ifstream file(EDGEWISE_TEST_DATA "/" + name, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

// The message with which `parse` refuses the text, or nothing.
template <class Parse>
std::string complaint_of(const Parse& parse, const std::string& text) {
  try {
    parse(text);
  } catch (const Error& error) {
    return error.format(error.what());
  }
  return "";
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string utf16(std::string_view text, bool big_endian) {
  std::string wide;
  for (const char letter : text) {
    wide += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  }
  return wide;
}

}  // namespace edgewise::testing
