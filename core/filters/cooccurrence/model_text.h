// SPDX-License-Identifier: LGPL-3.0-or-later
// The stored form of a model, which docs/model-format.md describes.
#pragma once

#include <string>
#include <string_view>

#include "filters/cooccurrence/model.h"

namespace edgewise::cooccurrence {

// ASCII, whatever the locale.
std::string format_model(const Model& model);

// Takes ASCII, UTF-8 or UTF-16 with any line ends. Throws an Error that names the fault.
Model parse_model(std::string_view bytes);

}  // namespace edgewise::cooccurrence
