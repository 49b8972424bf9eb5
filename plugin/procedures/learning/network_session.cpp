// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/network_session.h"

#include "base/error.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "network/weights.h"

namespace edgewise {
namespace {

constexpr std::chrono::milliseconds kGlance{10};

// What went wrong, or nothing.
template <class Work>
std::string failure_of(const Work& work) {
  std::string failure;
  guarded(work, [&](const char* cause) { failure = cause; });
  return failure;
}

}  // namespace

void add_network_argument(GimpProcedure* procedure) {
  gimp_procedure_add_choice_argument(
      procedure, "network", _("Network"),
      _("The network knows people, animals and things. Without it, colors and patterns decide."),
      gimp_choice_new_with_values("auto", static_cast<int>(NetworkUse::kAuto),
                                  _("If it is installed"), nullptr, "on",
                                  static_cast<int>(NetworkUse::kOn), _("Always"), nullptr, "off",
                                  static_cast<int>(NetworkUse::kOff), _("Never"), nullptr, nullptr),
      "auto", G_PARAM_READWRITE);
}

NetworkUse network_use(const Call& call) {
  return static_cast<NetworkUse>(gimp_procedure_config_get_choice_id(call.config, "network"));
}

NetworkSession::Study::~Study() {
  if (interruption) {
    interruption->raise();
  }
  if (failure.valid()) {
    failure.wait();
  }
}

void NetworkSession::warm_up() { graphs_ = std::async(std::launch::async, network::Graphs::load); }

void NetworkSession::begin(const Pixels& photo, const StopFlag* stop) {
  if (study_ && study_->photo == photo && study_->attempt == attempt_) {
    return;
  }
  auto study = std::make_unique<Study>();
  study->photo = photo;
  study->attempt = attempt_;
  if (!graphs_.valid() || attempt_ > 0) {
    warm_up();
  }
  std::optional<network::Tensor> view;
  std::string early = failure_of([&] {
    const network::WeightsFile is_whole(network::weights_path());  // or the view is in vain
    study->interruption.emplace();
    view = network::view_of(photo, gegl_host(photo.format(), stop).parallel_for);
  });
  throw_if_raised(stop);
  auto work = [&own = *study, graphs = std::move(graphs_), view = std::move(view),
               early = std::move(early), finds = finds_]() mutable {
    if (!view || !own.interruption) {
      return early;
    }
    return failure_of([&, &seen = *view, &interruption = *own.interruption] {
      own.knowledge.segmenter = std::make_unique<network::Sam>(graphs.get(), seen, interruption);
      if (finds == Finds::kThings) {
        own.knowledge.things.emplace(*own.knowledge.segmenter);
      }
    });
  };
  study->failure = std::async(std::launch::async, std::move(work));
  const std::scoped_lock lock(mutex_);
  std::swap(study, study_);
}

const NetworkSession::Knowledge* NetworkSession::wait(const Pixels& photo, NetworkUse use,
                                                      const StopFlag* stop) {
  if (use == NetworkUse::kOff) {
    return nullptr;
  }
  begin(photo, stop);
  while (study_->failure.wait_for(kGlance) != std::future_status::ready) {
    throw_if_raised(stop);
  }
  const std::string& cause = study_->failure.get();
  if (!cause.empty() && use == NetworkUse::kOn) {
    throw Error("%s", cause);
  }
  return cause.empty() ? &study_->knowledge : nullptr;
}

const cutout::Segmenter* NetworkSession::segmenter(const Pixels& photo, NetworkUse use,
                                                   const StopFlag* stop) {
  const Knowledge* knowledge = wait(photo, use, stop);
  return knowledge != nullptr ? knowledge->segmenter.get() : nullptr;
}

std::shared_future<std::string> NetworkSession::outcome() const {
  const std::scoped_lock lock(mutex_);
  return study_ && study_->attempt == attempt_ ? study_->failure
                                               : std::shared_future<std::string>();
}

bool NetworkSession::is_working() const {
  const std::shared_future<std::string> result = outcome();
  return !result.valid() || result.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
}

std::string NetworkSession::failure() const {
  const std::shared_future<std::string> result = outcome();
  return result.valid() && !is_working() ? result.get() : "";
}

std::string NetworkSession::key(NetworkUse use) const {
  return "network " + std::to_string(static_cast<int>(use)) + ' ' + std::to_string(attempt_) + ' ';
}

void NetworkSession::say_why_not(const Call& call, const char* message) const {
  if (const std::string cause = failure(); !call.asks() && !cause.empty()) {
    gimp_message((cause + ' ' + _(message)).c_str());
  }
}

}  // namespace edgewise
