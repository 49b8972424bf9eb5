// SPDX-License-Identifier: LGPL-3.0-or-later
// The boxes of ISO/IEC 14496-12, of which HEIF, AVIF and JPEG XL files are made.
#pragma once

#include <algorithm>
#include <vector>

#include "procedures/batch/formats/bytes.h"

namespace edgewise::batch {

struct Box {
  Bytes type;
  Bytes content;
};

inline std::vector<Box> boxes_in(Bytes bytes) {
  std::vector<Box> boxes;
  while (bytes.size() >= 8) {
    const uint64_t short_size = big(bytes, 0, 4);  // 0 is up to the end, and 1 says that it follows
    const uint64_t given = short_size == 1 ? big(bytes, 8, 8) : short_size;
    const uint64_t size = given == 0 ? bytes.size() : given;
    boxes.push_back({bytes.substr(4, 4), rest(part(bytes, 0, size), short_size == 1 ? 16 : 8)});
    bytes.remove_prefix(size);
  }
  return boxes;
}

// Empty if there is none.
inline Bytes content_of(const std::vector<Box>& boxes, Bytes type) {
  const auto found = std::ranges::find(boxes, type, &Box::type);
  return found != boxes.end() ? found->content : Bytes();
}

// Those of C2PA, as HEIF and as JPEG XL hold them.
inline bool has_credentials(const std::vector<Box>& boxes) {
  return std::ranges::any_of(boxes, [](const Box& box) {
    return (box.type == "uuid" && box.content.starts_with("\xD8\xFE\xC3\xD6")) ||
           (box.type == "jumb" && has_at(box.content, 4, "jumdc2pa"));
  });
}

}  // namespace edgewise::batch
