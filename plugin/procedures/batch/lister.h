// SPDX-License-Identifier: LGPL-3.0-or-later
// Lists a folder in a thread of its own, so that a large or slow one does not block the dialog.
#pragma once

#include <exception>
#include <functional>
#include <memory>

#include "procedures/batch/folder.h"

namespace edgewise::batch {

class Lister {
 public:
  struct Result {
    Listing listing;
    std::exception_ptr failure;  // of the input or the output
  };

  // `on_result` is called from GLib's main loop.
  explicit Lister(std::function<void()> on_result) : on_result_(std::move(on_result)) {}
  Lister(const Lister&) = delete;
  Lister& operator=(const Lister&) = delete;
  ~Lister() { abandon(); }

  // Null until it is there. Another search than the last one starts anew.
  const Result* result_for(const Search& search);

 private:
  struct Work;

  // Does not wait, since a disk may never answer.
  void abandon();

  std::function<void()> on_result_;
  std::shared_ptr<Work> work_;
  unsigned timer_ = 0;
};

}  // namespace edgewise::batch
