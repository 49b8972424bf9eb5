// SPDX-License-Identifier: LGPL-3.0-or-later
// The stored form of a texture's model: version 2 in docs/model-format.md.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "region/model.h"

namespace edgewise::region {

// ASCII, whatever the locale. The model must have been learned from a photo.
std::string format_model(const Model& model);

// Also takes version 1, which knows only colours. Gives nothing for a model that stands for every
// texture. Throws an Error that names the fault.
std::optional<Model> parse_model(std::string_view bytes);

// A model of any version, checked, and as plain ASCII.
std::string tidied_model(std::string_view bytes);

}  // namespace edgewise::region
