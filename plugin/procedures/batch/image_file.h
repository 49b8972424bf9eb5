// SPDX-License-Identifier: LGPL-3.0-or-later
// One file of a batch, on its way through GIMP.
#pragma once

#include <string>
#include <vector>

#include "host/paths.h"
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

  // Throws if the output cannot hold it. Otherwise gives what a chosen format takes from it, as
  // messages for a number of files.
  [[nodiscard]] std::vector<const char*> check(const Output& output) const;

  // The file appears whole or not at all. This is the last use of the image.
  void save(const Path& file, const Output& output);
  // The same, but with the original's own bytes unless another format or quality is asked for.
  void save_unchanged(const Path& file, const Output& output);

 private:
  void load(const Path& file);
  [[nodiscard]] const Format& format_for(const Output& output) const;
  std::string export_like_original(const Path& scratch, ExportSettings settings);
  [[nodiscard]] std::string convert(const Path& scratch, const Format& format,
                                    ExportSettings settings) const;

  std::string bytes_;
  const Format* format_ = nullptr;
  Facts facts_;
  TemporaryImage image_;
  bool had_palette_ = false;
  bool hides_profile_ = false;  // from the loader and the exporter; the filter sees it
};

}  // namespace edgewise::batch
