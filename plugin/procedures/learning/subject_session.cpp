// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/subject_session.h"

#include "host/gegl_host.h"
#include "model/saved_model.h"
#include "tools/cutout/subject_odds.h"
#include "tools/subject/correction.h"
#include "tools/subject/depth.h"

namespace edgewise {

std::string SubjectMarks::key_without_strokes() const {
  return photo.key() + (selection ? selection->key() : "") + (is_exact ? "exact " : "/") +
         heeded.sheet.key() + (steps.beneath ? "over " : "") + network_key + given.model;
}

std::optional<KeptMarks> kept_subject_marks(const FilterTexts& texts, const Pixels& photo) {
  const subject::Model model = parse_subject_model(texts.model);
  if (!model.outline) {
    return KeptMarks();
  }
  const ParallelFor parallel_for = gegl_host(nullptr).parallel_for;
  std::optional<Marks> placed = carried(
      texts.strokes.empty() ? Marks({0, 0, 1, 1}) : parse_marks(texts.strokes),
      {model.photo, model.overview, model.samples}, {photo.image(), parallel_for}, parallel_for);
  return placed ? std::optional(KeptMarks(std::move(*placed), photo.place())) : std::nullopt;
}

std::string SubjectSession::model(const SubjectMarks& marks, const StopFlag* stop) {
  const ParallelFor parallel_for = gegl_host(marks.photo.format(), stop).parallel_for;
  const BufferImage photo = marks.photo.image();
  const auto state_of = [](subject::Model model) {
    model.has_margin = true;
    model.has_grain_by_tone = true;
    return State{std::make_shared<std::string>(subject::format_model(model)), {}};
  };
  if (marks.use != NetworkUse::kOff && stop != nullptr) {  // for the dialog's first stroke
    network_.begin(marks.photo, stop);
  }
  const auto start = [&] {
    if (marks.selection) {
      const auto learn = marks.is_exact ? subject::take_exactly : subject::guess;
      return state_of(learn(photo, marks.selection->mask(), parallel_for));
    }
    return marks.given.model.empty() ? State{}
                                     : State{std::make_shared<std::string>(marks.given.model), {}};
  };
  const auto next = [&](const State& state, const Marks& before, const Marks& now) {
    if (state.model ? now.has_strokes_of(before) : !now.has_strokes()) {
      return State{state.model, {}};
    }
    const cutout::Segmenter* segmenter = network_.segmenter(marks.photo, marks.use, stop);
    // Without the network, strokes that were all there was are read together, until a filter holds
    // their result.
    const bool corrects =
        state.model && (marks.selection || !marks.given.model.empty() ||
                        (segmenter != nullptr && !cutout::erases_stroke(before, now)));
    try {
      return state_of(corrects ? subject::corrected(photo, parse_subject_model(*state.model),
                                                    before, now, segmenter, parallel_for)
                               : subject::from_strokes(photo, now, segmenter, parallel_for));
    } catch (const Error&) {
      return State{{}, std::current_exception()};
    }
  };
  const State& state = replay_.run(marks.key_without_strokes(), start, marks.heeded.marks.get(),
                                   marks.steps, marks.photo, next, parallel_for);
  if (state.failure) {
    std::rethrow_exception(state.failure);
  }
  if (!state.model) {
    throw Error(kMarkTheSubject);
  }
  if (marks.depth) {
    return subject::format_model(subject::with_depth(photo, parse_subject_model(*state.model),
                                                     marks.depth.over(marks.photo.place()),
                                                     parallel_for));
  }
  if (marks.earlier_model.empty() || marks.earlier_model == *state.model) {
    return *state.model;
  }
  return subject::format_model(subject::with_depth_of(photo, parse_subject_model(*state.model),
                                                      parse_subject_model(marks.earlier_model),
                                                      parallel_for));
}

FilterTexts SubjectSession::texts(const SubjectMarks& marks) {
  const std::string learned = model(marks, nullptr);
  if (learned == marks.given.model) {
    return marks.given;
  }
  const Marks all = marks.steps.marks_after(marks.steps.sheets.size() - 1, marks.photo,
                                            gegl_host(nullptr).parallel_for);
  return {learned, all.has_strokes() ? format_marks(all) : ""};
}

}  // namespace edgewise
