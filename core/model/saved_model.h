// SPDX-License-Identifier: LGPL-3.0-or-later
// Tells the kinds of saved model apart. All of these take ASCII, UTF-8 or UTF-16 with any line
// ends, and throw an Error that names the fault. docs/model-format.md describes the text.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "filters/cooccurrence/model.h"
#include "tools/lift/model.h"
#include "tools/region/model.h"
#include "tools/skin/model.h"
#include "tools/subject/model.h"

namespace edgewise {

// A subject that was guessed holds one too.
cooccurrence::Model parse_co_occurrence_model(std::string_view bytes);

// Also takes co-occurrence statistics, which know only colours. Gives nothing for those of a whole
// image, which stand for every texture.
std::optional<region::Model> parse_texture_model(std::string_view bytes);

// Also takes the co-occurrence statistics of a selection.
subject::Model parse_subject_model(std::string_view bytes);

// For a texture that lies over a picture.
lift::Model parse_overlay_model(std::string_view bytes);
bool is_overlay_model(std::string_view bytes);

skin::Model parse_skin_model(std::string_view bytes);

// A model of any kind, in ASCII and as Edgewise would write it.
std::string tidied_model(std::string_view bytes);

// Both take a model of any kind. One of version 1 has no room for settings, and stays as it is.
SavedSettings settings_in(std::string_view bytes);
std::string with_settings(std::string_view bytes, const SavedSettings& settings);

}  // namespace edgewise
