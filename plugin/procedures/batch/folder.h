// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds the images of a batch, and where each result goes.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "host/paths.h"
#include "procedures/batch/formats/format.h"

namespace edgewise::batch {

struct Entry {
  Path name;    // within the input folder
  Path result;  // within the output folder
};

struct Listing {
  std::vector<Entry> images;  // in order; also those that cannot be read
  int others = 0;             // other files, hidden ones, and folders that are not entered
  std::set<Path> originals;   // where the images really lie, as one may be a link
};

struct Search {
  Path input;
  Path output;  // is never entered
  bool is_recursive = false;
  const Format* format = nullptr;  // of the results; null for each input's own
};

// Links to folders are not followed, so none can lead in a circle or out of the input.
Listing list_folder(const Search& search);

// In lower case, without its dot.
std::string extension_of(const Path& file);

bool is_same_file(const Path& a, const Path& b);

std::string shown_name(const Path& file);

}  // namespace edgewise::batch
