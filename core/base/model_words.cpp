// SPDX-License-Identifier: LGPL-3.0-or-later
#include "base/model_words.h"

#include <algorithm>

namespace edgewise {
namespace {

constexpr double kSumTolerance = 1e-3;
constexpr int kVersionWithSettings = 4;
constexpr int kMaxSettings = 64;
constexpr size_t kLongestSetting = 40;  // characters in a name or a value

// A model is ASCII, so an encoding only decides where its characters sit among the bytes.
std::string to_ascii(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) {
    return std::string(bytes.substr(3));
  }
  const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (!marked && bytes.substr(0, 2).find('\0') == std::string_view::npos) {
    return std::string(bytes);
  }
  const size_t low = bytes[0] == '\xFE' || bytes[0] == '\0' ? 1 : 0;
  std::string text;
  for (size_t at = marked ? 2 : 0; at + 1 < bytes.size(); at += 2) {
    text.push_back(bytes[at + 1 - low] == '\0' ? bytes[at + low] : '?');
  }
  return text;
}

}  // namespace

std::string model_head(std::string_view magic, int plain, const SavedSettings& settings) {
  std::string text = std::string(magic) + ' ';
  write_number(text, settings.empty() ? plain : kVersionWithSettings, '\n');
  if (!settings.empty()) {
    write_settings(text, settings);
  }
  return text;
}

void write_settings(std::string& text, const SavedSettings& settings) {
  text.append("settings ");
  write_number(text, settings.size(), '\n');
  for (const auto& [name, value] : settings) {
    text.append(name).append(" ").append(value).append("\n");
  }
}

void write_runs(std::string& text, std::span<const uint8_t> values, int width) {
  for (auto row = values.begin(); row != values.end(); row += width) {
    for (auto run = row, end = row; run != row + width; run = end) {
      end = std::find_if(run, row + width, [&](uint8_t value) { return value != *run; });
      write_number(text, int{*run}, ' ');
      write_number(text, end - run, ' ');
    }
    text.back() = '\n';
  }
}

ModelReader::ModelReader(std::string_view bytes) {
  if (bytes.size() > kMaxModelBytes) {
    throw Error(translatable("The model is too large: the limit is %s MB."),
                std::to_string(kMaxModelBytes >> 20U));
  }
  text_ = to_ascii(bytes);
}

bool ModelReader::accept(std::string_view word) {
  const bool found = peek() == word;
  position_ += found ? word.size() : 0;
  return found;
}

void ModelReader::expect(std::string_view word) {
  require_more();
  if (!accept(word)) {
    reject_last_word();
  }
}

std::string_view ModelReader::take_word() {
  require_more();
  const std::string_view found = peek();
  position_ += found.size();
  return found;
}

void ModelReader::reject_last_word() const {
  fail(translatable("The model is damaged: line %s holds unexpected text."));
}

void ModelReader::expect_version(int known) {
  if (const int version = number(known, 1'000'000'000); version > known) {
    throw Error(translatable("The model has format version %s and needs a newer Edgewise."),
                std::to_string(version));
  }
}

SavedSettings ModelReader::version_and_settings(int plain) {
  if (!accept(std::to_string(kVersionWithSettings))) {
    expect_version(plain);
    return {};
  }
  return settings();
}

SavedSettings ModelReader::settings() {
  const auto plain_word = [&] {
    const std::string_view word = take_word();
    if (word.size() > kLongestSetting ||
        word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.+-") != std::string::npos) {
      reject_last_word();
    }
    return word;
  };
  expect("settings");
  SavedSettings settings(number(0, kMaxSettings));
  for (auto& [name, value] : settings) {
    name = plain_word();
    value = plain_word();
  }
  return settings;
}

std::vector<uint8_t> ModelReader::runs(int width, int height, uint8_t highest) {
  std::vector<uint8_t> values;
  for (int y = 0; y < height; ++y) {
    for (int left = width; left > 0;) {
      const auto value = static_cast<uint8_t>(number<int>(0, highest));
      const int length = number(1, left);
      values.insert(values.end(), length, value);
      left -= length;
    }
  }
  return values;
}

void ModelReader::expect_end() {
  expect("end");
  if (!peek().empty()) {
    fail(translatable("The model is damaged: line %s comes after its end."));
  }
}

void ModelReader::expect_sum_of_one(double sum) const {
  if (std::abs(sum - 1) > kSumTolerance) {
    fail(translatable("The model is damaged: the numbers up to line %s do not add up to 1."));
  }
}

std::string_view ModelReader::peek() {
  constexpr std::string_view kSpace = " \t\r\n";
  position_ = std::min(text_.find_first_not_of(kSpace, position_), text_.size());
  return std::string_view(text_).substr(position_,
                                        text_.find_first_of(kSpace, position_) - position_);
}

void ModelReader::require_more() {
  if (peek().empty()) {
    fail(translatable("The model is damaged: it is cut off at line %s."));
  }
}

void ModelReader::fail(const char* message) const {
  const std::string_view read = std::string_view(text_).substr(0, position_);
  const auto breaks = std::max(std::ranges::count(read, '\n'), std::ranges::count(read, '\r'));
  throw Error(message, std::to_string(breaks + 1));
}

}  // namespace edgewise
