// SPDX-License-Identifier: LGPL-3.0-or-later
// One file of a batch, on its way through GIMP.
#pragma once

#include <string>

#include "procedures/batch/disk.h"
#include "procedures/batch/formats/format.h"
#include "procedures/call/undo.h"

namespace edgewise::batch {

struct Output {
  const Format* format = nullptr;  // null for the input's
  int quality = 0;                 // 0 for the input's
};

class ImageFile {
 public:
  // Throws, with the cause, if it cannot be loaded whole.
  explicit ImageFile(const Path& file);

  // In grey or RGB. Each frame of an animation is whole, as it is seen.
  [[nodiscard]] GimpImage* image() const { return image_.get(); }

  // It is loaded as it is stored, and saved so in its own format.
  void turn_upright() const;

  // Comes before the filter. Throws if the output cannot hold the image.
  void prepare_for(const Output& output) const;

  // Gives what the result lacks. This is the last use of the image.
  [[nodiscard]] Losses save(const Path& file, const Output& output, const WorkFolder& work);
  // The same, but with the original's own bytes unless another format or quality is asked for, or
  // it has links.
  [[nodiscard]] Losses save_unchanged(const Path& file, const Output& output,
                                      const WorkFolder& work);

 private:
  [[nodiscard]] const std::string& sound_bytes() const {
    return info_.is_mended ? info_.for_loading : bytes_;
  }
  void load(const Path& file);
  void name_its_colors() const;
  // Gives the profile if it was hidden from the loader.
  Owned<GimpColorProfile> load_pixels(const Path& file);
  [[nodiscard]] const Format& format_for(const Output& output) const;
  [[nodiscard]] Losses losses_in(const Format& format) const;
  std::string export_like_original(const Path& stem, ExportSettings settings);
  [[nodiscard]] std::string convert(const Path& stem, const Format& format,
                                    ExportSettings settings) const;

  std::string bytes_;
  const Format* format_ = nullptr;
  FileInfo info_;
  TemporaryImage image_;
  bool had_palette_ = false;
  bool hides_profile_ = false;  // from the loader and the exporter; the filter sees it
};

}  // namespace edgewise::batch
