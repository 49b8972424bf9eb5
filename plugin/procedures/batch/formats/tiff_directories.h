// SPDX-License-Identifier: LGPL-3.0-or-later
// The directories of tags in a TIFF or BigTIFF file.
#pragma once

#include <map>
#include <vector>

#include "procedures/batch/formats/bytes.h"

namespace edgewise::batch::tiff {

struct Tag {
  unsigned type = 0;
  uint64_t count = 0;
  Bytes values;
  Order order = Order::kLittle;
  Bytes file;  // which its offsets point into

  [[nodiscard]] uint64_t number_at(uint64_t index) const;
};

using Directory = std::map<unsigned, Tag>;

bool is_tiff(Bytes start);
bool is_big_tiff(Bytes file);

std::vector<Directory> read_pages(Bytes file);

// The tag's first value.
uint64_t number_in(const Directory& directory, unsigned tag, uint64_t fallback);

// Gives `file` these pages in place of its own, with their Exif and GPS directories. The tags may
// come from other files, but for those that point to the pixels.
std::string with_pages(Bytes file, const std::vector<Directory>& pages);

}  // namespace edgewise::batch::tiff
