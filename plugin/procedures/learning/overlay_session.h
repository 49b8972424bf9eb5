// SPDX-License-Identifier: LGPL-3.0-or-later
// Whether Smooth Selected Texture lifts what is marked off the picture, and by which model. It
// never calls libgimp, and only one thread may use it at a time.
#pragma once

#include <atomic>

#include "procedures/learning/texture_session.h"
#include "tools/lift/learning.h"

namespace edgewise {

enum class Method : uint8_t { kRegion, kLift, kAuto };

class OverlaySession {
 public:
  // None if the texture has a region. With no marks, the model is empty. Throws, and says what to
  // mark, if it must lift and the marks show no texture.
  std::optional<std::string> model(const TextureMarks& marks, Method method, const StopFlag* stop);

  // Does what it can before the first stroke, which then shows sooner.
  void prepare(const Pixels& photo, const StopFlag* stop);

  // Of the last model(). Any thread may ask.
  [[nodiscard]] bool lifts() const { return lifts_; }

 private:
  std::optional<std::string> learn(const TextureMarks& marks, Method method, const StopFlag* stop);

  Pixels photo_;
  std::unique_ptr<lift::Learner> learner_;
  std::string key_;
  std::optional<std::string> model_;
  std::atomic<bool> lifts_ = false;
};

}  // namespace edgewise
