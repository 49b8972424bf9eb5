// SPDX-License-Identifier: LGPL-3.0-or-later
// PNG (ISO/IEC 15948).

#include <algorithm>
#include <array>
#include <cstdlib>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

constexpr Bytes kSignature = "\x89PNG\r\n\x1A\n";
constexpr unsigned kIndexed = 3;

struct Chunk {
  Bytes type;
  Bytes content;
  Bytes whole;
};

struct Png {
  explicit Png(Bytes file) {
    for (size_t at = kSignature.size(); chunks.empty() || chunks.back().type != "IEND";) {
      const Bytes whole = part(file, at, big(file, at, 4) + 12);
      chunks.push_back({whole.substr(4, 4), whole.substr(8, whole.size() - 12), whole});
      at += whole.size();
    }
  }

  // Empty if there is none.
  [[nodiscard]] Bytes content(Bytes type) const {
    const auto found = std::ranges::find(chunks, type, &Chunk::type);
    return found != chunks.end() ? found->content : Bytes();
  }
  [[nodiscard]] unsigned bits() const { return byte_at(content("IHDR"), 8); }
  [[nodiscard]] unsigned color_type() const { return byte_at(content("IHDR"), 9); }
  [[nodiscard]] bool is_grey() const { return (color_type() & 2U) == 0; }
  [[nodiscard]] int white() const { return (1 << std::clamp(bits(), 1U, 16U)) - 1; }

  std::vector<Chunk> chunks;
};

std::string new_chunk(Bytes type, Bytes content) {
  const std::string checked = std::string(type) += content;
  uint32_t sum = ~0U;
  for (const char byte : checked) {
    sum ^= static_cast<uint8_t>(byte);
    for (int bit = 0; bit < 8; ++bit) {
      sum = sum >> 1U ^ ((sum & 1U) != 0 ? 0xEDB88320U : 0);
    }
  }
  return encoded(content.size(), 4, Order::kBig) + checked + encoded(~sum, 4, Order::kBig);
}

// The background colour is stored as a pixel is, so it follows the new depth and palette.
std::string translated_background(const Png& from, const Png& to) {
  constexpr int64_t kWhite = 65535;
  const Bytes old = from.content("bKGD");
  std::array<int64_t, 3> color{};
  for (size_t c = 0; c < 3; ++c) {
    color[c] =
        from.color_type() == kIndexed
            ? byte_at(from.content("PLTE"), size_t{3} * byte_at(old, 0) + c) * kWhite / 255
            : static_cast<int64_t>(big(old, from.is_grey() ? 0 : 2 * c, 2)) * kWhite / from.white();
  }
  std::string content;
  if (to.color_type() != kIndexed) {
    for (size_t c = 0; c < (to.is_grey() ? 1U : 3U); ++c) {
      content += encoded(color[c] * to.white() / kWhite, 2, Order::kBig);
    }
    return new_chunk("bKGD", content);
  }
  const Bytes palette = to.content("PLTE");
  int64_t least = INT64_MAX;
  for (size_t index = 0; index < palette.size() / 3; ++index) {
    int64_t distance = 0;
    for (size_t c = 0; c < 3; ++c) {
      distance += std::abs(byte_at(palette, 3 * index + c) * kWhite / 255 - color[c]);
    }
    content = distance < least ? encoded(index, 1) : content;
    least = std::min(least, distance);
  }
  return new_chunk("bKGD", content);
}

// What describes the old pixels, and would be wrong for the new ones.
bool is_about_pixels(Bytes type) {
  constexpr std::array<Bytes, 9> kTypes{"IHDR", "PLTE", "tRNS", "IDAT", "IEND",
                                        "hIST", "sBIT", "bKGD", "iDOT"};
  return std::ranges::count(kTypes, type) > 0;
}

Facts inspect(Bytes file) {
  const Png png(file);
  if (!png.content("acTL").empty()) {
    throw Error(translatable("It is an animation, of which GIMP reads only one frame."));
  }
  Facts facts;
  facts.settings["interlaced"] = byte_at(png.content("IHDR"), 12) != 0;
  facts.has_sheer_palette = png.color_type() == kIndexed && png.content("tRNS").find_first_not_of(
                                                                Bytes("\0\xFF", 2)) != Bytes::npos;
  return facts;
}

std::string without_profile(Bytes file) {
  constexpr std::array<Bytes, 5> kTypes{"iCCP", "gAMA", "cHRM", "sRGB", "cICP"};
  const Png png(file);
  std::string result(kSignature);
  for (const Chunk& chunk : png.chunks) {
    result += std::ranges::count(kTypes, chunk.type) > 0 ? "" : chunk.whole;
  }
  return result.size() < file.size() ? result : "";
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  const Png before(original);
  const Png after(exports[0]);
  std::string result(kSignature);
  const auto take = [&](Bytes type) {
    for (const Chunk& chunk : after.chunks) {
      result += chunk.type == type ? chunk.whole : "";
    }
  };
  take("IHDR");
  bool has_pixels = false;
  for (const Chunk& chunk : before.chunks) {
    if (chunk.type == "IDAT" && !has_pixels) {
      take("PLTE");
      take("tRNS");
      result += before.content("bKGD").empty() ? "" : translated_background(before, after);
      take("IDAT");
      has_pixels = true;
    }
    result += is_about_pixels(chunk.type) ? "" : chunk.whole;
  }
  take("IEND");
  return result;
}

}  // namespace

Format png_format() {
  return {.title = "PNG",
          .extensions = "png apng",
          .loader = "file-png-load",
          .exporter = "file-png-export",
          .holds = {.alpha = true, .palette = true, .metadata = true, .bits = 16},
          .recognises = [](Bytes start) { return start.starts_with(kSignature); },
          .inspect = inspect,
          .restore = restore,
          .without_profile = without_profile};
}

}  // namespace edgewise::batch
