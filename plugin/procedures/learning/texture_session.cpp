// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/texture_session.h"

#include "base/error.h"
#include "host/formats.h"
#include "host/gegl_host.h"
#include "model/saved_model.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "tools/region/model_text.h"

namespace edgewise {
namespace {

constexpr double kUsualTolerance = 0.5;

// From another layer, within its selection. Without one it is a swatch, and all of it counts.
std::string learn_from_source(const TrainingSample& source, const ParallelFor& parallel_for) {
  const StudyCopy copy(source.pixels.image(), parallel_for);
  Marks marks = texture_marks(source.pixels, source.part, {}, parallel_for);
  if (!source.part) {
    marks.patch = Map(copy.pixels.area(), 1, 1);
  }
  return region::format_model(grain::learn({copy, parallel_for}, marks, parallel_for).model());
}

// A filter without the property "strokes" still has them in its ranks.
Marks marks_in(const region::SavedRegion& saved_region, const Rect& overview) {
  Marks marks(overview);
  const region::Rank* rank = saved_region.ranks.data();
  for_each_pixel(overview, [&](int x, int y) {
    marks.white(x, y) = *rank == region::kAdded ? 1 : 0;
    marks.black(x, y) = *rank++ == region::kTakenAway ? 1 : 0;
  });
  return marks;
}

}  // namespace

std::string TextureMarks::key_without_strokes() const {
  return photo.key() + (patch ? patch->key() : "") + '/' + source.key() + kept.sheet.key() +
         (steps.beneath ? "over " : "") + given.model;
}

std::string TextureMarks::key() const {
  return std::to_string(static_cast<int>(protecting)) + ' ' + std::to_string(network_attempt) +
         ' ' + steps.key() + key_without_strokes();
}

std::optional<KeptMarks> kept_texture_marks(const FilterTexts& texts, const Pixels& photo) {
  const std::optional<region::Model> model =
      texts.model.empty() ? std::nullopt : parse_texture_model(texts.model);
  if (!model || !model->saved_region) {
    return KeptMarks();
  }
  const bool has_own = !texts.strokes.empty();
  const Marks marks =
      has_own ? parse_marks(texts.strokes) : marks_in(*model->saved_region, model->overview);
  const ParallelFor parallel_for = gegl_host(nullptr).parallel_for;
  std::optional<Marks> placed =
      carried(marks, {model->photo, model->overview, model->saved_region->samples},
              {photo.image(), parallel_for}, parallel_for);
  if (placed) {
    return KeptMarks(std::move(*placed), photo.place());
  }
  return has_own && marks.has_strokes() ? std::nullopt : std::optional(KeptMarks());
}

void TextureSession::study(const Pixels& photo, const ParallelFor& parallel_for) {
  if (photo != photo_) {
    replay_.forget();
    protected_key_.clear();
    unmarked_.reset();
    photo_ = {};
    copy_ = std::make_unique<StudyCopy>(photo.image(), parallel_for);
    photo_ = photo;
  }
}

const region::Finder& TextureSession::unmarked(const ParallelFor& parallel_for) {
  return unmarked_ ? *unmarked_ : unmarked_.emplace(*copy_, parallel_for);
}

void TextureSession::prepare(const Pixels& photo, const StopFlag* stop) {
  const ParallelFor parallel_for = gegl_host(nullptr, stop).parallel_for;
  study(photo, parallel_for);
  unmarked(parallel_for).prepare(parallel_for);
}

TextureSession::State TextureSession::start(const TextureMarks& marks,
                                            const ParallelFor& parallel_for) {
  State state;
  state.given = std::make_shared<std::string>(
      marks.source.pixels ? learn_from_source(marks.source, parallel_for) : marks.given.model);
  const std::optional<region::Model> model =
      state.given->empty() ? std::nullopt : parse_texture_model(*state.given);
  Map patch = texture_marks(marks.photo, marks.patch, {}, parallel_for).patch;
  if (model && copy_->shows_anything()) {
    const grain::Texture& texture =
        state.texture.emplace(grain::find_again(*copy_, *model, parallel_for));
    const Marks* kept = marks.kept.marks.get();
    const bool knows_seeds = kept != nullptr && !marks.given.strokes.empty() &&
                             kept->patch.area() == patch.area() &&
                             !is_blank(larger_of(kept->patch, kept->white));
    patch = knows_seeds ? kept->patch.copy() : grain::patch_within(texture);
  }
  state.patch = std::make_shared<Map>(std::move(patch));
  return state;
}

TextureSession::State TextureSession::next(const State& state, const Marks& before, Marks& now,
                                           const ParallelFor& parallel_for) {
  now.patch = state.patch->copy();
  if (state.texture && now.has_strokes_of(before)) {
    return state;
  }
  State result{.texture = {}, .patch = state.patch, .given = {}, .failure = {}};
  if (!now.has_strokes() && (is_blank(now.patch) || grain::marks_everything(*copy_, now))) {
    result.given = state.texture ? nullptr : state.given;
    return result;
  }
  try {
    result.texture = state.texture ? grain::corrected(*state.texture, before, now, parallel_for)
                                   : grain::learn(unmarked(parallel_for), now, parallel_for);
  } catch (const Error&) {
    result.failure = std::current_exception();
  }
  return result;
}

const TextureSession::State& TextureSession::state_of(const TextureMarks& marks,
                                                      const StopFlag* stop) {
  const ParallelFor parallel_for = gegl_host(nullptr, stop).parallel_for;
  study(marks.photo, parallel_for);
  const State& state = replay_.run(
      marks.key_without_strokes(), [&] { return start(marks, parallel_for); },
      marks.kept.marks.get(), marks.steps, marks.photo,
      [&](const State& last, const Marks& before, Marks& now) {
        return next(last, before, now, parallel_for);
      },
      parallel_for);
  measured_size_ = state.texture ? state.texture->grain.size : 0;
  if (state.failure) {
    std::rethrow_exception(state.failure);
  }
  if (marks.protecting == TextureMarks::Protecting::kLater) {
    network_.begin(marks.photo, stop);
  }
  const State* kept_out = marks.protecting == TextureMarks::Protecting::kYes
                              ? protected_state(state, marks, stop)
                              : nullptr;
  return kept_out != nullptr ? *kept_out : state;
}

// The strokes work on the region as it would be without this. So one on a thing that is kept out
// brings in as much of it as looks like the texture.
const TextureSession::State* TextureSession::protected_state(const State& state,
                                                             const TextureMarks& marks,
                                                             const StopFlag* stop) {
  const NetworkSession::Knowledge* known =
      state.texture ? network_.wait(marks.photo, NetworkUse::kAuto, stop) : nullptr;
  if (known == nullptr || !known->things || !state.texture) {
    return nullptr;
  }
  if (marks.key() != protected_key_) {
    const region::Finder& finder = state.texture->finder;
    const Map region = finder.region(kUsualTolerance);
    // The patch of a model from another photo is only a guess.
    const Map marked = finder.is_other_photo()
                           ? finder.added()
                           : larger_of(finder.added(), resized_onto(*state.patch, region.area()));
    protected_ = {grain::Texture{finder.excluding(known->things->unmarked(region, marked)),
                                 state.texture->grain},
                  state.patch,
                  {},
                  {}};
    protected_key_ = marks.key();
  }
  return protected_.texture && !protected_.texture->finder.is_empty(kUsualTolerance) ? &protected_
                                                                                     : nullptr;
}

std::string TextureSession::model(const TextureMarks& marks, const StopFlag* stop) {
  const State& state = state_of(marks, stop);
  if (state.given) {
    return *state.given;
  }
  return state.texture ? region::format_model(state.texture->model()) : "";
}

FilterTexts TextureSession::texts(const TextureMarks& marks) {
  const State& state = state_of(marks, nullptr);
  if (state.given || !state.texture) {
    return {model(marks, nullptr), state.given ? marks.given.strokes : ""};
  }
  Marks all = marks.steps.marks_after(marks.steps.sheets.size() - 1, marks.photo,
                                      gegl_host(nullptr).parallel_for);
  all.patch = state.patch->copy();
  return {model(marks, nullptr), format_marks(all)};
}

bool TextureSession::finds_nothing(const TextureMarks& marks, double tolerance,
                                   const StopFlag* stop) {
  const State& state = state_of(marks, stop);
  return state.texture && state.texture->finder.is_other_photo() &&
         state.texture->finder.is_empty(tolerance);
}

std::optional<Renderer> TextureSession::draft(const TextureMarks& marks, grain::Settings settings,
                                              double tolerance, int factor, const StopFlag* stop) {
  const std::optional<grain::Texture>& texture = state_of(marks, stop).texture;
  if (!texture || finds_nothing(marks, tolerance, stop)) {
    return std::nullopt;
  }
  const Pixels small = marks.photo.reduced(factor);
  const ParallelFor parallel_for = gegl_host(small.format(), stop).parallel_for;
  if (const std::string key = small.key() + std::to_string(tolerance) + ' ' + marks.key();
      key != draft_key_) {
    draft_ = std::make_shared<grain::Smoother>(small.image(), *texture, tolerance, parallel_for);
    draft_key_ = key;
  }
  settings.size /= factor;
  return renderer_of(small.place(), settings.shows_mask ? data_format() : small.format(),
                     [=, smoother = draft_](Image& output, const Rect& area) {
                       smoother->run(small.image(), output, area, settings, parallel_for);
                     });
}

}  // namespace edgewise
