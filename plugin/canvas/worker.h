// SPDX-License-Identifier: LGPL-3.0-or-later
// A thread for jobs of which only the newest matters. It knows no GLib, so that ThreadSanitizer
// can follow all of it.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace edgewise::canvas {

class Worker {
 public:
  // It must not throw, and must not call libgimp or GTK.
  using Job = std::function<void()>;
  enum class Running : bool { kGoesOn, kStops };

  Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  // Stops the running job, and waits for it. What is not yet delivered is dropped.
  ~Worker();

  // For the owner's thread. The job takes the place of any that still waits.
  void submit(Job job, Running running);
  // For the owner's thread. Runs what jobs have posted, and gives whether more may come.
  bool deliver();

  // For jobs.
  void post(std::function<void()> news);
  [[nodiscard]] const std::atomic<bool>& stop_flag() const { return stop_; }
  [[nodiscard]] bool has_waiting_job() const;

 private:
  void serve();

  mutable std::mutex mutex_;
  std::condition_variable woken_;
  Job waiting_;
  std::vector<std::function<void()>> news_;
  bool running_ = false;
  bool closing_ = false;
  std::atomic<bool> stop_ = false;
  std::thread thread_;
};

}  // namespace edgewise::canvas
