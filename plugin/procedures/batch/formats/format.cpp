// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/format.h"

#include <algorithm>

namespace edgewise::batch {
namespace {

bool has_word(Bytes words, Bytes word) {
  return !word.empty() && word.find(' ') == Bytes::npos &&
         (' ' + std::string(words) + ' ').find(' ' + std::string(word) + ' ') != Bytes::npos;
}

}  // namespace

std::span<const Format> all_formats() {
  static const std::vector<Format> kFormats = [] {
    std::vector<Format> formats{jpeg_format(), png_format(),     tiff_format(), webp_format(),
                                avif_format(), heic_format(),    gif_format(),  xcf_format(),
                                psd_format(),  jpeg_xl_format(), exr_format(),  bmp_format(),
                                tga_format()};
    for (const Format& format : pnm_formats()) {
      formats.push_back(format);
    }
    return formats;
  }();
  return kFormats;
}

const Format* format_by_extension(Bytes extension) {
  const auto found = std::ranges::find_if(
      all_formats(), [&](const Format& format) { return has_word(format.extensions, extension); });
  return found != all_formats().end() ? &*found : nullptr;
}

const Format* format_by_content(Bytes start, Bytes extension) {
  if (is_other_image(extension)) {  // most raw files are TIFFs, with a thumbnail for their picture
    return nullptr;
  }
  const auto found = std::ranges::find_if(
      all_formats(), [&](const Format& format) { return format.recognises(start); });
  if (found != all_formats().end()) {
    return &*found;
  }
  const Format* named = format_by_extension(extension);
  return named != nullptr && usual_extension(*named) == "tga" ? named : nullptr;  // no signature
}

bool is_other_image(Bytes extension) {
  return has_word(
      "3fr ari arw bay cr2 cr3 crw dcr dng erf fff gpr iiq k25 kdc mef mos mrw nef nrw orf pef raf "
      "raw rw2 rwl sr2 srf srw x3f "
      "ani cur dcm dds eps fit fits hdr icns ico iff j2c j2k jng jp2 jpc jpf jpx jxr kra mng ora "
      "pcx psp pspimage qoi ras rgb sgi svg svgz wbmp xbm xcf.bz2 xcf.gz xcf.xz xcfbz2 xcfgz xcfxz "
      "xpm xwd",
      extension);
}

Bytes usual_extension(const Format& format) {
  return format.extensions.substr(0, format.extensions.find(' '));
}

bool suits(Bytes profile, bool is_grey) {
  constexpr size_t kColorSpaceOffset = 16;  // ICC.1, section 7.2.6
  return profile.size() > kColorSpaceOffset &&
         profile.substr(kColorSpaceOffset).starts_with(is_grey ? "GRAY" : "RGB ");
}

void check_size(Bytes file, uint64_t width, uint64_t height, uint64_t frames) {
  constexpr double kMostPixels = 1e9;  // of one picture; an A3 sheet at 1200 dpi has 0.28e9
  constexpr double kMostOfAllFrames = 4e9;
  // Only a blank picture packs tighter than this. Up to kQuickPixels it does no harm.
  constexpr double kMostPixelsPerByte = 20000;
  constexpr double kQuickPixels = 2.5e8;
  const double picture = static_cast<double>(width) * static_cast<double>(height);
  const double all = picture * static_cast<double>(frames);
  if (picture > kMostPixels || all > kMostOfAllFrames) {
    throw Error(
        translatable("It has more pixels than a batch takes: one gigapixel, or four in all "
                     "of its frames or layers."));
  }
  if (all > kQuickPixels && all > kMostPixelsPerByte * static_cast<double>(file.size())) {
    throw Error(translatable("The file is far too short for the size that its header gives."));
  }
}

void refuse_hdr() { throw Error(translatable("It is an HDR picture, which GIMP cannot keep.")); }

void refuse_values() {
  throw Error(translatable("GIMP cannot keep the way its values are stored."));
}

void refuse_color_model(const char* name) {
  throw Error(
      translatable("Its colors are in %s, which GIMP cannot keep. Convert it to RGB first."), name);
}

}  // namespace edgewise::batch
