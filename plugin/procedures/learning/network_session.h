// SPDX-License-Identifier: LGPL-3.0-or-later
// The network's study of one photo. It runs on a thread of its own, so that a new stroke does not
// start it again. It never calls libgimp, but for say_why_not().
#pragma once

#include <future>
#include <mutex>
#include <optional>

#include "host/stop_flag.h"
#include "network/sam.h"
#include "procedures/call/procedure.h"
#include "tools/cutout/things.h"

namespace edgewise {

enum class NetworkUse : uint8_t { kAuto, kOn, kOff };

void add_network_argument(GimpProcedure* procedure);
NetworkUse network_use(const Call& call);

class NetworkSession {
 public:
  enum class Finds : bool { kSubjects, kThings };

  // It holds until the session turns to another photo.
  struct Knowledge {
    std::unique_ptr<network::Sam> segmenter;
    std::optional<cutout::Things> things;
  };

  explicit NetworkSession(Finds finds) : finds_(finds) {}

  // Before any plan is made. The network then loads while the photo is read.
  void warm_up();

  // These are for the thread that carries out plans. If the network is off or fails, wait()
  // gives null, or with kOn throws the cause.
  void begin(const Pixels& photo, const StopFlag* stop);
  const Knowledge* wait(const Pixels& photo, NetworkUse use, const StopFlag* stop);
  const cutout::Segmenter* segmenter(const Pixels& photo, NetworkUse use, const StopFlag* stop);

  // The rest is for any thread.
  [[nodiscard]] bool is_working() const;
  [[nodiscard]] std::string failure() const;  // translated; empty so far, or after success
  // For when the weights have arrived. It changes the key.
  void try_again() { ++attempt_; }
  [[nodiscard]] int attempt() const { return attempt_; }
  [[nodiscard]] std::string key(NetworkUse use) const;

  // For a call with no dialog, which would otherwise show the failure.
  void say_why_not(const Call& call, const char* message) const;

 private:
  struct Study {
    ~Study();

    Pixels photo;
    int attempt = 0;
    std::optional<network::Interruption> interruption;
    Knowledge knowledge;
    std::shared_future<std::string> failure;  // stands last, because it waits for the thread
  };

  [[nodiscard]] std::shared_future<std::string> outcome() const;

  Finds finds_;
  std::future<network::Graphs> graphs_;  // until the first study takes them
  std::atomic<int> attempt_ = 0;
  mutable std::mutex mutex_;  // for study_ itself, not for what it points at
  std::unique_ptr<Study> study_;
};

}  // namespace edgewise
