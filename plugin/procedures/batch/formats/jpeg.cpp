// SPDX-License-Identifier: LGPL-3.0-or-later
// JPEG (ITU-T T.81), with the further pictures of CIPA DC-007.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

using std::string_view_literals::operator""sv;

constexpr unsigned kEnd = 0xD9;
constexpr unsigned kScan = 0xDA;
constexpr unsigned kTables = 0xDB;
constexpr unsigned kAdobe = 0xEE;
constexpr size_t kHeader = 4;  // of a segment: its marker and its length

struct Segment {
  unsigned marker;
  Bytes whole;  // a scan's has its data too

  [[nodiscard]] Bytes content() const { return rest(whole, kHeader); }
  [[nodiscard]] bool is_metadata() const { return (marker & 0xF0U) == 0xE0 || marker == 0xFE; }
  [[nodiscard]] bool is_frame() const {
    return (marker & 0xF0U) == 0xC0 && marker != 0xC4 && marker != 0xC8 && marker != 0xCC;
  }
  [[nodiscard]] bool lists_pictures() const {
    return marker == 0xE2 && has_at(whole, kHeader, "MPF\0"sv);
  }
};

// The next marker, past stuffed bytes and restarts.
size_t find_marker(Bytes file, size_t at) {
  for (;; ++at) {
    at = std::min(file.find('\xFF', at), file.size());
    const unsigned next = byte_at(file, at + 1);
    if (next != 0 && next != 0xFF && (next & 0xF8U) != 0xD0) {
      return at;
    }
  }
}

struct Jpeg {
  explicit Jpeg(Bytes file) {
    size_t at = find_marker(file, 2);
    while (byte_at(file, at + 1) != kEnd) {
      const unsigned marker = byte_at(file, at + 1);
      const size_t end = at + 2 + std::max<size_t>(big(file, at + 2, 2), 2);
      const size_t next = find_marker(file, end);
      segments.push_back({marker, part(file, at, (marker == kScan ? next : end) - at)});
      at = next;
    }
    trailer = rest(file, at + 2);
  }

  std::vector<Segment> segments;
  Bytes trailer;  // previews, a gain map or a short video
};

// The offsets, within the segment, of the entries of 16 bytes that each describe a picture.
constexpr size_t kListOrigin = kHeader + 4;
Order order_of_list(Bytes segment) {
  return has_at(segment, kListOrigin, "MM") ? Order::kBig : Order::kLittle;
}
std::vector<size_t> picture_entries(Bytes segment) {
  constexpr uint64_t kEntriesTag = 0xB002;
  const auto read = [&](size_t at, size_t size) {
    return number(segment, kListOrigin + at, size, order_of_list(segment));
  };
  std::vector<size_t> entries;
  const size_t directory = read(4, 4);
  for (size_t i = 0; i < read(directory, 2); ++i) {
    const size_t tag = directory + 2 + 12 * i;
    for (size_t at = 0; read(tag, 2) == kEntriesTag && at + 16 <= read(tag + 4, 4); at += 16) {
      entries.push_back(kListOrigin + read(tag + 8, 4) + at);
      part(segment, entries.back(), 16);
    }
  }
  return entries;
}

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

void inspect_frame(const Segment& frame, Facts& facts) {
  const Bytes content = frame.content();
  if (byte_at(content, 5) == 4) {
    refuse_color_model("CMYK");
  }
  facts.settings["progressive"] = (frame.marker & 3U) == 2;
  if (byte_at(content, 5) == 3) {  // a coarser sampling than GIMP has gets the next finer one
    const unsigned luma = byte_at(content, 7);
    const unsigned chroma = byte_at(content, 10);
    facts.settings["sub-sampling"] = std::string("sub-sampling-") +
                                     (luma / 16 > chroma / 16 ? '2' : '1') + 'x' +
                                     (luma % 16 > chroma % 16 ? '2' : '1');
  }
}

Facts inspect(Bytes file) {
  Facts facts;
  for (const Segment& segment : Jpeg(file).segments) {
    if (segment.is_frame()) {
      inspect_frame(segment, facts);
    } else if (segment.marker == kTables && facts.quality == kLossless) {
      facts.quality = quality_of(segment.content());
    } else if (segment.lists_pictures()) {
      for (const size_t entry : picture_entries(segment.whole)) {
        constexpr uint64_t kFrameClass = 2;  // of a panorama, a stereo pair or a series
        if ((number(segment.whole, entry, 4, order_of_list(segment.whole)) >> 16U & 0xFFU) ==
            kFrameClass) {
          throw Error(translatable("It holds several pictures, and GIMP reads only one."));
        }
      }
    }
  }
  facts.settings["quality"] = facts.quality / 100.0;
  facts.settings[kOriginalTables] = true;
  return facts;
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  const Jpeg before(original);
  std::string result = "\xFF\xD8";
  const Segment* list = nullptr;
  size_t list_start = 0;
  for (const Segment& segment : before.segments) {
    constexpr size_t kTransform = kHeader + 11;  // 1 says that the colours are in YCbCr, as now
    if (!segment.is_metadata() ||
        (segment.marker == kAdobe && has_at(segment.whole, kHeader, "Adobe") &&
         !has_at(segment.whole, kTransform, "\1"))) {
      continue;
    }
    if (segment.lists_pictures()) {
      list = &segment;
      list_start = result.size();
    }
    result += segment.whole;
  }
  for (const Segment& segment : Jpeg(exports[0]).segments) {
    result += segment.is_metadata() ? "" : segment.whole;
  }
  result += "\xFF\xD9";
  if (list != nullptr) {  // its offsets reach over the main picture, whose size has changed
    const Order order = order_of_list(list->whole);
    const uint64_t growth =
        (result.size() - list_start) - (before.trailer.data() - list->whole.data());
    for (const size_t entry : picture_entries(list->whole)) {
      const uint64_t offset = number(list->whole, entry + 8, 4, order);
      overwrite(result, list_start + entry + (offset == 0 ? 4 : 8),
                encoded(offset == 0 ? result.size() : offset + growth, 4, order));
    }
  }
  return result += before.trailer;
}

}  // namespace

Format jpeg_format() {
  return {.title = "JPEG",
          .extensions = "jpg jpeg jpe jfif jif jfi pjpeg pjp mpo",
          .loader = "file-jpeg-load",
          .exporter = "file-jpeg-export",
          .holds = {.metadata = true},
          .recognises = [](Bytes start) { return start.starts_with("\xFF\xD8\xFF"); },
          .inspect = inspect,
          .restore = restore,
          .set_quality =
              [](ExportSettings& settings, int quality) {
                settings.erase(kOriginalTables);
                settings["quality"] = (quality == kLossless ? kHighQuality : quality) / 100.0;
              }};
}

}  // namespace edgewise::batch
