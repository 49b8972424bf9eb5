// SPDX-License-Identifier: LGPL-3.0-or-later
// A procedure that runs an operation over layers as they lie on the canvas.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "procedures/shared/drawable_pixels.h"
#include "procedures/shared/operation_run.h"
#include "procedures/shared/operation_settings.h"
#include "procedures/shared/preview.h"

namespace edgewise {

class Tool {
 public:
  struct Pads {
    GimpDrawable* input;
    GimpDrawable* aux = nullptr;
    LiveFilters input_filters = LiveFilters::kApply;
  };

  // `pads` is asked before each preview and the final run. It may throw, and may set properties.
  Tool(const Call& call, const OperationSettings& settings, std::function<Pads(Tool&)> pads);

  const DrawablePixels& pixels(GimpDrawable* drawable, LiveFilters filters = LiveFilters::kApply);
  [[nodiscard]] GeglNode* node() const { return run_.node(); }

  // The operation, set up by the arguments as they are now.
  const OperationRun& operation();

  // How a preview shows the result. A mask needs the arguments of add_mask_arguments().
  enum class Shows : uint8_t { kPicture, kData, kMask };

  // Runs the dialog, with a preview over `drawable`.
  void ask(Dialog& dialog, GimpDrawable* drawable, Shows shows, const char* status,
           GtkWidget* controls, Preview::Start start = Preview::Start::kWhole);

  // Counts how often the pixels were forgotten, for what else is derived from them.
  [[nodiscard]] int generation() const { return generation_; }

 private:
  void paint(GimpDrawable* drawable, Shows shows, View& view);

  const Call& call_;
  const OperationSettings& settings_;
  std::function<Pads(Tool&)> pads_;
  std::map<std::pair<GimpDrawable*, LiveFilters>, DrawablePixels> pixels_;
  OperationRun run_;
  int generation_ = 0;
};

}  // namespace edgewise
