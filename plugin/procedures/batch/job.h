// SPDX-License-Identifier: LGPL-3.0-or-later
// A batch, from its arguments to its summary.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "procedures/batch/folder.h"
#include "procedures/batch/image_file.h"
#include "procedures/operation/operation_run.h"
#include "procedures/call/procedure.h"

namespace edgewise::batch {

struct Summary {
  // Whether there is more to say than how many files were written.
  [[nodiscard]] bool has_remarks() const;
  [[nodiscard]] std::string text() const;

  int written = 0;
  int unchanged = 0;                  // of those, because a model found nothing in them
  std::vector<std::string> failures;  // each names its file and the cause
  std::map<const char*, int> losses;  // as ImageFile::check() gives them
  int others = 0;
  int not_begun = 0;
};

bool takes_model(const std::string& operation);

// These throw what is wrong with their arguments.
OperationRun operation_of(const Call& call);
Search search_of(const Call& call);

class Job {
 public:
  // Checks all that can be checked before any work.
  explicit Job(const Call& call);

  [[nodiscard]] int size() const { return static_cast<int>(listing_.images.size()); }

  // Asks `proceed` before each file, and stops if that says no.
  [[nodiscard]] Summary run(
      const std::function<bool(int index, const std::string& name)>& proceed) const;

 private:
  // Counts the file once it is written.
  void filter_file(const Entry& entry, Summary& summary) const;

  OperationRun operation_;
  Search search_;
  Output output_;
  Listing listing_;
};

}  // namespace edgewise::batch
