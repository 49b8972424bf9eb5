// SPDX-License-Identifier: LGPL-3.0-or-later
// OpenEXR. GIMP reads the colours and alpha of one part, and writes them as half floats.

#include <algorithm>
#include <array>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

constexpr size_t kPreamble = 8;

Bytes text_at(Bytes bytes, size_t start) {
  return part(bytes, start, bytes.find('\0', start) - start);
}

struct Attribute {
  Bytes name;
  Bytes value;
  Bytes whole;
};

struct Header {
  explicit Header(Bytes file) {
    while (byte_at(file, end) != 0) {
      const Bytes name = text_at(file, end);
      const size_t type = end + name.size() + 1;
      const size_t size = type + text_at(file, type).size() + 1;
      const Bytes value = part(file, size + 4, little(file, size, 4));
      attributes.push_back({name, value, part(file, end, size + 4 + value.size() - end)});
      end += attributes.back().whole.size();
    }
  }

  [[nodiscard]] Bytes value(Bytes name) const {
    const auto found = std::ranges::find(attributes, name, &Attribute::name);
    return found != attributes.end() ? found->value : Bytes();
  }

  std::vector<Attribute> attributes;
  size_t end = kPreamble;  // at its closing zero
};

// The table of offsets reaches up to the first block. A writer fills it in last.
void check_whole(Bytes file) {
  const Header header(file);
  const size_t place = header.value("tiles").empty() ? 4 : 16;  // bytes, before a block's size
  for (uint64_t at = header.end + 1, first = file.size(); at < first; at += 8) {
    const uint64_t block = little(file, at, 8);
    if (block <= at) {
      refuse_as_damaged();
    }
    const Bytes data = rest(file, block);
    part(data, place + 4, little(data, place, 4));
    first = std::min(first, block);
  }
  little(file, header.end + 1, 8);
}

FileInfo inspect(Bytes file) {
  constexpr uint64_t kDeepOrMultipart = 0x1800;
  constexpr uint64_t kHalf = 1;
  if ((little(file, 4, 4) & kDeepOrMultipart) != 0) {
    throw Error(translatable("It holds several pictures, and GIMP reads only one."));
  }
  const Header header(file);
  const auto side = [window = header.value("dataWindow")](size_t at) {
    return (little(window, at + 8, 4) - little(window, at, 4) + 1) & UINT32_MAX;
  };
  check_size(file, side(0), side(4));
  check_whole(file);
  FileInfo info;
  for (Bytes list = header.value("channels"); byte_at(list, 0) != 0;) {
    const Bytes name = text_at(list, 0);
    if (name.size() != 1 || Bytes("RGBYA").find(name) == Bytes::npos) {
      throw Error(translatable("It has further channels, which GIMP cannot keep."));
    }
    if (little(list, 2, 4) != kHalf) {
      info.obstacle = translatable("GIMP would write it with fewer bits.");
    }
    list = rest(list, 2 + 16);
  }
  if (header.value("dataWindow") != header.value("displayWindow") ||
      little(header.value("dataWindow"), 0, 8) != 0) {
    info.obstacle = translatable("It holds further data, which GIMP cannot write.");
  }
  return info;
}

bool is_about_pixels(Bytes name) {
  constexpr std::array<Bytes, 9> kNames{"channels",  "compression", "dataWindow",
                                        "lineOrder", "tiles",       "type",
                                        "preview",   "chunkCount",  "displayWindow"};
  return std::ranges::count(kNames, name) > 0;
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  constexpr uint64_t kLongNames = 0x400;
  const Bytes fresh = exports[0];
  const Header after(fresh);
  std::string result(part(fresh, 0, 4));
  result += encoded(little(fresh, 4, 4) | (little(original, 4, 4) & kLongNames), 4);
  for (const Attribute& attribute : Header(original).attributes) {
    result += is_about_pixels(attribute.name) ? "" : attribute.whole;
  }
  for (const Attribute& attribute : after.attributes) {
    result += is_about_pixels(attribute.name) ? attribute.whole : "";
  }
  // A table of offsets follows, up to the first block of pixels.
  const uint64_t growth = result.size() - after.end;
  const uint64_t pixels = little(fresh, after.end + 1, 8);
  result += '\0';
  for (uint64_t at = after.end + 1; at < pixels; at += 8) {
    result += encoded(little(fresh, at, 8) + growth, 8);
  }
  return result += rest(fresh, pixels);
}

}  // namespace

Format exr_format() {
  return {.title = "OpenEXR",
          .extensions = "exr",
          .loader = "file-exr-load",
          .exporter = "file-exr-export",
          .holds = {.alpha = true, .bits = 16},
          .recognises = [](Bytes start) { return start.starts_with("v/1\x01"); },
          .inspect = inspect,
          .check_whole = check_whole,
          .restore = restore};
}

}  // namespace edgewise::batch
