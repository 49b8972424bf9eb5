// SPDX-License-Identifier: LGPL-3.0-or-later
// The metadata that GIMP carries from its loaders to its exporters, and what it gets wrong there.
#pragma once

#include <libgimp/gimp.h>

#include "procedures/batch/folder.h"
#include "procedures/batch/formats/format.h"

namespace edgewise::batch {

bool has_tags(GimpImage* image);

// Some loaders work the Exif out from the XMP, which moves its times into this computer's zone.
void read_times_again(GimpImage* image, const Path& file);

// Drops previews, keeps the caption from being overwritten, and adds what the format requires.
void prepare_tags(GimpImage* image, const Format& format);

// Whether the file has the image's IPTC and maker notes as they are. True if GIMP cannot tell.
bool holds_tags_of(GimpImage* image, const Path& file);

}  // namespace edgewise::batch
