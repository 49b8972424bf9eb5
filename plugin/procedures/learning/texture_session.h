// SPDX-License-Identifier: LGPL-3.0-or-later
// What Smooth Selected Texture learns, stroke by stroke. It never calls libgimp, and only one
// thread may use it at a time.
#pragma once

#include <atomic>
#include <exception>

#include "procedures/learning/model_origin.h"
#include "procedures/learning/network_session.h"
#include "procedures/output/apply_filter.h"
#include "procedures/strokes/stroke_steps.h"
#include "tools/grain/smoother.h"

namespace edgewise {

// All that there is to learn from.
struct TextureMarks {
  [[nodiscard]] std::string key_without_strokes() const;
  [[nodiscard]] std::string key() const;

  Pixels photo;
  StrokeSteps steps;
  // The strokes start from one of these three, or from none.
  std::optional<SelectedPart> patch;
  TrainingSample source;
  FilterTexts given;  // by a file, or by the filter that is edited
  KeptMarks kept;     // that filter's
  // A dialog only starts the network, and protects once that is done.
  enum class Protecting : uint8_t { kNo, kLater, kYes };
  Protecting protecting = Protecting::kNo;
  int network_attempt = 0;
};

// What a filter holds of its marks, on `photo`. It is none if its strokes were on another photo.
std::optional<KeptMarks> kept_texture_marks(const FilterTexts& texts, const Pixels& photo);

class TextureSession {
 public:
  // These throw if the marks show no texture. With no marks, the model is empty.
  std::string model(const TextureMarks& marks, const StopFlag* stop);
  FilterTexts texts(const TextureMarks& marks);
  // Whether a model from elsewhere has found nothing.
  bool finds_nothing(const TextureMarks& marks, double tolerance, const StopFlag* stop);

  // Does what it can before the first stroke, which then shows sooner.
  void prepare(const Pixels& photo, const StopFlag* stop);

  // On pixels that are `factor` times smaller. It needs no second search, as the operation would.
  // There is none without a region.
  std::optional<Renderer> draft(const TextureMarks& marks, grain::Settings settings,
                                double tolerance, int factor, const StopFlag* stop);

  // In the layer's pixels, or 0. Any thread may ask.
  [[nodiscard]] double measured_size() const { return measured_size_; }

  NetworkSession& network() { return network_; }

 private:
  struct State {
    std::optional<grain::Texture> texture;
    std::shared_ptr<const Map> patch;
    std::shared_ptr<const std::string> given;  // the model, as long as no mark has changed it
    std::exception_ptr failure;                // a later stroke may mend it
  };

  const State& state_of(const TextureMarks& marks, const StopFlag* stop);
  // Null if the network cannot help, or would leave no region.
  const State* protected_state(const State& state, const TextureMarks& marks, const StopFlag* stop);
  void study(const Pixels& photo, const ParallelFor& parallel_for);
  const region::Finder& unmarked(const ParallelFor& parallel_for);
  State start(const TextureMarks& marks, const ParallelFor& parallel_for);
  State next(const State& state, const Marks& before, Marks& now, const ParallelFor& parallel_for);

  Pixels photo_;
  std::unique_ptr<StudyCopy> copy_;
  std::optional<region::Finder> unmarked_;
  Replay<State> replay_;
  NetworkSession network_{NetworkSession::Finds::kThings};
  std::string protected_key_;
  State protected_;
  std::string draft_key_;
  std::shared_ptr<grain::Smoother> draft_;
  std::atomic<double> measured_size_ = 0;
};

}  // namespace edgewise
