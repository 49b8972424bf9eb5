// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/skin_session.h"

#include "base/error.h"
#include "host/gegl_host.h"
#include "model/saved_model.h"
#include "ops/maps/maps.h"
#include "tools/skin/finding.h"

namespace edgewise {
namespace {

std::shared_ptr<const skin::Skin> found_again(const StudyCopy& copy, const std::string& text,
                                              const ParallelFor& parallel_for) {
  const skin::Model model = parse_skin_model(text);
  if (!copy.shows_anything()) {
    return nullptr;
  }
  std::optional<skin::Skin> found = skin::recall(copy, model, parallel_for);
  if (!found) {
    found = skin::search(copy, model, parallel_for);
  }
  return found ? std::make_shared<skin::Skin>(std::move(*found)) : nullptr;
}

// Painting one colour over the other is a correction, and no erasing.
bool erases(const Marks& before, const Marks& now) {
  return !is_blank(without(larger_of(before.white, before.black), larger_of(now.white, now.black)));
}

}  // namespace

std::string SkinMarks::key_without_strokes() const {
  return photo.key() + (patch ? patch->key() : "") + '/' + kept.sheet.key() +
         (steps.beneath ? "over " : "") + given.model;
}

std::optional<KeptMarks> kept_skin_marks(const FilterTexts& texts, const Pixels& photo) {
  if (texts.strokes.empty()) {
    return KeptMarks();
  }
  const ParallelFor parallel_for = gegl_host(nullptr).parallel_for;
  std::optional<Marks> placed =
      carried(parse_marks(texts.strokes), parse_skin_model(texts.model).thumbnail(),
              {photo.image(), parallel_for}, parallel_for);
  return placed ? std::optional(KeptMarks(std::move(*placed), photo.place())) : std::nullopt;
}

const SkinSession::State& SkinSession::state_of(const SkinMarks& marks, const StopFlag* stop) {
  const ParallelFor parallel_for = gegl_host(nullptr, stop).parallel_for;
  const StudyCopy& copy = copies_.of(marks.photo, parallel_for);
  const Marks* kept = marks.kept.marks.get();
  const auto start = [&] {
    patch_ = std::make_shared<Map>(
        kept != nullptr ? kept->patch.copy()
                        : texture_marks(marks.photo, marks.patch, {}, parallel_for).patch);
    return first_ = marks.given.model.empty()
                        ? State()
                        : State{found_again(copy, marks.given.model, parallel_for), true, {}, {}};
  };
  const auto next = [&](const State& last, const Marks& before, Marks& now) -> State {
    now.patch = patch_->copy();
    if ((last.skin || last.is_given) && now.has_strokes_of(before)) {
      return last;
    }
    if (!now.has_strokes() && is_blank(now.patch)) {
      return kept != nullptr ? State() : first_;
    }
    const auto state = [&](skin::Skin found) {
      return State{std::make_shared<skin::Skin>(std::move(found)), false, format_marks(now), {}};
    };
    try {
      if (last.skin && !erases(before, now)) {
        return state(skin::corrected(copy, last.skin->copy(), before, now, parallel_for));
      }
      if (first_.skin && kept == nullptr) {
        return state(
            skin::corrected(copy, first_.skin->copy(), Marks(now.white.area()), now, parallel_for));
      }
      return state(skin::learn(copy, now, parallel_for));
    } catch (const Error&) {
      return {{}, false, {}, std::current_exception()};
    }
  };
  const State& state = replay_.run(marks.key_without_strokes(), start, kept, marks.steps,
                                   marks.photo, next, parallel_for);
  if (state.failure) {
    std::rethrow_exception(state.failure);
  }
  return state;
}

std::string SkinSession::model(const SkinMarks& marks, const StopFlag* stop) {
  const State& state = state_of(marks, stop);
  if (state.is_given || !state.skin) {
    return state.is_given ? marks.given.model : "";
  }
  const ParallelFor parallel_for = gegl_host(nullptr, stop).parallel_for;
  return skin::format_model(
      skin::model_of(copies_.of(marks.photo, parallel_for), state.skin->copy(), parallel_for));
}

FilterTexts SkinSession::texts(const SkinMarks& marks) {
  const State& state = state_of(marks, nullptr);
  if (state.is_given || !state.skin) {
    return state.is_given ? marks.given : FilterTexts();
  }
  return {model(marks, nullptr), state.strokes};
}

bool SkinSession::finds_nothing(const SkinMarks& marks, const StopFlag* stop) {
  const State& state = state_of(marks, stop);
  return state.is_given && !state.skin;
}

}  // namespace edgewise
