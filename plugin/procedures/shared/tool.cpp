// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/tool.h"

#include <utility>

#include "procedures/shared/mask_output.h"

namespace edgewise {

Tool::Tool(const Call& call, const OperationSettings& settings, std::function<Pads(Tool&)> pads)
    : call_(call),
      settings_(settings),
      pads_(std::move(pads)),
      run_(settings.required_operation()) {}

const DrawablePixels& Tool::pixels(GimpDrawable* drawable, LiveFilters filters) {
  return pixels_.try_emplace({drawable, filters}, drawable, filters).first->second;
}

const OperationRun& Tool::operation() {
  const Pads pads = pads_(*this);
  settings_.copy(call_.config, run_.node());
  run_.connect(pixels(pads.input, pads.input_filters).on_canvas(),
               pads.aux != nullptr ? pixels(pads.aux).on_canvas() : nullptr);
  return run_;
}

void Tool::paint(GimpDrawable* drawable, Shows shows, View& view) {
  if (shows != Shows::kMask) {
    operation().read(view.area, view.scale,
                     shows == Shows::kData ? babl_format("RGBA u8") : View::format(),
                     view.pixels.data());
    return;
  }
  std::vector<float> mask(view.pixels.size());
  operation().read(view.area, view.scale, babl_format("Y float"), mask.data());
  const GeglRectangle area = to_gegl(view.area);
  gegl_buffer_get(pixels(drawable).on_canvas(), &area, view.scale, View::format(),
                  view.pixels.data(), GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
  show_mask(call_, mask, view);
}

void Tool::ask(Dialog& dialog, GimpDrawable* drawable, Shows shows, const char* status,
               GtkWidget* controls, Preview::Start start) {
  const auto paint_view = [&](View& view) {
    paint(drawable, shows, view);
    return status;
  };
  const auto forget = [this] {
    run_.connect(nullptr);
    pixels_.clear();
    ++generation_;
  };
  Preview(dialog, drawable, start, {paint_view, forget}).run(controls);
}

}  // namespace edgewise
