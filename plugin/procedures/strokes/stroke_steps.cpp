// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/strokes/stroke_steps.h"

#include <cmath>

#include "image/tiling.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/strokes/strokes_argument.h"

namespace edgewise {
namespace {

// Empty tiles take no room, and are quick to read.
Pixels sheet_of(const Marks& marks, const Rect& place) {
  constexpr int kTileSide = 128;
  const Rect bounds{0, 0, place.width, place.height};
  const int factor = study_factor(bounds);
  const Babl* format = babl_format("R'G'B'A u8");
  const GeglRectangle extent = to_gegl(place);
  Owned<GeglBuffer> buffer(gegl_buffer_new(&extent, format));
  std::vector<uint8_t> bytes;
  for (const Rect& tile : split(bounds, kTileSide, kTileSide)) {
    bool is_marked = false;
    for_each_pixel(over(tile, factor), [&](int x, int y) {
      is_marked = is_marked || marks.white(x, y) + marks.black(x, y) > 0;
    });
    if (is_marked) {
      bytes.clear();
      for_each_pixel(tile, [&](int x, int y) {
        const uint8_t white = marks.white(x / factor, y / factor) > 0 ? 255 : 0;
        const uint8_t alpha = marks.black(x / factor, y / factor) > 0 ? 255 : white;
        bytes.insert(bytes.end(), {white, white, white, alpha});
      });
      const GeglRectangle area = to_gegl(tile.moved(place.x, place.y));
      gegl_buffer_set(buffer.get(), &area, 0, format, bytes.data(), GEGL_AUTO_ROWSTRIDE);
    }
  }
  return Pixels(std::move(buffer), Pixels::Reducing::kPicks);
}

}  // namespace

KeptMarks::KeptMarks(Marks placed, const Rect& place)
    : marks(std::make_shared<Marks>(std::move(placed))),
      sheet(marks->has_strokes() ? sheet_of(*marks, place) : Pixels()) {}

StrokeSteps::StrokeSteps(const Call& call, Strokes& strokes, Layers& layers,
                         const KeptMarks& kept) {
  strokes.get(layers, kept.sheet);
  sheets = strokes.paint_state()->painting.history();
  painted = strokes.paint_state()->painting.strokes();
  // A layer that the dialog has kept holds the filter's strokes itself, so they can be erased.
  GimpDrawable* layer = drawable_argument(call, kStrokesArgument);
  if (layer != nullptr &&
      (call.mode == GIMP_RUN_NONINTERACTIVE || !is_strokes_layer(GIMP_ITEM(layer)))) {
    beneath = kept.marks;
  }
}

std::string StrokeSteps::key() const {
  std::string text;
  for (const Pixels& sheet : sheets) {
    text += sheet.key();
  }
  return text + '/';
}

void StrokeSteps::renew_click(size_t step, const Pixels& photo, Marks& before) const {
  if (step == 0 || painted[step - 1].points.empty() || painted[step - 1].paint != canvas::kWhite) {
    return;
  }
  const canvas::Stroke& stroke = painted[step - 1];
  const auto is_within = [&](double x, double y, double diameters) {
    return std::hypot(x - stroke.points[0].x, y - stroke.points[0].y) <=
           diameters * stroke.diameter;
  };
  constexpr double kSlip = 0.15;  // diameters
  if (std::ranges::all_of(stroke.points,
                          [&](canvas::Point at) { return is_within(at.x, at.y, kSlip); })) {
    const Rect place = photo.place();
    const int factor = study_factor(photo.image().bounds());
    for_each_pixel(before.white.area(), [&](int x, int y) {
      if (before.white(x, y) > 0 &&
          is_within(place.x + (x + 0.5) * factor, place.y + (y + 0.5) * factor, 0.5)) {
        before.white(x, y) = 0;
      }
    });
  }
}

Marks StrokeSteps::marks_after(size_t step, const Pixels& photo,
                               const ParallelFor& parallel_for) const {
  Marks marks = texture_marks(photo, std::nullopt, sheets[step], parallel_for);
  if (beneath) {
    marks.lay_over(*beneath);
  }
  return marks;
}

}  // namespace edgewise
