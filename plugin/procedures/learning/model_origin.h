// SPDX-License-Identifier: LGPL-3.0-or-later
// Where a procedure learns its texture: from the selection, from another layer or from a file.
#pragma once

#include <cstdint>

#include "procedures/preview/tool.h"

namespace edgewise {

enum class Origin : uint8_t { kSelection, kSource, kFile };

// Adds "source" and "model-file", and the dialog's switch between them.
void add_origin_arguments(GimpProcedure* procedure);

Origin origin_of(const Call& call);

struct TrainingSample {
  [[nodiscard]] std::string key() const { return pixels.key() + (part ? part->key() : ""); }

  Pixels pixels;
  std::optional<SelectedPart> part;
};

// What to learn from, unless the origin is a file.
TrainingSample training_sample_of(const Call& call, Layers& layers);

GtkWidget* origin_controls(Dialog& dialog, const Call& call);

// For a procedure with no "source": the dialog's switch between the marks and "model-file".
void add_model_choice(GimpProcedure* procedure, const char* help);
bool reads_model_file(const Call& call);
GtkWidget* model_choice_controls(Dialog& dialog, const Call& call);

}  // namespace edgewise
