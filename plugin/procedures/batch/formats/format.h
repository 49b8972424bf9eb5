// SPDX-License-Identifier: LGPL-3.0-or-later
// The file formats of a batch. GIMP decodes and encodes the pixels, but its exporters forget how
// the original was stored and much of what else it held. So each format reads that from the
// original's own bytes, and puts it back. Nothing here calls GIMP.
#pragma once

#include <map>
#include <span>
#include <variant>
#include <vector>

#include "procedures/batch/formats/bytes.h"

namespace edgewise::batch {

// By the names of an exporter's arguments.
using ExportSettings = std::map<std::string, std::variant<bool, int, double, std::string>>;

// GIMP's JPEG exporter has this setting only among its last values, and not as an argument.
inline constexpr const char* kOriginalTables = "use-original-quality";
inline constexpr int kLossless = 0;
// For a lossy file that does not tell its quality. What it loses is hard to see.
inline constexpr int kHighQuality = 90;

struct Facts {
  ExportSettings settings;  // to write it back as it was
  int quality = kLossless;
  int frames = 1;                   // or pages; 0 for layers, which are not counted
  int orientation = 1;              // as in Exif, where it is hidden from GIMP
  std::string for_loading;          // if not empty, GIMP gets these bytes in place of the file
  std::vector<int> delays;          // in milliseconds, for an animation
  int plays = 0;                    // 0 is for ever
  bool has_partial_frames = false;  // a frame is drawn over the last one, unless that is cleared
  bool has_palette_per_frame = false;
  bool lacks_alpha = false;        // even if the loader adds one
  bool has_sheer_palette = false;  // GIMP cannot write colours that are partly transparent
  bool leaves_metadata_to_gimp = false;
  // Why it cannot be written back in its own format.
  const char* obstacle = nullptr;
};

struct Holds {
  bool alpha = false;
  bool palette = false;
  bool animation = false;
  bool layers = false;
  bool metadata = false;  // and a profile
  int bits = 8;           // of a channel; less than 8 if it needs a palette
};

struct Format {
  const char* title;
  Bytes extensions;  // without dots, between spaces; the first is given to a converted file
  const char* loader;
  const char* exporter;
  Holds holds;
  bool (*recognises)(Bytes start);
  // Throws if GIMP would lose something in loading the file.
  Facts (*inspect)(Bytes file);
  // The exported pixels with all else of the original. There is one export, or one for each frame.
  std::string (*restore)(Bytes original, std::span<const std::string> exports) = nullptr;
  void (*set_quality)(ExportSettings& settings, int quality) = nullptr;
  void (*set_plays)(std::string& file, int plays) = nullptr;
  // Empty if the file has none. Only for a format whose restore() brings the profile back.
  std::string (*without_profile)(Bytes file) = nullptr;
};

// Enough for Format::recognises.
inline constexpr size_t kSignatureBytes = 64;

std::span<const Format> all_formats();

// These give null for none. The extension is in lower case, without its dot.
const Format* format_by_extension(Bytes extension);
const Format* format_by_content(Bytes start, Bytes extension);
// Camera raw files, and other images that a batch does not take.
bool is_other_image(Bytes extension);

Bytes usual_extension(const Format& format);

[[noreturn]] void refuse_color_model(const char* name);

Format avif_format();
Format bmp_format();
Format exr_format();
Format gif_format();
Format heic_format();
Format jpeg_format();
Format jpeg_xl_format();
Format png_format();
std::vector<Format> pnm_formats();
Format psd_format();
Format tga_format();
Format tiff_format();
Format webp_format();

}  // namespace edgewise::batch
