// SPDX-License-Identifier: LGPL-3.0-or-later
// Calls GIMP's loaders and exporters.
#pragma once

#include "host/paths.h"
#include "procedures/batch/formats/format.h"
#include "procedures/call/undo.h"

namespace edgewise::batch {

// As it is stored: no preference of the user's turns it, or converts its colours.
TemporaryImage load_image(const Format& format, const Path& file);
TemporaryImage load_image_from(const Format& format, const std::string& bytes);

// Gives the bytes, which pass through a file that is named `stem` and an extension. Settings that
// the exporter lacks are left out.
std::string export_image(GimpImage* image, const Format& format, const ExportSettings& settings,
                         const Path& stem);

}  // namespace edgewise::batch
