// SPDX-License-Identifier: LGPL-3.0-or-later
// Takes the thumbnails and previews out of metadata, since they show what the filter removed.
// Metadata that cannot be read stays as it is.
#pragma once

#include "procedures/batch/formats/bytes.h"

namespace edgewise::batch {

// Puts a grey JPEG and then zeros in the place of `picture`, which lies in `data`. That is for a
// preview whose owner we cannot tell to forget it.
void blank_jpeg(std::string& data, Bytes picture);

// These keep the size, and all else in its place. The Exif data may have its name before it.
std::string exif_without_previews(Bytes exif);
std::string maker_notes_without_previews(Bytes notes);
std::string xmp_without_previews(Bytes xmp);

// Photoshop's image resources.
std::string resources_without_previews(Bytes resources);

// Empty if there are none. The Exif data starts at its TIFF header.
Bytes maker_notes_in(Bytes exif);

}  // namespace edgewise::batch
