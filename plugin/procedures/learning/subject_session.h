// SPDX-License-Identifier: LGPL-3.0-or-later
// What Blur or Gray the Background learns, stroke by stroke. It never calls libgimp, and only one
// thread may use it at a time.
#pragma once

#include <exception>

#include "base/error.h"
#include "procedures/learning/network_session.h"
#include "procedures/output/apply_filter.h"
#include "procedures/strokes/stroke_steps.h"

namespace edgewise {

inline constexpr const char* kMarkTheSubject =
    translatable("Brush over the subject, or select it first.");

inline constexpr const char* kColorsDecide =
    translatable("So colors and patterns decide, which takes more strokes.");

// All that there is to learn from.
struct SubjectMarks {
  [[nodiscard]] std::string key_without_strokes() const;

  Pixels photo;
  StrokeSteps steps;
  // The strokes start from one of these two, or from none.
  std::optional<SelectedPart> selection;
  FilterTexts given;      // by a file, or by the filter that is edited
  KeptMarks heeded;       // the strokes that the given model has in it
  bool is_exact = false;  // the selection
  NetworkUse use = NetworkUse::kOff;
  std::string network_key;
  Pixels depth;  // if there is none, that of this model stays
  std::string earlier_model;
};

// What a filter holds of its strokes, on `photo`. It is none if that no longer shows its subject.
std::optional<KeptMarks> kept_subject_marks(const FilterTexts& texts, const Pixels& photo);

class SubjectSession {
 public:
  // These throw if the marks show no subject.
  std::string model(const SubjectMarks& marks, const StopFlag* stop);
  FilterTexts texts(const SubjectMarks& marks);

  NetworkSession& network() { return network_; }

 private:
  struct State {
    std::shared_ptr<const std::string> model;
    std::exception_ptr failure;  // a later stroke may mend it
  };

  NetworkSession network_{NetworkSession::Finds::kSubjects};
  Replay<State> replay_;
};

}  // namespace edgewise
