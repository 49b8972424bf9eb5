// SPDX-License-Identifier: LGPL-3.0-or-later
// Finds, loads and saves the files of a batch.
#pragma once

#include <filesystem>
#include <vector>

#include "procedures/shared/undo.h"

namespace edgewise::batch {

using Path = std::filesystem::path;

// The names of the folder's images, by their extension, in order. Hidden files are left out.
std::vector<Path> list_images(const Path& folder);

TemporaryImage load(const Path& file);

// In the format of the file's extension, with the profile and the metadata. The file appears whole
// or not at all.
void save(GimpImage* image, const Path& file);

}  // namespace edgewise::batch
