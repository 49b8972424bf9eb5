// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/strokes/strokes.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "host/formats.h"
#include "host/gegl_host.h"
#include "host/messages.h"
#include "image/tiling.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/strokes/last_strokes.h"
#include "procedures/strokes/strokes_argument.h"
#include "tools/scribble/stroke_reading.h"

namespace edgewise {
namespace {

// Of the layer's longer side. The first is wide enough to show a texture, and fits on an arm.
constexpr double kFirstBrush = 0.025;
constexpr double kLargestBrush = 0.25;
constexpr canvas::Paint kFirstColor{0.15F, 0.4F, 0.8F, 1};

canvas::PaintState new_paint_state(GimpDrawable* photo, StrokeMeaning marks) {
  const Rect place = place_on_canvas(photo);
  const Babl* space =
      babl_format_get_space(in_color(working_format(gimp_drawable_get_format(photo))));
  const double side = std::max(place.width, place.height);
  return {
      canvas::Painting(
          place, babl_format_with_space(
                     "R'G'B'A u8", marks == StrokeMeaning::kColors ? space : babl_space("sRGB"))),
      {.marks = marks,
       .color = kFirstColor,
       .diameter = std::ceil(kFirstBrush * side),
       .largest_diameter = std::ceil(kLargestBrush * side)}};
}

}  // namespace

Strokes::Strokes(const Call& call, StrokeMeaning marks)
    : call_(call), paint_state_(new_paint_state(call.drawable, marks)) {
  if (call.mode == GIMP_RUN_WITH_LAST_VALS) {
    for (const canvas::Stroke& stroke : recall_strokes(call)) {
      paint_state_.painting.add(stroke);
    }
  }
}

Pixels Strokes::get(Layers& layers, const Pixels& earlier) {
  GimpDrawable* layer = drawable_argument(call_, kStrokesArgument);
  if (layer != nullptr && call_.asks() && gimp_item_is_valid(GIMP_ITEM(layer)) == 0) {
    g_object_set(call_.config, kStrokesArgument, nullptr, nullptr);
    layer = nullptr;
  }
  Pixels ground = layer != nullptr ? layers.strokes(layer) : earlier;
  if (layer != nullptr && !layers.is_complete()) {
    return ground;
  }
  paint_state_.painting.set_ground(ground);
  return paint_state_.painting.pixels();
}

Pixels Strokes::required(Layers& layers, const char* hint) {
  Pixels pixels = get(layers);
  if (!pixels) {
    throw Error(
        call_.asks()
            ? hint
            : translatable("It needs a layer with strokes. Make a transparent layer above the "
                           "photo, and paint on that."));
  }
  return pixels;
}

GtkWidget* Strokes::keep_control(Dialog& dialog) const {
  GimpDrawable* layer = drawable_argument(call_, kStrokesArgument);
  if (layer != nullptr && is_strokes_layer(GIMP_ITEM(layer))) {
    g_object_set(call_.config, "keep-strokes", TRUE, nullptr);
  }
  return dialog.control("keep-strokes");
}

GtkWidget* Strokes::layer_control(Dialog& dialog) {
  return dialog.drawable_chooser(kStrokesArgument);
}

Results Strokes::deliver_with(const std::function<Results()>& deliver) {
  const bool keeps = call_.asks() && are_painted() &&
                     argument<gboolean>(call_.config, "keep-strokes") != 0 &&
                     gimp_image_get_base_type(call_.image) != GIMP_INDEXED;
  if (call_.asks()) {
    remember_strokes(call_,
                     keeps ? std::vector<canvas::Stroke>() : paint_state_.painting.strokes());
  }
  remember_drawable(call_, kStrokesArgument);
  if (!keeps) {
    return deliver();
  }
  const UndoGroup undo(call_.image);
  Results results = deliver();
  keep_as_layer(call_, paint_state_.painting.pixels());
  return results;
}

Pad painted_over(const Pixels& mask, const Pixels& photo, const Pixels& strokes, float white,
                 std::optional<float> black) {
  if (!strokes) {
    return mask;
  }
  const auto paint = [=](int factor) {
    const Pixels plain = mask.reduced(factor);
    Owned<GeglBuffer> buffer(gegl_buffer_dup(plain.buffer()));
    BufferImage result(buffer.get(), plain.place(), data_format());
    const ParallelFor parallel_for = gegl_host(data_format()).parallel_for;
    const BufferImage below = photo.reduced(factor).over(plain.place());
    const BufferImage painted = strokes.reduced(factor).over(plain.place());
    const scribble::StrokeReading reading(below, painted, scribble::StrokeKind::kWhiteAndBlack,
                                          parallel_for);
    const std::unique_ptr<const Image> marks = reading.solid(below, painted);
    const int side = kSmallBlockWidth;
    for_each_tile(marks->bounds(), side, side, parallel_for, [&](const Rect& tile) {
      if (marks->is_blank(tile)) {
        return;
      }
      const Labels labels = scribble::read_marks(*marks, tile);
      Plane<float> values;
      result.read(tile, values);
      for_each_pixel(tile, [&](int x, int y) {
        float& value = values.at(x, y)[0];
        value = labels(x, y) == scribble::kObject ? white : value;
        value = labels(x, y) == scribble::kBackground ? black.value_or(value) : value;
      });
      result.write(values);
    });
    return Pixels(std::move(buffer));
  };
  return {mask.key() + photo.key() + strokes.key(), paint};
}

}  // namespace edgewise
