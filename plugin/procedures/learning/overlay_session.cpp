// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/overlay_session.h"

#include "host/gegl_host.h"
#include "model/saved_model.h"
#include "ops/maps/maps.h"

namespace edgewise {

void OverlaySession::prepare(const Pixels& photo, const StopFlag* stop) {
  if (photo != photo_) {
    photo_ = {};
    learner_ =
        std::make_unique<lift::Learner>(photo.image(), gegl_host(nullptr, stop).parallel_for);
    photo_ = photo;
  }
}

std::optional<std::string> OverlaySession::learn(const TextureMarks& marks, Method method,
                                                 const StopFlag* stop) {
  if (const std::string& given = marks.given.model; !given.empty()) {
    if (method == Method::kAuto && !is_overlay_model(given)) {
      return std::nullopt;
    }
    return format_model(parse_overlay_model(given));
  }
  const ParallelFor parallel_for = gegl_host(nullptr, stop).parallel_for;
  const TrainingSample& source = marks.source;
  const Pixels& photo = source.pixels ? source.pixels : marks.photo;
  Marks all = texture_marks(photo, source.pixels ? source.part : marks.patch,
                            source.pixels ? Pixels() : marks.steps.sheets.back(), parallel_for);
  if (source.pixels && !source.part) {
    all.patch = Map(all.patch.area(), 1, 1);
  }
  const Map patch = without(larger_of(all.patch, all.white), all.black);
  // Only a region has parts to take away, and all of a swatch is one texture of either kind.
  if (method == Method::kAuto &&
      (is_blank(patch) || !is_blank(all.black) || (source.pixels && !source.part))) {
    return std::nullopt;
  }
  if (is_blank(patch)) {
    return "";
  }
  prepare(photo, stop);
  const std::optional<lift::Model> model =
      method == Method::kLift ? learner_->learn(photo.image(), patch, parallel_for)
                              : learner_->learn_if_everywhere(photo.image(), patch, parallel_for);
  return model ? std::optional(format_model(*model)) : std::nullopt;
}

std::optional<std::string> OverlaySession::model(const TextureMarks& marks, Method method,
                                                 const StopFlag* stop) {
  if (const std::string key = std::to_string(static_cast<int>(method)) + ' ' + marks.steps.key() +
                              marks.key_without_strokes();
      key != key_) {
    model_ = method == Method::kRegion ? std::nullopt : learn(marks, method, stop);
    key_ = key;
  }
  lifts_ = model_.has_value();
  return model_;
}

}  // namespace edgewise
