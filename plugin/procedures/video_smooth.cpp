// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-video-smooth smooths all frames of a clip without flicker.

#include <array>
#include <memory>
#include <vector>

#include "filters/cooccurrence/smoother.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "procedures/dialog/automatic_slider.h"
#include "procedures/learning/co_occurrence_model.h"
#include "procedures/operation/operation_settings.h"
#include "procedures/preview/tool.h"
#include "procedures/procedures.h"
#include "procedures/video/frames.h"
#include "tools/video/guided_video.h"

namespace edgewise {
namespace {

// The co-occurrence filter is as its own dialog starts, but for these.
constexpr std::array kProperties{"iterations", "selectivity"};
constexpr OperationSettings kTextures{kCoOccurrenceOperation, kProperties};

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

// The arguments as plain data, for any thread.
struct Smoothing {
  Smoothing(const Call& call, Layers& layers)
      : guided{radius_of(call), argument<int>(call.config, "frame-radius"),
               argument<double>(call.config, "smoothing")},
        textures{guided.radius, argument<int>(call.config, "iterations"),
                 kTextures.default_of<double>("softness"),
                 argument<double>(call.config, "selectivity"),
                 cooccurrence::suits_grid(place_on_canvas(call.drawable),
                                          kTextures.default_of<int>("clusters"))},
        learning{kTextures.default_of<int>("clusters"), guided.radius} {
    if (!is_guided(call)) {
      training = layers.pixels(call.drawable, LiveFilters::kIgnore);
      patch = layers.selected_part(call.drawable);
    }
  }

  [[nodiscard]] std::string key() const {
    std::string text = training.key() + (patch ? patch->key() : "");
    for (const double number : {1.0 * guided.radius, 1.0 * guided.frame_radius, guided.smoothing,
                                1.0 * textures.iterations, 1.0 * textures.selectivity}) {
      text += std::to_string(number) + ' ';
    }
    return text;
  }

  // Writes the frames from `first` to `end` - 1.
  void run(const video::Clip& clip, int first, int end, const Host& host,
           const StopFlag* stop) const {
    if (!training) {
      video::smooth(clip, first, end, guided, host);
      return;
    }
    const cooccurrence::Model model = learn_model(training, patch, learning, stop);
    const cooccurrence::Smoother smoother(model, textures, clip.open(0)->format());
    for (int frame = first; frame < end; ++frame) {
      const std::unique_ptr<const Image> image = clip.open(frame);
      smoother.run(*image, *clip.open_output(frame), image->bounds(), host.parallel_for);
      host.progress((frame + 1.0) / clip.frames);
    }
  }

  video::GuidedSettings guided;
  cooccurrence::Settings textures;
  cooccurrence::LearnSettings learning;
  Pixels training;  // none for the guided filter
  std::optional<SelectedPart> patch;
};

// The selected frame is filtered whole, because motion that is found in a part could differ.
Plan plan_preview(const Call& call, Layers& layers) {
  const Frames frames(call, nullptr);
  frames.check_can_change();
  const Smoothing smoothing(call, layers);
  const int lag = is_guided(call) ? smoothing.guided.frame_radius : 0;
  const int first = std::max(0, frames.key_frame() - lag);
  const int middle = frames.key_frame() - first;
  std::vector<Pixels> near;
  std::string key = smoothing.key();
  for (int frame = first; frame <= first + middle + lag && frame < std::ssize(frames.layers());
       ++frame) {
    key += near.emplace_back(layers.pixels(frames.layers()[frame], LiveFilters::kIgnore)).key();
  }
  const auto start = [=, format = frames.format()](int /*factor*/, const StopFlag* stop) {
    const Rect place = near[middle].place();
    const auto result = std::make_shared<Pixels>();
    return Renderer{
        place, format, [=](const Rect& area, const Babl* wanted, void* pixels) {
          if (!*result) {
            const GeglRectangle extent = to_gegl(place);
            Owned<GeglBuffer> buffer(gegl_buffer_new(&extent, format));
            const video::Clip clip{
                static_cast<int>(near.size()),
                [&](int frame) {
                  return std::make_unique<BufferImage>(near[frame].buffer(), near[frame].place(),
                                                       format);
                },
                [&](int) { return std::make_unique<BufferImage>(buffer.get(), place, format); }};
            smoothing.run(clip, middle, middle + 1, gegl_host(format, stop), stop);
            *result = Pixels(std::move(buffer));
          }
          renderer_of(*result).read(area, wanted, pixels);
        }};
  };
  return {.key = key,
          .photo = near[middle],
          .is_delivered = false,
          .draft_megapixels = 0,
          .start = start};
}

Results smooth(const Call& call) {
  Frames(call, nullptr).check_can_change();
  Tool tool([&](Layers& layers) { return plan_preview(call, layers); });
  if (call.asks()) {
    Dialog dialog(call, nullptr);
    GtkWidget* radius = dialog.control("radius");
    show_zero_as_automatic(radius);
    GtkWidget* noise = dialog.controls({"smoothing", "frame-radius"});
    GtkWidget* textures = dialog.controls({"iterations", "selectivity"});
    dialog.enable_if(noise, [&] { return is_guided(call); });
    dialog.enable_if(textures, [&] { return !is_guided(call); });
    tool.ask(dialog,
             {.drawable = call.drawable,
              .hint = _("Judge the settings on this frame. OK changes every frame."),
              .controls = Dialog::column({dialog.control("method"), radius, noise, textures}),
              .start = DialogSpec::Start::kFullSize});
  }
  const Frames frames(call, nullptr);
  {
    const Progress progress(_("Smoothing the clip"));
    Smoothing(call, tool.layers())
        .run(frames.clip(), 0, frames.clip().frames, frames.host(), nullptr);
  }
  frames.commit();
  return {};
}

Results run(const Call& call) { return with_whole_frames(call, smooth); }

}  // namespace

Procedure video_smooth_procedure() {
  return {"plug-in-edgewise-video-smooth", describe, run, Menu::kDepthAndVideo,
          Takes::kAnyDrawables};
}

}  // namespace edgewise
