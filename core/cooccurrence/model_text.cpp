#include "cooccurrence/model_text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "error.h"

namespace edgewise::cooccurrence {
namespace {

constexpr std::string_view kMagic = "edgewise-co-occurrence-model";
constexpr int kVersion = 1;
constexpr int kCountDigits = 5;
constexpr double kSumTolerance = 1e-3;
constexpr float kMaxLab = 1e12F;  // above what any pixel converts to, and safe to square

// Without a format, this writes the fewest digits that read back as the same number.
template <class Number, class... Format>
void write_number(std::string& text, Number number, char separator, Format... format) {
  std::array<char, 32> digits{};
  char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number, format...).ptr;
  text.append(digits.data(), end - digits.data()).push_back(separator);
}

void write_counts(std::string& text, std::string_view name, const Counts& counts) {
  const auto write = [&](double value, bool last) {
    write_number(text, value, last ? '\n' : ' ', std::chars_format::general, kCountDigits);
  };
  const int size = counts.pairs.size();
  text.append(name).append("\nshares\n");
  for (int a = 0; a < size; ++a) {
    write(counts.shares[a], a == size - 1);
  }
  text.append("pairs\n");
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b <= a; ++b) {
      write(counts.pairs(a, b), b == a);
    }
  }
}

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

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Model model() {
    if (!accept(kMagic)) {
      throw Error(translatable("This is not an Edgewise co-occurrence model."));
    }
    if (const int version = number(1, 1'000'000'000); version > kVersion) {
      throw Error(translatable("The model has format version %s and needs a newer Edgewise."),
                  std::to_string(version));
    }
    Model model;
    expect("clusters");
    model.palette.resize(number(1, kMaxClusters));
    for (Cluster& cluster : model.palette) {
      for (float& value : cluster.center) {
        value = number(-kMaxLab, kMaxLab);
      }
      cluster.spread = number(0.0F, kMaxLab);
    }
    expect("image");
    model.image = counts(static_cast<int>(model.palette.size()));
    if (accept("selection")) {
      model.selection = counts(static_cast<int>(model.palette.size()));
    }
    if (model.selection && accept("background")) {
      model.background = counts(static_cast<int>(model.palette.size()));
    }
    if (model.background && accept("place")) {
      std::ranges::generate(model.place.emplace(), [&] { return number(0.0F, 1.0F); });
    }
    expect("end");
    if (!peek().empty()) {
      fail(translatable("The model is damaged: line %s comes after its end."));
    }
    return model;
  }

 private:
  Counts counts(int size) {
    Counts counts(size);
    expect("shares");
    for (double& share : counts.shares) {
      share = number(0.0, 1.0);
    }
    check_sum(counts.shares);
    expect("pairs");
    for (int a = 0; a < size; ++a) {
      for (int b = 0; b <= a; ++b) {
        counts.pairs(a, b) = counts.pairs(b, a) = number(0.0, 1.0);
      }
    }
    check_sum(counts.pairs.values());
    return counts;
  }

  void check_sum(const std::vector<double>& values) const {
    if (std::abs(std::accumulate(values.begin(), values.end(), 0.0) - 1) > kSumTolerance) {
      fail(translatable("The model is damaged: the numbers up to line %s do not add up to 1."));
    }
  }

  std::string_view peek() {
    constexpr std::string_view kSpace = " \t\r\n";
    position_ = std::min(text_.find_first_not_of(kSpace, position_), text_.size());
    return text_.substr(position_, text_.find_first_of(kSpace, position_) - position_);
  }

  bool accept(std::string_view word) {
    const bool found = peek() == word;
    position_ += found ? word.size() : 0;
    return found;
  }

  void expect(std::string_view word) {
    require_more();
    if (!accept(word)) {
      fail(translatable("The model is damaged: line %s holds unexpected text."));
    }
  }

  template <class Number>
  Number number(Number lowest, Number highest) {
    require_more();
    const std::string_view word = peek();
    Number value{};
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error == std::errc::invalid_argument || end != word.data() + word.size()) {
      fail(translatable("The model is damaged: line %s needs a number, written like 0.25."));
    }
    if (error != std::errc() || !std::isfinite(value) || value < lowest || value > highest) {
      fail(translatable("The model is damaged: a number on line %s is out of range."));
    }
    position_ += word.size();
    return value;
  }

  void require_more() {
    if (peek().empty()) {
      fail(translatable("The model is damaged: it is cut off at line %s."));
    }
  }

  [[noreturn]] void fail(const char* message) const {
    const std::string_view read = text_.substr(0, position_);
    const auto breaks = std::max(std::ranges::count(read, '\n'), std::ranges::count(read, '\r'));
    throw Error(message, std::to_string(breaks + 1));
  }

  std::string_view text_;
  size_t position_ = 0;
};

}  // namespace

std::string format_model(const Model& model) {
  std::string text = std::string(kMagic) + ' ';
  write_number(text, kVersion, '\n');
  text.append("clusters ");
  write_number(text, model.palette.size(), '\n');
  for (const Cluster& cluster : model.palette) {
    for (const float value : cluster.center) {
      write_number(text, value, ' ');
    }
    write_number(text, cluster.spread, '\n');
  }
  write_counts(text, "image", model.image);
  if (model.selection) {
    write_counts(text, "selection", *model.selection);
  }
  if (model.background) {
    write_counts(text, "background", *model.background);
  }
  if (model.place) {
    text.append("place ");
    for (size_t i = 0; i < model.place->size(); ++i) {
      write_number(text, (*model.place)[i], i + 1 < model.place->size() ? ' ' : '\n');
    }
  }
  return text.append("end\n");
}

Model parse_model(std::string_view bytes) {
  if (bytes.size() > kMaxModelBytes) {
    throw Error(translatable("The model is too large: the limit is %s MB."),
                std::to_string(kMaxModelBytes >> 20U));
  }
  return Parser(to_ascii(bytes)).model();
}

}  // namespace edgewise::cooccurrence
