// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-video-smooth smooths all frames of a clip without flicker.

#include <array>

#include "cooccurrence/smoother.h"
#include "host/messages.h"
#include "procedures/procedures.h"
#include "procedures/shared/frames.h"
#include "procedures/shared/learning.h"
#include "procedures/shared/operation_settings.h"
#include "procedures/shared/preview.h"
#include "video/guided_video.h"

namespace edgewise {
namespace {

// The co-occurrence filter is as its own dialog starts, but for these.
constexpr std::array kProperties{"iterations", "selectivity"};
constexpr OperationSettings kTextures{kCoOccurrenceOperation, kProperties};
constexpr int kRadiiAroundPreview =
    12;  // the filter and the motion between frames stay within this

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Smooth a Clip..."));
  gimp_procedure_set_documentation(
      procedure, _("Smooth all layers as the frames of a clip, without flicker"), nullptr, nullptr);
  gimp_procedure_add_choice_argument(
      procedure, "method", _("Remove"),
      _("Textures are learned from this frame, within the selection if there is one"),
      gimp_choice_new_with_values("guided", 0, _("Noise (guided filter)"), nullptr, "co-occurrence",
                                  1, _("Textures (co-occurrence filter)"), nullptr, nullptr),
      "guided", G_PARAM_READWRITE);
  gimp_procedure_add_int_argument(
      procedure, "radius", _("Radius"),
      _("The size of what is smoothed away. 0 takes 1 for noise and 7 for textures."), 0, 64, 0,
      G_PARAM_READWRITE);
  gimp_procedure_add_int_argument(procedure, "frame-radius", _("Frames"),
                                  _("How many frames before and after are mixed in"), 0, 5, 2,
                                  G_PARAM_READWRITE);
  gimp_procedure_add_double_argument(
      procedure, "smoothing", _("Smoothing"),
      _("Contrast below this is smoothed. Try twice the strength of the noise."), 0.001, 1, 0.06,
      G_PARAM_READWRITE);
  kTextures.add_to(procedure);
}

bool is_guided(const Call& call) { return text_argument(call.config, "method") == "guided"; }

int radius_of(const Call& call) {
  const int radius = argument<int>(call.config, "radius");
  const int fallback = is_guided(call) ? 1 : 7;
  return radius > 0 ? radius : fallback;
}

void smooth_textures(const Call& call, const video::Clip& clip, const Host& host) {
  const int radius = radius_of(call);
  const DrawablePixels teacher(call.drawable, LiveFilters::kIgnore);
  const cooccurrence::Model model =
      learn_model(teacher, {kTextures.default_of<int>("clusters"), radius});
  const cooccurrence::Smoother smoother(
      model,
      {radius, argument<int>(call.config, "iterations"), kTextures.default_of<double>("softness"),
       argument<double>(call.config, "selectivity")},
      clip.open(0)->format());
  for (int frame = 0; frame < clip.frames; ++frame) {
    const std::unique_ptr<const Image> image = clip.open(frame);
    smoother.run(*image, *clip.open_output(frame), image->bounds(), host.parallel_for);
    host.progress((frame + 1.0) / clip.frames);
  }
}

video::GuidedSettings guided_settings(const Call& call) {
  return {radius_of(call), argument<int>(call.config, "frame-radius"),
          argument<double>(call.config, "smoothing")};
}

// Filters the visible part of the frames that can affect the key frame.
const char* paint(const Call& call, View& view) {
  const Frames frames(call, nullptr);
  frames.check_can_change();
  const int key = frames.key_frame();
  const int lag = is_guided(call) ? guided_settings(call).frame_radius : 0;
  const int first = std::max(0, key - lag);
  const Rect place = place_on_canvas(call.drawable);
  const Rect part =
      view.scale < 1 ? place : view.area.grown(kRadiiAroundPreview * radius_of(call)).within(place);
  const GeglRectangle extent = to_gegl(part);
  const Owned<GeglBuffer> result(gegl_buffer_new(&extent, frames.format()));
  const video::Clip clip{
      std::min(static_cast<int>(frames.layers().size()), key + lag + 1) - first,
      [&](int frame) {
        const Owned<GeglBuffer> buffer(gimp_drawable_get_buffer(frames.layers()[first + frame]));
        return std::make_unique<BufferImage>(buffer.get(), part.moved(-place.x, -place.y),
                                             frames.format());
      },
      [&](int) { return std::make_unique<BufferImage>(result.get(), part, frames.format()); }};
  const Host host{.parallel_for = frames.host().parallel_for};
  if (is_guided(call)) {
    video::smooth(clip, key - first, key - first + 1, guided_settings(call), host);
  } else {
    smooth_textures(call, clip, host);
  }
  const GeglRectangle area = to_gegl(view.area);
  gegl_buffer_get(result.get(), &area, view.scale, View::format(), view.pixels.data(),
                  GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
  return _("The pixels of every frame will change.");
}

Results run(const Call& call) {
  kTextures.required_operation();
  const Frames frames(call, nullptr);
  frames.check_can_change();
  if (call.asks()) {
    Dialog dialog(call, nullptr);
    GtkWidget* noise = dialog.controls({"smoothing", "frame-radius"});
    GtkWidget* textures = dialog.controls({"iterations", "selectivity"});
    dialog.enable_if(noise, [&] { return is_guided(call); });
    dialog.enable_if(textures, [&] { return !is_guided(call); });
    Preview(dialog, call.drawable, Preview::Start::kFullSize,
            {[&](View& view) { return paint(call, view); }, [] {}})
        .run(Dialog::column(
            {dialog.controls({"method", "radius"}), noise, textures, dialog.status_line()}));
  }
  {
    const Progress progress(_("Smoothing the clip"));
    if (is_guided(call)) {
      video::smooth(frames.clip(), 0, frames.clip().frames, guided_settings(call), frames.host());
    } else {
      smooth_textures(call, frames.clip(), frames.host());
    }
  }
  frames.commit();
  return {};
}

}  // namespace

Procedure video_smooth_procedure() {
  return {"plug-in-edgewise-video-smooth", describe, run, Menu::kVideo, Takes::kAnyDrawables};
}

}  // namespace edgewise
