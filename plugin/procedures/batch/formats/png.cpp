// SPDX-License-Identifier: LGPL-3.0-or-later
// PNG (ISO/IEC 15948).

#include <algorithm>
#include <array>
#include <cstdlib>

#include "procedures/batch/formats/format.h"
#include "procedures/batch/formats/previews.h"
#include "procedures/batch/formats/zlib.h"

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

std::string checksum_of(Bytes bytes) {
  static constexpr auto kTable = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t byte = 0; byte < table.size(); ++byte) {
      table[byte] = byte;
      for (int bit = 0; bit < 8; ++bit) {
        table[byte] = table[byte] >> 1U ^ ((table[byte] & 1U) != 0 ? 0xEDB88320U : 0);
      }
    }
    return table;
  }();
  uint32_t sum = ~0U;
  for (const char byte : bytes) {
    sum = sum >> 8U ^ kTable[(sum ^ static_cast<uint8_t>(byte)) & 0xFFU];
  }
  return encoded(~sum, 4, Order::kBig);
}

std::string new_chunk(Bytes type, Bytes content) {
  const std::string checked = std::string(type) += content;
  return encoded(content.size(), 4, Order::kBig) + checked + checksum_of(checked);
}

// GIMP fills what it cannot read, and reports success.
void check_pixels(Bytes file, const Png& png) {
  const uint64_t width = big(png.content("IHDR"), 0, 4);
  const uint64_t height = big(png.content("IHDR"), 4, 4);
  check_size(file, width, height);
  std::vector<Bytes> pieces;
  for (const Chunk& chunk : png.chunks) {
    if (chunk.type == "IDAT") {
      pieces.push_back(chunk.content);
      if (!chunk.whole.ends_with(checksum_of(chunk.whole.substr(4, chunk.whole.size() - 8)))) {
        refuse_as_damaged();
      }
    }
  }
  constexpr std::array<uint64_t, 8> kChannels{1, 0, 3, 1, 2, 0, 4, 0};
  const uint64_t bytes =
      height * (1 + (width * png.bits() * kChannels[png.color_type() % 8] + 7) / 8);
  check_stream(pieces, bytes, 2 * bytes);  // interlacing adds a little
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
  constexpr std::array<Bytes, 10> kTypes{"IHDR", "PLTE", "tRNS", "IDAT", "IEND",
                                         "hIST", "sBIT", "bKGD", "iDOT", "sPLT"};
  return std::ranges::count(kTypes, type) > 0;
}

bool is_credential(Bytes type) { return type == "caBX" || type == "dSIG"; }

// A capital as the last letter says that an editor must know the chunk to keep it (section 14.2).
bool is_unsafe(Bytes type) {
  constexpr std::array<Bytes, 12> kKnown{"cHRM", "gAMA", "iCCP", "sRGB", "cICP", "mDCV",
                                         "cLLI", "tIME", "pCAL", "sCAL", "sTER", "mDCv"};
  return (byte_at(type, 3) & 0x20U) == 0 && std::ranges::count(kKnown, type) == 0 &&
         !is_about_pixels(type) && !is_credential(type);
}

// One of the standard's keywords that GIMP does not read (section 11.3.4.2).
bool is_overlooked_text(const Chunk& chunk) {
  constexpr std::array<Bytes, 8> kKeywords{"Title",     "Author",        "Description",
                                           "Copyright", "Creation Time", "Disclaimer",
                                           "Warning",   "Source"};
  return chunk.type.ends_with("Xt") &&
         std::ranges::count(kKeywords, chunk.content.substr(0, chunk.content.find('\0'))) > 0;
}

// What follows the next zero. Empty if there is none.
Bytes past_zero(Bytes bytes) {
  return bytes.substr(std::min(bytes.find('\0'), bytes.size() - 1) + 1);
}

std::string inflated_value(Bytes content) {
  const Bytes value = past_zero(content);
  return value.empty() ? "" : inflated(value.substr(1));
}

// ImageMagick and GIMP keep metadata as text: its name, its size, and its bytes in hexadecimal.
std::string raw_profile_without_previews(Bytes name, Bytes text) {
  constexpr Bytes kDigits = "0123456789abcdef";
  const size_t size_line = text.find('\n', 1);
  const size_t digits = size_line == Bytes::npos ? size_line : text.find('\n', size_line + 1);
  std::string bytes;
  size_t count = 0;
  for (size_t at = digits; at < text.size(); ++at) {
    if (const size_t digit = kDigits.find(text[at]); digit != Bytes::npos) {
      bytes.resize(count++ / 2 + 1);
      bytes.back() = static_cast<char>(size_t{16} * static_cast<uint8_t>(bytes.back()) + digit);
    }
  }
  const std::string clean = [&] {
    if (name == "8bim" || name == "iptc") {
      return resources_without_previews(bytes);
    }
    return name == "xmp" ? xmp_without_previews(bytes) : exif_without_previews(bytes);
  }();
  if (clean == bytes) {
    return std::string(text);
  }
  const std::string size = std::to_string(clean.size());
  std::string result = std::string(text.substr(0, size_line + 1)) + size;
  for (size_t i = 0; i < clean.size(); ++i) {
    result += i % 36 == 0 ? "\n" : "";
    result += {kDigits[byte_at(clean, i) / 16], kDigits[byte_at(clean, i) % 16]};
  }
  return result + '\n';
}

// A text that changes is stored without compression.
std::string without_previews(const Chunk& chunk) {
  constexpr Bytes kRaw = "Raw profile type ";
  const std::string name(chunk.content.substr(0, chunk.content.find('\0')));
  if (chunk.type == "eXIf") {
    return new_chunk(chunk.type, exif_without_previews(chunk.content));
  }
  const Bytes value = past_zero(chunk.content);
  if (chunk.type == "iTXt" && name == "XML:com.adobe.xmp" && value.size() > 2) {
    const Bytes stored = past_zero(past_zero(value.substr(2)));
    const std::string text = value[0] != 0 ? inflated(stored) : std::string(stored);
    if (const std::string clean = xmp_without_previews(text); clean != text) {
      return new_chunk("iTXt", name + std::string(5, '\0') + clean);
    }
  } else if ((chunk.type == "tEXt" || chunk.type == "zTXt") && name.starts_with(kRaw)) {
    const std::string text =
        chunk.type == "zTXt" ? inflated_value(chunk.content) : std::string(value);
    if (const std::string clean =
            raw_profile_without_previews(Bytes(name).substr(kRaw.size()), text);
        clean != text) {
      return new_chunk("tEXt", name + '\0' + clean);
    }
  }
  return std::string(chunk.whole);
}

FileInfo inspect(Bytes file) {
  const Png png(file);
  if (!png.content("acTL").empty()) {
    throw Error(translatable("It is an animation, of which GIMP reads only one frame."));
  }
  check_pixels(file, png);
  FileInfo info;
  for (const Chunk& chunk : png.chunks) {
    if (is_credential(chunk.type)) {
      info.lost.insert(kLosesCredentials);
    } else if (chunk.type == "gmAP") {
      info.lost.insert(kLosesGainMap);
    } else if (is_unsafe(chunk.type)) {
      info.lost.insert(
          translatable("Files that lose PNG chunks that depend on the old pixels: %s"));
    }
  }
  info.settings["interlaced"] = byte_at(png.content("IHDR"), 12) != 0;
  if (std::string profile = inflated_value(png.content("iCCP")); suits(profile, png.is_grey())) {
    info.profile = std::move(profile);
  }
  if (const Bytes code = png.content("cICP"); !code.empty()) {
    // Values in the narrow range of video have no curve among the numbers.
    info.space = {byte_at(code, 0), byte_at(code, 3) == 1 ? byte_at(code, 1) : 0};
  }
  info.has_palette = png.color_type() == kIndexed;
  info.has_sheer_palette =
      info.has_palette && png.content("tRNS").find_first_not_of(Bytes("\0\xFF", 2)) != Bytes::npos;
  if (std::ranges::any_of(png.chunks, is_overlooked_text)) {
    info.lost_in_conversion.insert(kLosesMetadata);
  }
  return info;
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

void renew_checksums(std::string& file) {
  for (const Chunk& chunk : Png(file).chunks) {
    if (chunk.type == "iTXt") {
      overwrite(file, offset_of(chunk.whole, file), new_chunk(chunk.type, chunk.content));
    }
  }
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
    if (!is_about_pixels(chunk.type) && !is_credential(chunk.type) && !is_unsafe(chunk.type)) {
      result += without_previews(chunk);
    }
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
          .check_whole = [](Bytes file) { static_cast<void>(Png(file)); },
          .restore = restore,
          .renew_checksums = renew_checksums,
          .without_profile = without_profile};
}

}  // namespace edgewise::batch
