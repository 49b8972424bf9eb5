// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/format.h"

#include <algorithm>

namespace edgewise::batch {
namespace {

Format xcf_format() {
  return {.title = "XCF",
          .extensions = "xcf",
          .loader = "gimp-xcf-load",
          .exporter = "gimp-xcf-save",
          .holds = {.alpha = true, .palette = true, .layers = true, .metadata = true, .bits = 64},
          .recognises = [](Bytes start) { return start.starts_with("gimp xcf "); },
          .inspect =
              [](Bytes /*file*/) {
                Facts facts;
                facts.frames = 0;
                facts.leaves_metadata_to_gimp = true;
                return facts;
              }};
}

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

void refuse_color_model(const char* name) {
  throw Error(
      translatable("Its colors are in %s, which GIMP cannot keep. Convert it to RGB first."), name);
}

}  // namespace edgewise::batch
