// SPDX-License-Identifier: LGPL-3.0-or-later
// The stored form of a texture's model: versions 2 and 4 in docs/model-format.md.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/model_words.h"
#include "tools/region/model.h"

namespace edgewise::region {

// ASCII, whatever the locale. The model must have been learned from a photo.
std::string format_model(const Model& model);

// Also takes version 1, which knows only colours. Gives nothing for a model that stands for every
// texture. Throws an Error that names the fault.
std::optional<Model> parse_model(std::string_view bytes);

// A model of any version, checked, and as plain ASCII.
std::string tidied_model(std::string_view bytes);

// Parts that a model of a subject has too. The word before the samples is written, but not read.
void write_sizes(std::string& text, const Rect& photo, const Rect& overview);
void read_sizes(ModelReader& reader, Rect& photo, Rect& overview);
void write_samples(std::string& text, const std::vector<Sample>& samples, const Rect& overview);
std::vector<Sample> read_samples(ModelReader& reader, const Rect& overview);

}  // namespace edgewise::region
