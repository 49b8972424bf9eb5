// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/jpeg_segments.h"

#include <algorithm>

namespace edgewise::batch::jpeg {

size_t find_marker(Bytes file, size_t at) {
  for (; (at = file.find('\xFF', at)) < file.size() - 1; ++at) {
    const unsigned next = byte_at(file, at + 1);
    if (next != 0 && next != 0xFF && (next & 0xF8U) != 0xD0) {
      return at;
    }
  }
  return file.size();
}

Segment segment_at(Bytes file, size_t at) {
  return {byte_at(file, at + 1), part(file, at, 2 + std::max<size_t>(big(file, at + 2, 2), 2))};
}

std::string new_segment(unsigned marker, Bytes content) {
  return (encoded(0xFF00 | marker, 2, Order::kBig) + encoded(content.size() + 2, 2, Order::kBig)) +=
         content;
}

Jpeg::Jpeg(Bytes file) {
  size_t at = find_marker(file, 2);
  while (byte_at(file, at + 1) != kEnd) {
    Segment& segment = segments.emplace_back(segment_at(file, at));
    const size_t next = find_marker(file, at + segment.whole.size());
    if (segment.marker == kScan) {
      segment.whole = part(file, at, next - at);
    }
    at = next;
  }
  trailer = rest(file, at + 2);
}

bool Jpeg::is_grey() const {
  const auto frame = std::ranges::find_if(segments, &Segment::is_frame);
  return frame != segments.end() && has_at(frame->content(), 5, "\1");
}

std::vector<Bytes> embedded_in(Bytes data) {
  // A video has the signature by chance now and then, and each try may read to the end.
  constexpr int kMostFalseStarts = 64;
  std::vector<Bytes> found;
  int false_starts = 0;
  for (size_t at = 0; (at = data.find(kSignature, at)) != Bytes::npos;) {
    size_t size = 0;
    try {
      const Jpeg picture(data.substr(at));
      const Bytes first = picture.segments.empty() ? data : picture.segments[0].whole;
      // Its second segment follows the first directly, which chance would not bring about.
      if (picture.segments.size() > 2 && picture.segments.back().marker == kScan &&
          offset_of(picture.segments[1].whole, first) == first.size()) {
        size = offset_of(picture.trailer, data) - at;
      }
    } catch (const Error&) {
      size = 0;
    }
    if (size > 0) {
      found.push_back(data.substr(at, size));
    } else if (++false_starts > kMostFalseStarts) {
      break;
    }
    at += std::max<size_t>(size, 1);
  }
  return found;
}

}  // namespace edgewise::batch::jpeg
