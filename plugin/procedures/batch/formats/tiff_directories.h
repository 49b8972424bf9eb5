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

// The strips or tiles of a page. Throws if one is missing.
std::vector<Bytes> pixels_of(const Directory& page);

// Gives `file` these of its pages, with the tags that they now have.
std::string with_pages(Bytes file, const std::vector<Directory>& pages);

// A new file in the byte order of `like`, which holds the pixels. Other tags may come from another
// file, whose previews are left out.
std::string file_of(const std::vector<Directory>& pages, Bytes like);

}  // namespace edgewise::batch::tiff
