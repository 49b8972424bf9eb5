// SPDX-License-Identifier: LGPL-3.0-or-later
// What Retouch Skin learns, stroke by stroke. It never calls libgimp, and only one thread may use
// it at a time.
#pragma once

#include <exception>

#include "procedures/output/apply_filter.h"
#include "procedures/strokes/stroke_steps.h"
#include "tools/skin/model.h"

namespace edgewise {

// All that there is to learn from.
struct SkinMarks {
  [[nodiscard]] std::string key_without_strokes() const;
  [[nodiscard]] std::string key() const { return steps.key() + key_without_strokes(); }

  Pixels photo;
  StrokeSteps steps;
  // The strokes start from one of these two, or from none.
  std::optional<SelectedPart> patch;
  FilterTexts given;  // by a file, or by the filter that is edited
  KeptMarks kept;     // that filter's
};

// What a filter holds of its marks, on `photo`. It is none if they were on another photo.
std::optional<KeptMarks> kept_skin_marks(const FilterTexts& texts, const Pixels& photo);

class SkinSession {
 public:
  // These throw if the marks are not on skin. With no marks, the model is empty.
  std::string model(const SkinMarks& marks, const StopFlag* stop);
  FilterTexts texts(const SkinMarks& marks);
  // Whether a model from elsewhere has found nothing.
  bool finds_nothing(const SkinMarks& marks, const StopFlag* stop);

 private:
  struct State {
    std::shared_ptr<const skin::Skin> skin;
    bool is_given = false;       // as long as no mark has changed the given model
    std::string strokes;         // all that was marked so far, as a filter keeps it
    std::exception_ptr failure;  // a later stroke may mend it
  };

  const State& state_of(const SkinMarks& marks, const StopFlag* stop);

  StudyCopies copies_;
  std::shared_ptr<const Map> patch_;
  State first_;
  Replay<State> replay_;
};

}  // namespace edgewise
