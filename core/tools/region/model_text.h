// SPDX-License-Identifier: LGPL-3.0-or-later
// The stored form of a texture's model: versions 2 and 4 in docs/model-format.md.
#pragma once

#include <string>

#include "base/model_words.h"
#include "tools/region/model.h"

namespace edgewise::region {

// ASCII, whatever the locale. The model must have been learned from a photo.
std::string format_model(const Model& model);

// What follows the first word. Throws an Error that names the fault.
Model read_model(ModelReader& reader);

}  // namespace edgewise::region
