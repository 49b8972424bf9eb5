// SPDX-License-Identifier: LGPL-3.0-or-later
// TIFF 6.0 and BigTIFF.

#include <algorithm>
#include <array>

#include "procedures/batch/formats/format.h"
#include "procedures/batch/formats/previews.h"
#include "procedures/batch/formats/tiff_directories.h"
#include "procedures/batch/formats/zlib.h"

namespace edgewise::batch {
namespace {

using tiff::Directory;
using tiff::number_in;

constexpr unsigned kSubfileType = 254;
constexpr unsigned kWidth = 256;
constexpr unsigned kHeight = 257;
constexpr unsigned kBits = 258;
constexpr unsigned kCompression = 259;
constexpr unsigned kColorModel = 262;
constexpr unsigned kBitOrder = 266;
constexpr unsigned kOrientation = 274;
constexpr unsigned kSamples = 277;
constexpr unsigned kExtraSamples = 338;
constexpr unsigned kSampleFormat = 339;
constexpr unsigned kResources = 34377;
constexpr unsigned kProfile = 34675;
constexpr unsigned kPhotoshopLayers = 37724;
constexpr unsigned kCredentials = 52545;

// The tags that say how the pixels are stored, or point to them or to a thumbnail.
bool is_about_pixels(unsigned tag) {
  constexpr std::array<unsigned, 28> kTags{256, 257, 258, 259, 262, 263, 266,   273,  277, 278,
                                           279, 280, 281, 284, 288, 289, 292,   293,  317, 320,
                                           330, 338, 339, 340, 341, 347, 32997, 32998};
  return std::ranges::count(kTags, tag) > 0 || (tag >= 322 && tag <= 325) ||
         (tag >= 512 && tag <= 532);
}

bool is_preview(const Directory& page) { return number_in(page, kSubfileType, 0) == 1; }

// 1 for grey, 3 for colour, and 0 for a palette.
uint64_t colors_of(const Directory& page) {
  switch (number_in(page, kColorModel, 1)) {
    case 0:
    case 1:
      return 1;
    case 2:
    case 6:
      return 3;
    case 3:
      return 0;
    case 5:
      refuse_color_model("CMYK");
    case 8:
    case 9:
    case 10:
      refuse_color_model("Lab");
    default:
      refuse_values();
  }
}

// GIMP makes the pages the layers of one image, so these must be the same for all.
auto kind_of(const Directory& page) {
  return std::tuple(colors_of(page), number_in(page, kBits, 1), number_in(page, kSampleFormat, 1),
                    page.contains(kProfile) ? page.at(kProfile).values : Bytes());
}

uint64_t extra_samples(const Directory& page) {
  return number_in(page, kSamples, 1) - std::max<uint64_t>(colors_of(page), 1);
}

void check_page(const Directory& page) {
  constexpr uint64_t kSigned = 2;
  const uint64_t extra = extra_samples(page);
  if (extra > 1 || (extra == 1 && number_in(page, kExtraSamples, 1) == 0)) {
    throw Error(translatable("It has further channels, which GIMP cannot keep."));
  }
  // Where 0 is white, GIMP inverts only up to 8 bits.
  const uint64_t most_bits = number_in(page, kColorModel, 1) == 0 ? 8 : 32;
  if (number_in(page, kSampleFormat, 1) == kSigned || number_in(page, kBits, 1) > most_bits) {
    refuse_values();
  }
  if (page.contains(kPhotoshopLayers)) {
    throw Error(translatable("It has layers or effects from Photoshop, which GIMP cannot keep."));
  }
}

// What GIMP cannot write, or only at a quality of its own choice, becomes Deflate.
std::string compression_of(const Directory& page) {
  switch (number_in(page, kCompression, 1)) {
    case 1:
      return "none";
    case 5:
      return "lzw";
    case 32773:
      return "packbits";
    default:
      return "adobe_deflate";
  }
}

std::vector<Directory> without_previews(std::vector<Directory> pages) {
  std::erase_if(pages, is_preview);
  if (pages.empty()) {
    refuse_as_damaged();
  }
  return pages;
}

// GIMP leaves blank what it cannot read, and reports success.
void check_pixels(Bytes file, const Directory& page, size_t pages) {
  constexpr uint64_t kTightestPacking = 4096;  // of LZW, Deflate and PackBits
  const uint64_t width = number_in(page, kWidth, 0);
  const uint64_t height = number_in(page, kHeight, 0);
  check_size(file, width, height, pages);
  const uint64_t compression = number_in(page, kCompression, 1);
  const bool is_deflated = compression == 8 || compression == 32946;
  const uint64_t least = width * height * number_in(page, kBits, 1) / 8 *
                         (number_in(page, kColorModel, 1) == 2 ? 3 : 1);
  const std::vector<Bytes> pieces = tiff::pixels_of(page);
  uint64_t stored = 0;
  for (const Bytes piece : pieces) {
    stored += piece.size();
    if (is_deflated && stored <= file.size() && number_in(page, kBitOrder, 1) == 1) {
      check_stream({&piece, 1}, 1, kTightestPacking * piece.size());
    }
  }
  if (compression == 1 ? stored < least
                       : (is_deflated || compression == 5 || compression == 32773) &&
                             stored * kTightestPacking < least) {
    refuse_as_damaged();
  }
}

void check_whole(Bytes file) {
  for (const Directory& page : without_previews(tiff::read_pages(file))) {
    tiff::pixels_of(page);
  }
}

FileInfo inspect(Bytes file) {
  const std::vector<Directory> all = tiff::read_pages(file);
  std::vector<Directory> pages = without_previews(all);
  for (const Directory& page : pages) {
    check_page(page);
    check_pixels(file, page, pages.size());
    if (kind_of(page) != kind_of(pages[0])) {
      throw Error(translatable(
          "Its pages differ in color mode, depth or profile, which GIMP cannot keep."));
    }
  }
  FileInfo info;
  if (std::ranges::any_of(all, [](const Directory& page) { return page.contains(kCredentials); })) {
    info.lost.insert(kLosesCredentials);
  }
  info.frames = static_cast<int>(pages.size());
  info.orientation = static_cast<int>(number_in(pages[0], kOrientation, 1));
  // Only some versions of GIMP apply a flip, none a turn, and some make a layer of a preview.
  bool confuses_gimp = pages.size() != all.size();
  for (Directory& page : pages) {
    confuses_gimp = confuses_gimp || number_in(page, kOrientation, 1) != 1;
    page.erase(kOrientation);
  }
  info.lacks_alpha = std::ranges::none_of(pages, extra_samples);
  if (const auto profile = pages[0].find(kProfile);
      profile != pages[0].end() && suits(profile->second.values, colors_of(pages[0]) == 1)) {
    info.profile = profile->second.values;
  }
  info.has_palette = colors_of(pages[0]) == 0;
  info.for_loading = confuses_gimp ? tiff::with_pages(file, pages) : "";
  info.settings = {{"compression", compression_of(pages[0])}, {"bigtiff", tiff::is_big_tiff(file)}};
  return info;
}

std::string without_profile(Bytes file) {
  std::vector<Directory> pages = tiff::read_pages(file);
  size_t profiles = 0;
  for (Directory& page : pages) {
    profiles += page.erase(kProfile);
  }
  return profiles > 0 ? tiff::with_pages(file, pages) : "";
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  std::vector<Directory> pages = without_previews(tiff::read_pages(original));
  const std::vector<Directory> fresh = without_previews(tiff::read_pages(exports[0]));
  if (fresh.size() != pages.size()) {
    throw Error(translatable("GIMP did not keep all of its frames or pages."));
  }
  for (size_t i = 0; i < pages.size(); ++i) {
    std::erase_if(pages[i], [](const auto& tag) {
      return is_about_pixels(tag.first) || tag.first == kCredentials ||
             (tag.first == kResources && resources_without_previews(tag.second.values).empty());
    });
    for (const auto& tag : fresh[i]) {
      if (is_about_pixels(tag.first)) {
        pages[i].insert(tag);
      }
    }
  }
  return tiff::file_of(pages, exports[0]);
}

}  // namespace

Format tiff_format() {
  return {.title = "TIFF",
          .extensions = "tif tiff btf tf8",
          .loader = "file-tiff-load",
          .exporter = "file-tiff-export",
          .holds = {.alpha = true, .palette = true, .layers = true, .metadata = true, .bits = 32},
          .recognises = tiff::is_tiff,
          .inspect = inspect,
          .check_whole = check_whole,
          .restore = restore,
          .set_quality = [](ExportSettings& settings,
                            int /*quality*/) { settings.emplace("compression", "adobe_deflate"); },
          .without_profile = without_profile};
}

}  // namespace edgewise::batch
