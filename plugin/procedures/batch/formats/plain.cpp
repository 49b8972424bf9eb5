// SPDX-License-Identifier: LGPL-3.0-or-later
// The formats that are little more than a header and pixels: BMP, TGA and the Netpbm family.

#include <algorithm>
#include <bit>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kBmpOldestHeader = 12;  // it has neither compression nor a resolution

bool is_bmp(Bytes start) {
  return start.starts_with("BM") && start.size() >= 18 && little(start, 14, 4) <= 124;
}

// Many programs put alpha into the spare byte of a pixel, and do not say so. GIMP reads it only
// with a header that has masks. Empty if the byte is always 0 or always 255.
std::string with_alpha_declared(Bytes file) {
  constexpr size_t kHeader = 108;
  const Bytes pixels = rest(file, little(file, 10, 4));
  bool varies = false;
  for (size_t at = 3; at < pixels.size() && !varies; at += 4) {
    varies = pixels[at] != pixels[3];
  }
  if (!varies && (byte_at(pixels, 3) == 0 || byte_at(pixels, 3) == 255)) {
    return "";
  }
  std::string header(part(file, 0, 54));
  header += encoded(0xFF0000, 4) + encoded(0xFF00, 4) + encoded(0xFF, 4) + encoded(0xFF000000, 4) +
            "BGRs";
  header.resize(14 + kHeader);
  overwrite(header, 10, encoded(header.size(), 4) + encoded(kHeader, 4));
  overwrite(header, 30, encoded(3, 4));
  return header += pixels;
}

Facts inspect_bmp(Bytes file) {
  Facts facts;
  const uint64_t header = little(file, 14, 4);
  facts.settings["write-color-space"] = header >= 108;
  if (header == kBmpOldestHeader) {
    return facts;
  }
  const uint64_t bits = little(file, 28, 2);
  const uint64_t compression = little(file, 30, 4);
  const bool has_masks = compression == 3 || compression == 6;
  if (header >= 124 && (has_at(file, 70, "DEBM") || has_at(file, 70, "KNIL"))) {
    throw Error(translatable("GIMP cannot read its color profile."));
  }
  if (bits > 32 || (bits == 32 && has_masks && std::popcount(little(file, 58, 4)) > 8)) {
    facts.obstacle = translatable("GIMP would write it with fewer bits.");
  }
  facts.for_loading = bits == 32 && compression == 0 ? with_alpha_declared(file) : "";
  facts.settings["use-rle"] = compression == 1 || compression == 2;
  // With alpha, the batch takes 32 bits.
  std::string format = bits == 32 ? "rgbx-8888" : "rgb-888";
  if (bits == 16) {
    format = has_masks && little(file, 58, 4) == 0x7E0 ? "rgb-565" : "rgb-555";
  }
  facts.settings["rgb-format"] = format;
  return facts;
}

std::string restore_bmp(Bytes original, std::span<const std::string> exports) {
  constexpr size_t kResolution = 38;
  std::string result = exports[0];
  if (little(original, 14, 4) != kBmpOldestHeader) {
    overwrite(result, kResolution, part(original, kResolution, 8));
  }
  return result;
}

constexpr size_t kTgaHeader = 18;
constexpr size_t kTgaFooter = 26;
constexpr Bytes kTgaSignature = "TRUEVISION-XFILE.\0"sv;

// Of the extension area for 0, and of the developers' area for 1. It is 0 for none.
uint64_t tga_area(Bytes file, size_t which) {
  return file.ends_with(kTgaSignature) ? little(file, file.size() - kTgaFooter + 4 * which, 4) : 0;
}

Facts inspect_tga(Bytes file) {
  const unsigned type = byte_at(file, 2);
  if (type > 11 || type % 8 < 1 || type % 8 > 3) {
    refuse_as_damaged();
  }
  Facts facts;
  facts.settings = {
      {"rle", type > 8},
      {"origin", std::string((byte_at(file, 17) & 0x20U) != 0 ? "top-left" : "bottom-left")}};
  if (tga_area(file, 1) != 0) {
    facts.obstacle = translatable("It holds further data, which GIMP cannot write.");
  }
  return facts;
}

std::string restore_tga(Bytes original, std::span<const std::string> exports) {
  constexpr size_t kExtensionBytes = 495;
  constexpr size_t kExtensionOffsets = 482;  // of a thumbnail and of tables for the old pixels
  const Bytes fresh = exports[0];
  std::string result(part(fresh, 0, kTgaHeader));
  overwrite(result, 0, part(original, 0, 1));
  overwrite(result, 8, part(original, 8, 4));                  // its place
  result += part(original, kTgaHeader, byte_at(original, 0));  // its comment
  result += rest(part(fresh, 0, fresh.size() - (fresh.ends_with(kTgaSignature) ? kTgaFooter : 0)),
                 kTgaHeader + byte_at(fresh, 0));
  const uint64_t extension = tga_area(original, 0) != 0 ? result.size() : 0;
  if (extension != 0) {
    result += part(original, tga_area(original, 0), kExtensionBytes);
    overwrite(result, extension + kExtensionOffsets, std::string(12, '\0'));
  }
  return (result + encoded(extension, 8)) += kTgaSignature;
}

template <char... kKinds>
bool is_pnm(Bytes start) {
  return start.size() >= 4 && start[0] == 'P' && ((start[1] == kKinds) || ...) &&
         Bytes(" \t\r\n").find(start[2]) != Bytes::npos &&
         Bytes("#0123456789 \t\r\nDHMTW").find(start[3]) != Bytes::npos;
}

Facts inspect_pnm(Bytes file) {
  Facts facts;
  facts.settings["raw"] = std::string(byte_at(file, 1) <= '3' ? "ascii-output" : "raw-output");
  return facts;
}

// The lines of comments after the signature's line.
Bytes pnm_comments(Bytes file) {
  const auto next_line = [&](size_t at) {
    return std::min(file.find('\n', at), file.size() - 1) + 1;
  };
  size_t end = next_line(0);
  while (has_at(file, end, "#")) {
    end = next_line(end);
  }
  return file.substr(next_line(0), end - next_line(0));
}

std::string restore_pnm(Bytes original, std::span<const std::string> exports) {
  const Bytes gimps = pnm_comments(exports[0]);
  return std::string(exports[0])
      .replace(gimps.data() - exports[0].data(), gimps.size(), pnm_comments(original));
}

}  // namespace

Format bmp_format() {
  return {.title = "BMP",
          .extensions = "bmp dib",
          .loader = "file-bmp-load",
          .exporter = "file-bmp-export",
          .holds = {.alpha = true, .palette = true},
          .recognises = is_bmp,
          .inspect = inspect_bmp,
          .restore = restore_bmp};
}

Format tga_format() {
  return {.title = "TGA",
          .extensions = "tga targa tpic icb vda vst",
          .loader = "file-tga-load",
          .exporter = "file-tga-export",
          .holds = {.alpha = true, .palette = true},
          .recognises = [](Bytes /*start*/) { return false; },
          .inspect = inspect_tga,
          .restore = restore_tga};
}

std::vector<Format> pnm_formats() {
  const auto format = [](const char* title, Bytes extensions, const char* exporter, Holds holds,
                         bool (*recognises)(Bytes)) {
    return Format{title, extensions, "file-pnm-load", exporter,
                  holds, recognises, inspect_pnm,     restore_pnm};
  };
  return {format("PPM", "ppm pnm", "file-ppm-export", {.bits = 16}, is_pnm<'3', '6'>),
          format("PGM", "pgm", "file-pgm-export", {.bits = 16}, is_pnm<'2', '5'>),
          format("PBM", "pbm", "file-pbm-export", {.bits = 1}, is_pnm<'1', '4'>),
          format("PAM", "pam", "file-pam-export", {.alpha = true, .bits = 16}, is_pnm<'7'>),
          format("PFM", "pfm", "file-pfm-export", {.bits = 32}, is_pnm<'F', 'f'>)};
}

}  // namespace edgewise::batch
