// SPDX-License-Identifier: LGPL-3.0-or-later
// JPEG (ITU-T T.81).

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "procedures/batch/formats/format.h"
#include "procedures/batch/formats/jpeg_scans.h"
#include "procedures/batch/formats/jpeg_segments.h"
#include "procedures/batch/formats/jpeg_trailer.h"
#include "procedures/batch/formats/previews.h"

namespace edgewise::batch {
namespace {

using std::string_view_literals::operator""sv;

using jpeg::Jpeg;
using jpeg::Segment;

constexpr unsigned kTables = 0xDB;
constexpr unsigned kApplication = 0xE0;  // APP0
constexpr unsigned kPhotoshop = kApplication + 13;
constexpr Bytes kResources = "Photoshop 3.0\0"sv;

// The quality at which libjpeg's table for the luma is nearest to this one.
int quality_of(Bytes tables) {
  // T.81, table K.1, in the zigzag order of the file.
  constexpr std::array kUsual{16,  11, 12, 14,  12,  10,  16,  14,  13, 14,  18,  17,  16,
                              19,  24, 40, 26,  24,  22,  22,  24,  49, 35,  37,  29,  40,
                              58,  51, 61, 60,  57,  51,  56,  55,  64, 72,  92,  78,  64,
                              68,  87, 69, 55,  56,  80,  109, 81,  87, 95,  98,  103, 104,
                              103, 62, 77, 113, 121, 112, 100, 120, 92, 101, 103, 99};
  const size_t width = byte_at(tables, 0) >= 16 ? 2 : 1;
  int best = 0;
  double least = std::numeric_limits<double>::max();
  for (int quality = 100; quality >= 1; --quality) {
    const int percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
    double error = 0;
    for (size_t i = 0; i < kUsual.size(); ++i) {
      const auto step = static_cast<double>(big(tables, 1 + i * width, width));
      error += std::abs(
          std::log(std::max(step, 1.0) / std::clamp((kUsual[i] * percent + 50) / 100, 1, 255)));
    }
    if (error < least) {
      least = error;
      best = quality;
    }
  }
  return best;
}

void inspect_frame(const Segment& frame, FileInfo& info) {
  const Bytes content = frame.content();
  if (byte_at(content, 5) == 4) {
    refuse_color_model("CMYK");
  }
  info.settings["progressive"] = (frame.marker & 3U) == 2;
  if (byte_at(content, 5) == 3) {  // a coarser sampling than GIMP has gets the next finer one
    const unsigned luma = byte_at(content, 7);
    const unsigned chroma = byte_at(content, 10);
    info.settings["sub-sampling"] = std::string("sub-sampling-") +
                                    (luma / 16 > chroma / 16 ? '2' : '1') + 'x' +
                                    (luma % 16 > chroma % 16 ? '2' : '1');
  }
}

// A box of ISO/IEC 19566-5 spans segments, each of which starts with the box's number.
std::set<Bytes> boxes_of_credentials(const Jpeg& jpeg) {
  constexpr size_t kUpToLabel = 64;  // bytes
  std::set<Bytes> boxes;
  for (const Segment& segment : jpeg.segments) {
    if (segment.is(kApplication + 11, "JP") &&
        segment.content().substr(0, kUpToLabel).find("jumdc2pa") != Bytes::npos) {
      boxes.insert(segment.content().substr(0, 4));
    }
  }
  return boxes;
}

FileInfo inspect(Bytes file) {
  FileInfo info;
  if (const std::optional<size_t> end = jpeg::check_scans(file)) {
    file = info.for_loading.assign(file).insert(*end, jpeg::kEndMarker);
    info.is_mended = true;
  }
  const Jpeg jpeg(file);
  for (const Segment& segment : jpeg.segments) {
    if (segment.is_frame()) {
      inspect_frame(segment, info);
    } else if (segment.marker == kTables && info.quality == kLossless) {
      info.quality = quality_of(segment.content());
    } else if (segment.is(kApplication + 1, "http://ns.adobe.com/xmp/extension/")) {
      info.lost_in_conversion.insert(kLosesMetadata);
    }
  }
  jpeg::inspect_trailer(file, info);
  if (!boxes_of_credentials(jpeg).empty()) {
    info.lost.insert(kLosesCredentials);
  }
  info.settings["quality"] = info.quality / 100.0;
  info.settings[kOriginalTables] = true;
  return info;
}

// The resources run on from one segment into the next.
std::string photoshops_segments(const Jpeg& jpeg) {
  constexpr size_t kRoom = 0xFFFD - kResources.size();
  std::string resources;
  for (const Segment& segment : jpeg.segments) {
    resources +=
        segment.is(kPhotoshop, kResources) ? segment.content().substr(kResources.size()) : "";
  }
  resources = resources_without_previews(resources);
  std::string segments;
  for (size_t at = 0; at < resources.size(); at += kRoom) {
    segments +=
        jpeg::new_segment(kPhotoshop, std::string(kResources) + resources.substr(at, kRoom));
  }
  return segments;
}

// Some cameras spread a preview over segments: with no name, with one of their own, or in FlashPix.
bool starts_preview(const Segment& segment) {
  return segment.is(segment.marker, jpeg::kSignature) || segment.is(kApplication + 2, "QVGA\0"sv) ||
         segment.is(kApplication + 2, "BGTH\0"sv);
}
bool is_flashpix(const Segment& segment) { return segment.is(kApplication + 2, "FPXR\0"sv); }

// Empty if nothing of it stays.
std::string without_previews(const Segment& segment) {
  constexpr size_t kJfifThumbnail = 12;  // its width and height, and then its pixels
  constexpr size_t kTransform = 11;      // 1 says that the colours are in YCbCr, as they now are
  const Bytes content = segment.content();
  if (segment.is(kApplication, "JFXX\0"sv) ||
      (segment.is(kApplication + 14, "Adobe") && !has_at(content, kTransform, "\1"))) {
    return "";
  }
  if (segment.is(kApplication, "JFIF\0"sv) && content.size() > kJfifThumbnail + 2) {
    return jpeg::new_segment(segment.marker,
                             std::string(content.substr(0, kJfifThumbnail)) + encoded(0, 2));
  }
  if (segment.marker == kApplication + 1) {
    return jpeg::new_segment(
        segment.marker,
        (content.starts_with("Exif") ? exif_without_previews : xmp_without_previews)(content));
  }
  return std::string(segment.whole);
}

std::string metadata_of(const Jpeg& jpeg) {
  const std::set<Bytes> credentials = boxes_of_credentials(jpeg);
  const bool has_flashpix_preview = std::ranges::any_of(jpeg.segments, [](const Segment& each) {
    return is_flashpix(each) && each.whole.find(jpeg::kSignature) != Bytes::npos;
  });
  std::string result;
  std::string photoshop = photoshops_segments(jpeg);
  bool is_in_preview = false;
  for (const Segment& segment : jpeg.segments) {
    if (!segment.is_metadata()) {
      continue;
    }
    if (is_in_preview || starts_preview(segment)) {  // it goes on after a segment that is full
      constexpr size_t kNearlyFull = 60000;
      is_in_preview = segment.whole.size() > kNearlyFull &&
                      segment.whole.rfind(jpeg::kEndMarker) == Bytes::npos;
    } else if (segment.is(kPhotoshop, kResources)) {
      result += std::exchange(photoshop, "");
    } else if (!credentials.contains(segment.content().substr(0, 4)) &&
               !(has_flashpix_preview && is_flashpix(segment))) {
      result += without_previews(segment);
    }
  }
  return result;
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  std::string result = "\xFF\xD8" + metadata_of(Jpeg(original));
  for (const Segment& segment : Jpeg(exports[0]).segments) {
    result += segment.is_metadata() ? "" : segment.whole;
  }
  return jpeg::with_trailer(std::move(result += jpeg::kEndMarker), original);
}

}  // namespace

Format jpeg_format() {
  return {.title = "JPEG",
          .extensions = "jpg jpeg jpe jfif jif jfi pjpeg pjp mpo",
          .loader = "file-jpeg-load",
          .exporter = "file-jpeg-export",
          .holds = {.metadata = true},
          .recognises = [](Bytes start) { return start.starts_with(jpeg::kSignature); },
          .inspect = inspect,
          .check_whole = [](Bytes file) { static_cast<void>(Jpeg(file)); },
          .restore = restore,
          .set_quality =
              [](ExportSettings& settings, int quality) {
                settings.erase(kOriginalTables);
                settings["quality"] = (quality == kLossless ? kHighQuality : quality) / 100.0;
              }};
}

}  // namespace edgewise::batch
