// SPDX-License-Identifier: LGPL-3.0-or-later
// The segments of a JPEG (ITU-T T.81, annex B).
#pragma once

#include <vector>

#include "procedures/batch/formats/bytes.h"

namespace edgewise::batch::jpeg {

inline constexpr Bytes kSignature = "\xFF\xD8\xFF";
inline constexpr Bytes kEndMarker = "\xFF\xD9";
inline constexpr Bytes kSamsungsTrailer = "SEFT";  // its last bytes
inline constexpr unsigned kEnd = 0xD9;
inline constexpr unsigned kScan = 0xDA;
inline constexpr size_t kHeader = 4;  // of a segment: its marker and its length

struct Segment {
  unsigned marker;
  Bytes whole;

  [[nodiscard]] Bytes content() const { return rest(whole, kHeader); }
  [[nodiscard]] bool is(unsigned kind, Bytes name) const {
    return marker == kind && has_at(whole, kHeader, name);
  }
  [[nodiscard]] bool is_metadata() const { return (marker & 0xF0U) == 0xE0 || marker == 0xFE; }
  [[nodiscard]] bool is_frame() const {
    return (marker & 0xF0U) == 0xC0 && marker != 0xC4 && marker != 0xC8 && marker != 0xCC;
  }
};

// The next marker, past stuffed bytes and restarts. With none, the end of the file.
size_t find_marker(Bytes file, size_t at);

// Without a scan's data.
Segment segment_at(Bytes file, size_t at);

std::string new_segment(unsigned marker, Bytes content);

// Throws if the end marker is missing.
struct Jpeg {
  explicit Jpeg(Bytes file);

  [[nodiscard]] bool is_grey() const;

  std::vector<Segment> segments;  // a scan's has its data too
  Bytes trailer;                  // previews, a gain map or a short video
};

// The whole JPEGs that lie somewhere in other data.
std::vector<Bytes> embedded_in(Bytes data);

}  // namespace edgewise::batch::jpeg
