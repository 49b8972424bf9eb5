// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/learning.h"

#include <optional>

#include "error.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "procedures/shared/procedure.h"

namespace edgewise {

cooccurrence::LearnSettings learn_settings(GimpProcedureConfig* config) {
  return cooccurrence::LearnSettings::following(argument<int>(config, "clusters"),
                                                argument<int>(config, "learn-radius"),
                                                argument<int>(config, "radius"));
}

cooccurrence::Model learn_model(const DrawablePixels& pixels,
                                const cooccurrence::LearnSettings& settings) {
  const Host host = gegl_host(pixels.format());

  std::optional<cooccurrence::Model> model;
  if (has_selection(pixels.drawable())) {
    const SelectedPixels selected(pixels);
    const cooccurrence::Selection selection{selected, selected.selected_bounds()};
    model = cooccurrence::learn(pixels.image(), &selection, settings, host);
  } else {
    model = cooccurrence::learn(pixels.image(), nullptr, settings, host);
  }
  if (!model) {
    throw Error(
        translatable("There are only transparent pixels to learn from. Select a visible "
                     "patch of texture."));
  }
  return *model;
}

}  // namespace edgewise
