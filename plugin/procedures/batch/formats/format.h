// SPDX-License-Identifier: LGPL-3.0-or-later
// The file formats of a batch. GIMP decodes and encodes the pixels, but its exporters forget how
// the original was stored and much of what else it held. So each format reads that from the
// original's own bytes, and puts it back. Nothing here calls GIMP.
#pragma once

#include <map>
#include <optional>
#include <set>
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

// Messages for a number of files.
using Losses = std::set<std::string>;
inline constexpr const char* kLosesCredentials =
    translatable("Files that lose their content credentials, which a filter makes invalid: %s");
inline constexpr const char* kLosesMetadata =
    translatable("Files whose metadata the chosen format cannot hold: %s");
inline constexpr const char* kLosesGainMap =
    translatable("Files that lose their HDR gain map in the chosen format: %s");
inline constexpr const char* kLosesFurtherData = translatable(
    "Files that lose a depth map, a video or a further picture in the chosen format: %s");

// Primaries and a curve, by their numbers in ITU-T H.273.
struct CodedSpace {
  static constexpr unsigned kSrgbPrimaries = 1;
  static constexpr unsigned kWidestPrimaries = 9;  // of BT.2020
  static constexpr unsigned kSrgbCurve = 13;

  [[nodiscard]] bool is_hdr() const { return curve == 16 || curve == 18; }  // PQ and HLG

  unsigned primaries = kSrgbPrimaries;
  unsigned curve = kSrgbCurve;
  // GIMP loads the colours as floats that reach beyond sRGB. Otherwise it takes the values for
  // sRGB.
  bool is_loaded_unclipped = false;
};

struct FileInfo {
  ExportSettings settings;  // to write it back as it was
  int quality = kLossless;
  int frames = 1;           // or pages; 0 for layers, which are not counted
  int orientation = 1;      // as in Exif, where it is hidden from GIMP
  std::string for_loading;  // if not empty, GIMP gets these bytes in place of the file
  bool is_mended = false;   // those bytes then stand for the file in all else too
  // With Format::without_profile: the ICC profile if one is embedded and suits the colour model.
  std::string profile;
  std::optional<CodedSpace> space;  // of the colours, where GIMP overlooks it
  bool has_palette = false;
  std::vector<int> delays;          // in milliseconds, for an animation
  int plays = 0;                    // 0 is for ever
  bool has_partial_frames = false;  // a frame is drawn over the last one, unless that is cleared
  bool has_palette_per_frame = false;
  bool lacks_alpha = false;        // even if the loader adds one
  bool has_sheer_palette = false;  // GIMP cannot write colours that are partly transparent
  bool leaves_metadata_to_gimp = false;
  bool has_links = false;  // to other files, by the way from its own folder
  // Why it cannot be written back in its own format.
  const char* obstacle = nullptr;
  Losses lost;  // in any format
  Losses lost_in_conversion;
};

struct Capabilities {
  bool alpha = false;
  bool palette = false;
  bool animation = false;
  bool layers = false;
  bool metadata = false;         // and a profile
  bool lossy_wide_gamut = true;  // or GIMP clips a lossy export to sRGB
  int bits = 8;                  // of a channel; less than 8 if it needs a palette
};

struct Format {
  const char* title;
  Bytes extensions;  // without dots, between spaces; the first is given to a converted file
  const char* loader;
  const char* exporter;
  Capabilities holds;
  bool (*recognises)(Bytes start);
  // Throws if the file is damaged or too large, or if GIMP would lose something in loading it.
  FileInfo (*inspect)(Bytes file);
  // Throws if an export is cut short.
  void (*check_whole)(Bytes file);
  // The exported pixels with all else of the original. There is one export, or one for each frame.
  std::string (*restore)(Bytes original, std::span<const std::string> exports) = nullptr;
  void (*set_quality)(ExportSettings& settings, int quality) = nullptr;
  void (*set_plays)(std::string& file, int plays) = nullptr;
  void (*renew_checksums)(std::string& file) = nullptr;  // of its XMP
  // Empty if the file has none. Only for a format whose restore() brings the profile back.
  std::string (*without_profile)(Bytes file) = nullptr;
  bool is_gimps_own = false;  // it holds all of an image, and GIMP writes it in its own process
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

// Whether an ICC profile is for such pixels.
bool suits(Bytes profile, bool is_grey);

// Throws if a header declares more pixels than a batch takes, or than the file can be meant to
// hold.
void check_size(Bytes file, uint64_t width, uint64_t height, uint64_t frames = 1);

[[noreturn]] void refuse_color_model(const char* name);
[[noreturn]] void refuse_values();
[[noreturn]] void refuse_hdr();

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
Format xcf_format();

}  // namespace edgewise::batch
