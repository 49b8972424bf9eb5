// SPDX-License-Identifier: LGPL-3.0-or-later
// What Cut Out finds, stroke by stroke. It never calls libgimp, and only one thread may use it at a
// time.
#pragma once

#include <atomic>
#include <exception>

#include "procedures/learning/network_session.h"
#include "procedures/strokes/stroke_steps.h"
#include "tools/cutout/edge.h"
#include "tools/scribble/spreading.h"

namespace edgewise {

// All that there is to go by.
struct CutOutMarks {
  [[nodiscard]] std::string key_without_strokes() const;

  Pixels photo;
  StrokeSteps steps;
  std::optional<SelectedPart> selection;
  NetworkUse use;
  std::string network_key;
};

class CutOutSession {
 public:
  // The matte, on pixels that are `factor` times smaller. Throws if the marks show no subject.
  Renderer matte(const CutOutMarks& marks, const matte::Finish& finish, int factor,
                 const StopFlag* stop);

  // Of the last matte. Any thread may ask.
  [[nodiscard]] bool last_stroke_did_little() const { return did_little_; }

  NetworkSession& network() { return network_; }

 private:
  struct State {
    std::shared_ptr<const Map> odds;  // null while there is no subject
    std::exception_ptr failure;       // a later stroke may mend it
    bool did_little = false;
    Rect frame{};
  };
  struct Drawing;

  const scribble::Pyramid& pyramid(const Pixels& photo, const ParallelFor& parallel_for);
  State start(const CutOutMarks& marks, const cutout::Segmenter* segmenter,
              const ParallelFor& parallel_for);
  Map corrected(const Map* odds, const Marks& before, const Marks& now, const CutOutMarks& marks,
                const cutout::Segmenter* segmenter, const ParallelFor& parallel_for);
  const State& replayed(const CutOutMarks& marks, const StopFlag* stop);

  NetworkSession network_{NetworkSession::Finds::kSubjects};
  Pixels photo_;
  std::unique_ptr<scribble::Pyramid> pyramid_;
  std::atomic<bool> did_little_ = false;
  State first_;
  Replay<State> replay_;
  std::array<std::shared_ptr<const Drawing>, 2> drawings_;  // at full size, and the draft
};

}  // namespace edgewise
