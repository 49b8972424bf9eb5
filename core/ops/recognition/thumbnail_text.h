// SPDX-License-Identifier: LGPL-3.0-or-later
// How models store a thumbnail. The word before the samples is written, but not read.
#pragma once

#include <string>
#include <vector>

#include "base/model_words.h"
#include "ops/recognition/thumbnail.h"

namespace edgewise::recognition {

void write_sizes(std::string& text, const Rect& photo, const Rect& overview);
void read_sizes(ModelReader& reader, Rect& photo, Rect& overview);
void write_samples(std::string& text, const std::vector<Sample>& samples, const Rect& overview);
std::vector<Sample> read_samples(ModelReader& reader, const Rect& overview);

}  // namespace edgewise::recognition
