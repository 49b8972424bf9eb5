// SPDX-License-Identifier: LGPL-3.0-or-later
// The words and numbers that every stored model is made of. docs/model-format.md has the rules.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/decimal.h"
#include "base/error.h"

namespace edgewise {

inline constexpr size_t kMaxModelBytes = size_t{16} << 20U;

// The first word of each kind of model.
inline constexpr std::string_view kCoOccurrenceMagic = "edgewise-co-occurrence-model";
inline constexpr std::string_view kTextureMagic = "edgewise-texture-model";
inline constexpr std::string_view kOverlayMagic = "edgewise-overlay-model";
inline constexpr std::string_view kSubjectMagic = "edgewise-subject-model";
inline constexpr std::string_view kSkinMagic = "edgewise-skin-model";

// The names and values of the settings with which a model was saved. Each is one word.
using SavedSettings = std::vector<std::pair<std::string, std::string>>;

// With the fewest digits that read back as the same number.
template <class Number>
void write_number(std::string& text, Number number, char separator) {
  if constexpr (std::is_floating_point_v<Number>) {
    text += shortest_decimal(number);
  } else {
    text += std::to_string(number);
  }
  text.push_back(separator);
}

// The first line of a model, whose version is `plain` unless it has settings, and then those.
std::string model_head(std::string_view magic, int plain, const SavedSettings& settings);

void write_settings(std::string& text, const SavedSettings& settings);

// Each row becomes a line, with pairs of a value and its number of pixels.
void write_runs(std::string& text, std::span<const uint8_t> values, int width);

// Every failure is an Error that names the fault, and its line.
class ModelReader {
 public:
  // Takes ASCII, UTF-8 or UTF-16 with any line ends.
  explicit ModelReader(std::string_view bytes);

  bool accept(std::string_view word);
  void expect(std::string_view word);
  // Any word. It holds for as long as the reader.
  std::string_view take_word();
  [[noreturn]] void reject_last_word() const;
  void expect_version(int known);
  // What model_head() wrote after the first word.
  SavedSettings version_and_settings(int plain);
  SavedSettings settings();
  std::vector<uint8_t> runs(int width, int height, uint8_t highest);
  void expect_end();
  // Of the shares that were just read.
  void expect_sum_of_one(double sum) const;

  template <class Number>
  Number number(Number lowest, Number highest) {
    require_more();
    const std::string_view word = peek();
    Number value{};
    const auto [end, error] = [&] {
      if constexpr (std::is_floating_point_v<Number>) {
        return read_decimal(word, value);
      } else {
        return std::from_chars(word.data(), word.data() + word.size(), value);
      }
    }();
    const bool is_number = error != std::errc::invalid_argument && end == word.data() + word.size();
    if (!is_number && word != "nan" && word != "inf") {
      fail(translatable("The model is damaged: line %s needs a number, written like 0.25."));
    }
    if (error != std::errc() || value < lowest || value > highest) {
      fail(translatable("The model is damaged: a number on line %s is out of range."));
    }
    position_ += word.size();
    return value;
  }

 private:
  std::string_view peek();
  void require_more();
  [[noreturn]] void fail(const char* message) const;

  std::string text_;
  size_t position_ = 0;
};

}  // namespace edgewise
