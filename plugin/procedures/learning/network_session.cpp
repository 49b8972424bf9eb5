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

void NetworkSession::begin(const Pixels& photo, const StopFlag* stop) {
  if (study_ && study_->photo == photo && study_->attempt == attempt_) {
    return;
  }
  auto study = std::make_unique<Study>();
  study->photo = photo;
  study->attempt = attempt_;
  std::optional<network::Tensor> view;
  const std::string early = failure_of([&] {
    const network::WeightsFile is_whole(network::weights_path());
    study->interruption.emplace();
    view = network::view_of(photo, gegl_host(photo.format(), stop).parallel_for);
  });
  throw_if_raised(stop);
  const auto work = [&own = *study, view = std::move(view), early, finds = finds_] {
    return !view || !own.interruption ? early : failure_of([&] {
      own.knowledge.segmenter = std::make_unique<network::Sam>(*view, *own.interruption);
      if (finds == Finds::kThings) {
        own.knowledge.things.emplace(*own.knowledge.segmenter);
      }
    });
  };
  study->failure = std::async(std::launch::async, work);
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
