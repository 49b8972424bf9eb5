// SPDX-License-Identifier: LGPL-3.0-or-later
#include "model_words.h"

#include <algorithm>

namespace edgewise {
namespace {

constexpr double kSumTolerance = 1e-3;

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
