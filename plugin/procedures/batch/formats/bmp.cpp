// SPDX-License-Identifier: LGPL-3.0-or-later
// Windows' bitmaps.

#include <bit>
#include <cstdlib>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

constexpr size_t kOldestHeader = 12;  // it has neither compression nor a resolution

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

// Up to the code that ends the picture, or its last row.
void check_runs(Bytes runs, uint64_t bits, uint64_t height) {
  for (uint64_t at = 0, rows = 0; rows < height; at += 2) {
    const unsigned code = byte_at(runs, at + 1);
    if (runs[at] != 0) {
      continue;
    }
    if (code == 1) {
      return;
    }
    if (code == 2) {  // a jump
      rows += byte_at(runs, at + 3);
      at += 2;
    } else {
      rows += code == 0 ? 1 : 0;
      at += (code * bits + 15) / 16 * 2;
    }
  }
}

struct Size {
  explicit Size(Bytes file) {
    const bool is_oldest = little(file, 14, 4) == kOldestHeader;
    width = little(file, 18, is_oldest ? 2 : 4);
    height = is_oldest ? little(file, 20, 2)
                       : std::abs(int64_t{static_cast<int32_t>(little(file, 22, 4))});
    bits = little(file, is_oldest ? 24 : 28, 2);
    compression = little(file, 14, 4) < 40 ? 0 : little(file, 30, 4);
  }

  uint64_t width;
  uint64_t height;
  uint64_t bits;
  uint64_t compression;
};

void check_whole(Bytes file) {
  const Size size(file);
  const Bytes pixels = rest(file, little(file, 10, 4));
  const uint64_t row = size.width * size.bits;
  if (size.compression == 1 || size.compression == 2) {
    check_runs(pixels, size.bits, size.height);
  } else if (size.compression == 0 ||
             (size.bits >= 16 && (size.compression == 3 || size.compression == 6))) {
    part(pixels, (size.height - 1) * ((row + 31) / 32 * 4), (row + 7) / 8);
  }
}

FileInfo inspect(Bytes file) {
  check_size(file, Size(file).width, Size(file).height);
  check_whole(file);
  FileInfo info;
  const uint64_t header = little(file, 14, 4);
  info.settings["write-color-space"] = header >= 108;
  if (header == kOldestHeader) {
    return info;
  }
  const uint64_t bits = little(file, 28, 2);
  const uint64_t compression = little(file, 30, 4);
  const bool has_masks = compression == 3 || compression == 6;
  if (header >= 124 && (has_at(file, 70, "DEBM") || has_at(file, 70, "KNIL"))) {
    throw Error(translatable("GIMP cannot read its color profile."));
  }
  if (bits > 32 || (bits == 32 && has_masks && std::popcount(little(file, 58, 4)) > 8)) {
    info.obstacle = translatable("GIMP would write it with fewer bits.");
  }
  info.for_loading = bits == 32 && compression == 0 ? with_alpha_declared(file) : "";
  info.settings["use-rle"] = compression == 1 || compression == 2;
  // With alpha, the batch takes 32 bits.
  std::string format = bits == 32 ? "rgbx-8888" : "rgb-888";
  if (bits == 16) {
    format = has_masks && little(file, 58, 4) == 0x7E0 ? "rgb-565" : "rgb-555";
  }
  info.settings["rgb-format"] = format;
  return info;
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  constexpr size_t kResolution = 38;
  std::string result = exports[0];
  if (little(original, 14, 4) != kOldestHeader) {
    overwrite(result, kResolution, part(original, kResolution, 8));
  }
  return result;
}

}  // namespace

Format bmp_format() {
  return {.title = "BMP",
          .extensions = "bmp dib",
          .loader = "file-bmp-load",
          .exporter = "file-bmp-export",
          .holds = {.alpha = true, .palette = true},
          .recognises = is_bmp,
          .inspect = inspect,
          .check_whole = check_whole,
          .restore = restore};
}

}  // namespace edgewise::batch
