// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds the images of a batch, and where each result goes.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "host/paths.h"
#include "host/stop_flag.h"
#include "procedures/batch/formats/format.h"

namespace edgewise::batch {

struct Entry {
  Path name;    // within the input folder
  Path result;  // within the output folder
};

struct Listing {
  std::vector<Entry> to_do;   // the search's part of the images
  std::vector<Entry> images;  // in order; also those that cannot be read
  int others = 0;             // other files, hidden ones, and folders that are not entered
  std::set<Path> originals;   // where the images really lie, as one may be a link
};

struct Search {
  Path input;
  Path output;  // is never entered
  bool is_recursive = false;
  const Format* format = nullptr;  // of the results; null for each input's own
  int part = 1;
  int parts = 1;
  bool skips_existing = false;

  bool operator==(const Search&) const = default;
};

// Links to folders are not followed, so none can lead in a circle or out of the input.
Listing list_folder(const Search& search, const StopFlag* stop = nullptr);

// Throws if the results would replace the input, or if a folder for them cannot be written.
void check_output(const Search& search, const Listing& listing);
[[noreturn]] void refuse_to_overwrite();

// In lower case, without its dot.
std::string extension_of(const Path& file);

std::string shown_name(const Path& file);

}  // namespace edgewise::batch
