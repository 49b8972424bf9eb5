// SPDX-License-Identifier: LGPL-3.0-or-later
// The stored form of a model, which docs/model-format.md describes.
#pragma once

#include <string>

#include "base/model_words.h"
#include "filters/cooccurrence/model.h"

namespace edgewise::cooccurrence {

// ASCII, whatever the locale.
std::string format_model(const Model& model);

// What follows the first word. Throws an Error that names the fault.
Model read_model(ModelReader& reader);

}  // namespace edgewise::cooccurrence
