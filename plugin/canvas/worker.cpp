// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/worker.h"

#include <utility>

namespace edgewise::canvas {

Worker::Worker() : thread_([this] { serve(); }) {}

Worker::~Worker() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
    stop_ = true;
  }
  woken_.notify_one();
  thread_.join();
}

void Worker::submit(Job job, Running running) {
  {
    const std::scoped_lock lock(mutex_);
    waiting_ = std::move(job);
    stop_ = stop_ || running == Running::kStops;
  }
  woken_.notify_one();
}

bool Worker::deliver() {
  std::unique_lock lock(mutex_);
  const auto news = std::exchange(news_, {});
  lock.unlock();
  for (const auto& item : news) {
    item();
  }
  lock.lock();
  return running_ || waiting_ || !news_.empty();
}

void Worker::post(std::function<void()> news) {
  const std::scoped_lock lock(mutex_);
  news_.push_back(std::move(news));
}

bool Worker::has_waiting_job() const {
  const std::scoped_lock lock(mutex_);
  return waiting_ != nullptr;
}

void Worker::serve() {
  std::unique_lock lock(mutex_);
  while (true) {
    woken_.wait(lock, [this] { return closing_ || waiting_; });
    if (closing_) {
      return;
    }
    Job job = std::exchange(waiting_, nullptr);
    stop_ = false;
    running_ = true;
    lock.unlock();
    job();
    job = nullptr;  // freeing what it holds may take a while
    lock.lock();
    running_ = false;
  }
}

}  // namespace edgewise::canvas
