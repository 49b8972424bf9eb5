// SPDX-License-Identifier: LGPL-3.0-or-later
// Reads and writes whole files, on disks that fill up and in processes that get killed.
#pragma once

#include <memory>
#include <string>

#include "base/error.h"
#include "host/paths.h"

namespace edgewise::batch {

class DiskFull : public Error {
 public:
  DiskFull() : Error(translatable("The disk has no room for it.")) {}
};

struct RemoveFile {
  void operator()(const Path* file) const {
    std::error_code ignored;
    remove(*file, ignored);
  }
};
using Removal = std::unique_ptr<const Path, RemoveFile>;

std::string read_file(const Path& file);
void write_file(const Path& file, const std::string& bytes);

// Throws DiskFull if this scratch file cannot grow, for then its writer may have been cut off.
void check_room_after(const Path& scratch);

// Throws DiskFull unless this scratch file could get so large. It is gone afterwards.
void check_room_for(const Path& scratch, uintmax_t bytes);

// Both throw the cause. A folder that is missing is judged by the one that it will be made in.
void check_can_write_in(const Path& folder);
void check_can_replace(const Path& file);

void make_folder(const Path& folder);

// A hidden folder for what is not finished yet. The system locks it for as long as our process
// lives, so a later batch can tell what a killed one has left from what a running one needs. An XCF
// of its name beside it is its own too.
class WorkFolder {
 public:
  explicit WorkFolder(const Path& parent);
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder();

  [[nodiscard]] const Path& path() const { return path_; }

  // The file appears whole or not at all.
  void deliver(const Path& file, const std::string& bytes) const;

  static void clear_leftovers(const Path& parent);

 private:
  Path path_;
  int lock_ = -1;
};

}  // namespace edgewise::batch
