// SPDX-License-Identifier: LGPL-3.0-or-later
// A batch, from its arguments to its summary.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "procedures/batch/folder.h"
#include "procedures/batch/image_file.h"
#include "procedures/call/procedure.h"
#include "procedures/operation/operation_run.h"

namespace edgewise::batch {

struct Summary {
  // Whether there is more to say than how many files were written.
  [[nodiscard]] bool has_remarks() const;
  [[nodiscard]] std::string text() const;

  [[nodiscard]] int failed() const { return static_cast<int>(failures.size()) + without_room; }

  int written = 0;
  int unchanged = 0;                  // of those, because nothing was found in them
  std::vector<std::string> failures;  // each names its file and the cause
  int without_room = 0;               // these have failed too
  std::map<std::string, int> losses;
  int others = 0;
  int not_begun = 0;
};

bool takes_model(const std::string& operation);

// These throw what is wrong with their arguments.
OperationRun operation_of(const Call& call);
Search search_of(const Call& call);
// All of them, as far as it takes no look at a disk.
void check_arguments(const Call& call);

class Job {
 public:
  // Checks all that can be checked before any work.
  explicit Job(const Call& call);

  [[nodiscard]] int size() const { return static_cast<int>(listing_.to_do.size()); }

  // Asks `proceed` before each file, and stops if that says no.
  [[nodiscard]] Summary run(
      const std::function<bool(int index, const std::string& name)>& proceed) const;

 private:
  struct Task;

  // Loads the file.
  [[nodiscard]] std::unique_ptr<Task> begin(const Entry& entry) const;
  // Waits for the filter, writes the file, and counts it.
  void finish(Task& task, const WorkFolder& work, Summary& summary) const;

  OperationRun operation_;
  Search search_;
  Output output_;
  Listing listing_;
};

}  // namespace edgewise::batch
