// SPDX-License-Identifier: LGPL-3.0-or-later
// Truevision's TGA, version 2.0.

#include <string_view>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kHeader = 18;
constexpr size_t kFooter = 26;
constexpr Bytes kSignature = "TRUEVISION-XFILE.\0"sv;

// Of the extension area for 0, and of the developers' area for 1. It is 0 for none.
uint64_t area_of(Bytes file, size_t which) {
  return file.ends_with(kSignature) ? little(file, file.size() - kFooter + 4 * which, 4) : 0;
}

void check_pixels(Bytes file) {
  const uint64_t pixel = (byte_at(file, 16) + 7) / 8;
  const uint64_t count = little(file, 12, 2) * little(file, 14, 2);
  uint64_t at = kHeader + byte_at(file, 0);
  at += byte_at(file, 1) != 0 ? little(file, 5, 2) * ((byte_at(file, 7) + 7) / 8) : 0;  // a palette
  if (byte_at(file, 2) < 8) {
    at += count * pixel;
  }
  for (uint64_t done = 0; byte_at(file, 2) > 8 && done < count;) {
    const unsigned packet = byte_at(file, at);
    done += packet % 128 + 1;
    at += 1 + (packet < 128 ? packet + 1 : 1) * pixel;
  }
  rest(file, at);
}

FileInfo inspect(Bytes file) {
  const unsigned type = byte_at(file, 2);
  if (type > 11 || type % 8 < 1 || type % 8 > 3) {
    refuse_as_damaged();
  }
  check_size(file, little(file, 12, 2), little(file, 14, 2));
  check_pixels(file);
  FileInfo info;
  info.settings = {
      {"rle", type > 8},
      {"origin", std::string((byte_at(file, 17) & 0x20U) != 0 ? "top-left" : "bottom-left")}};
  if (area_of(file, 1) != 0) {
    info.obstacle = translatable("It holds further data, which GIMP cannot write.");
  }
  return info;
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  constexpr size_t kExtensionBytes = 495;
  constexpr size_t kExtensionOffsets = 482;  // of a thumbnail and of tables for the old pixels
  const Bytes fresh = exports[0];
  std::string result(part(fresh, 0, kHeader));
  overwrite(result, 0, part(original, 0, 1));
  overwrite(result, 8, part(original, 8, 4));               // its place
  result += part(original, kHeader, byte_at(original, 0));  // its comment
  result += rest(part(fresh, 0, fresh.size() - (fresh.ends_with(kSignature) ? kFooter : 0)),
                 kHeader + byte_at(fresh, 0));
  const uint64_t extension = area_of(original, 0) != 0 ? result.size() : 0;
  if (extension != 0) {
    result += part(original, area_of(original, 0), kExtensionBytes);
    overwrite(result, extension + kExtensionOffsets, std::string(12, '\0'));
  }
  return (result + encoded(extension, 8)) += kSignature;
}

}  // namespace

Format tga_format() {
  return {.title = "TGA",
          .extensions = "tga targa tpic icb vda vst",
          .loader = "file-tga-load",
          .exporter = "file-tga-export",
          .holds = {.alpha = true, .palette = true},
          .recognises = [](Bytes /*start*/) { return false; },
          .inspect = inspect,
          .check_whole =
              [](Bytes file) {
                if (!file.ends_with(kSignature)) {  // which GIMP writes last
                  refuse_as_damaged();
                }
                check_pixels(file);
              },
          .restore = restore};
}

}  // namespace edgewise::batch
