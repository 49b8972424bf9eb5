// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/lister.h"

#include <glib.h>

#include <atomic>
#include <thread>
#include <utility>

namespace edgewise::batch {

struct Lister::Work {
  void run() {
    try {
      if (!search.input.empty()) {
        result.listing = list_folder(search, &stop);
        check_output(search, result.listing);
      }
    } catch (...) {
      result.failure = std::current_exception();
    }
    is_done = true;
  }

  Search search;
  StopFlag stop;
  Result result;
  std::atomic<bool> is_done = false;
};

const Lister::Result* Lister::result_for(const Search& search) {
  constexpr unsigned kLookEvery = 20;  // milliseconds
  if (!work_ || work_->search != search) {
    abandon();
    auto work = std::make_shared<Work>();
    work->search = search;
    std::thread(&Work::run, work).detach();
    work_ = std::move(work);
    timer_ = g_timeout_add(
        kLookEvery,
        [](gpointer data) -> gboolean {
          auto* self = static_cast<Lister*>(data);
          if (!self->work_->is_done) {
            return G_SOURCE_CONTINUE;
          }
          self->timer_ = 0;
          self->on_result_();
          return G_SOURCE_REMOVE;
        },
        this);
  }
  return timer_ == 0 ? &work_->result : nullptr;
}

void Lister::abandon() {
  if (timer_ != 0) {
    g_source_remove(std::exchange(timer_, 0));
    work_->stop = true;
    work_.reset();
  }
}

}  // namespace edgewise::batch
