// SPDX-License-Identifier: LGPL-3.0-or-later
#include "model/saved_model.h"

#include <algorithm>
#include <utility>
#include <variant>

#include "filters/cooccurrence/model_text.h"
#include "tools/region/model_text.h"

namespace edgewise {

namespace {

using SavedModel =
    std::variant<cooccurrence::Model, region::Model, subject::Model, lift::Model, skin::Model>;

SavedModel parse(std::string_view bytes) {
  ModelReader reader(bytes);
  if (reader.accept(kCoOccurrenceMagic)) {
    return cooccurrence::read_model(reader);
  }
  if (reader.accept(kTextureMagic)) {
    return region::read_model(reader);
  }
  if (reader.accept(kSubjectMagic)) {
    return subject::read_model(reader);
  }
  if (reader.accept(kOverlayMagic)) {
    return lift::read_model(reader);
  }
  if (reader.accept(kSkinMagic)) {
    return skin::read_model(reader);
  }
  throw Error(translatable("This is not an Edgewise model."));
}

// Null for a kind that has none.
SavedSettings* settings_of(SavedModel& saved) {
  return std::visit(
      [](auto& model) -> SavedSettings* {
        if constexpr (requires { model.settings; }) {
          return &model.settings;
        } else {
          return nullptr;
        }
      },
      saved);
}

std::string text_of(const SavedModel& saved) {
  return std::visit([](const auto& model) { return format_model(model); }, saved);
}

cooccurrence::Model statistics_of(SavedModel saved) {
  if (std::holds_alternative<region::Model>(saved)) {
    throw Error(
        translatable("This model is for Smooth Selected Texture (edgewise:smooth-texture), and "
                     "this filter cannot use it."));
  }
  if (std::holds_alternative<lift::Model>(saved)) {
    throw Error(
        translatable("This model is for Lift Paper, Dots and Grain (edgewise:lift-texture), and "
                     "this filter cannot use it."));
  }
  if (std::holds_alternative<skin::Model>(saved)) {
    throw Error(translatable(
        "This model is for Retouch Skin (edgewise:retouch-skin), and this filter cannot use it."));
  }
  auto* subject = std::get_if<subject::Model>(&saved);
  if (subject == nullptr) {
    return std::get<cooccurrence::Model>(std::move(saved));
  }
  if (!subject->statistics) {
    throw Error(translatable("This model holds only an outline, for Blur or Gray the Background."));
  }
  return std::move(*subject->statistics);
}

// It has counts of the patch and of the whole photo. The rest of the photo is what remains of the
// latter when as much of the patch's mixture is taken out as it can hold.
std::optional<region::Model> texture_of(const cooccurrence::Model& old) {
  if (!old.selection) {
    return std::nullopt;
  }
  const std::vector<double>& patch = old.selection->shares;
  const std::vector<double>& all = old.image.shares;
  double room = 0;
  for (size_t i = 0; i < patch.size(); ++i) {
    room += patch[i] * std::min(all[i] / std::max<double>(patch[i], kMinWeight), 1.0);
  }
  region::Model model;
  region::Sides& colors = model.cues[kColorCue];
  for (size_t i = 0; i < patch.size(); ++i) {
    Lab center = old.palette[i].center;
    std::ranges::transform(center, center.begin(), within_far_lab);
    colors.bins.push_back({color_cue(center), within_far_lab(old.palette[i].spread)});
    colors.inside.push_back(static_cast<float>(patch[i]));
    colors.outside.push_back(static_cast<float>(std::max(all[i] - room * patch[i], 0.0)));
  }
  scale_to_one(colors.outside);
  return model;
}

}  // namespace

cooccurrence::Model parse_co_occurrence_model(std::string_view bytes) {
  return statistics_of(parse(bytes));
}

std::optional<region::Model> parse_texture_model(std::string_view bytes) {
  SavedModel saved = parse(bytes);
  if (auto* texture = std::get_if<region::Model>(&saved)) {
    return std::move(*texture);
  }
  return texture_of(statistics_of(std::move(saved)));
}

subject::Model parse_subject_model(std::string_view bytes) {
  SavedModel saved = parse(bytes);
  subject::Model model;
  if (auto* own = std::get_if<subject::Model>(&saved)) {
    model = std::move(*own);
  } else {
    model.statistics = statistics_of(std::move(saved));
  }
  if (model.statistics && !model.statistics->selection) {
    throw Error(translatable("The model has no subject. Learn one from a selection."));
  }
  return model;
}

lift::Model parse_overlay_model(std::string_view bytes) {
  const SavedModel saved = parse(bytes);
  if (const auto* own = std::get_if<lift::Model>(&saved)) {
    return *own;
  }
  throw Error(
      translatable("This model is not of a texture that lies over a picture. Learn one with the "
                   "method that lifts."));
}

skin::Model parse_skin_model(std::string_view bytes) {
  SavedModel saved = parse(bytes);
  if (auto* own = std::get_if<skin::Model>(&saved)) {
    return std::move(*own);
  }
  throw Error(translatable("This model is not of skin. Save one in Retouch Skin."));
}

bool is_overlay_model(std::string_view bytes) { return ModelReader(bytes).accept(kOverlayMagic); }

std::string tidied_model(std::string_view bytes) { return text_of(parse(bytes)); }

SavedSettings settings_in(std::string_view bytes) {
  SavedModel saved = parse(bytes);
  const SavedSettings* settings = settings_of(saved);
  return settings != nullptr ? *settings : SavedSettings();
}

std::string with_settings(std::string_view bytes, const SavedSettings& settings) {
  SavedModel saved = parse(bytes);
  SavedSettings* own = settings_of(saved);
  if (own == nullptr) {
    return std::string(bytes);
  }
  *own = settings;
  return text_of(saved);
}

}  // namespace edgewise
