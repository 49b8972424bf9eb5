// SPDX-License-Identifier: LGPL-3.0-or-later
// The part of finding.h that starts from marks.

#include <cmath>
#include <numbers>

#include "base/error.h"
#include "ops/maps/maps.h"
#include "tools/skin/finding.h"

namespace edgewise::skin {
namespace {

constexpr double kViewedFace = 144;  // pixels; single hairs of a brow still make it rough

View view_of(const StudyCopy& copy, const Rect& area, double face, float level,
             const ParallelFor& parallel_for) {
  const Rect all = copy.pixels.area();
  return {copy.pixels, all,         area, std::max(1.0, face * area.width / all.width),
          level,       parallel_for};
}

// Any complexion passes, in any light that leaves a face looking like one. With no features near,
// as on a back, it must also be less red than brick, rougher than paint and smoother than hair.
bool may_be_skin(const Complexion& complexion, bool has_color, bool has_features) {
  const Tone& tone = complexion.tone;
  const bool has_its_color = tone.red > 0.035F && tone.red + tone.yellow > 0.06F &&
                             tone.red - tone.yellow < (has_features ? 0.38F : 0.3F) &&
                             tone.yellow > -0.12F &&
                             tone.yellow < std::min(0.1F + 2.2F * tone.red, 0.58F);
  const auto [least, most] = has_features ? std::pair(0.0F, 0.06F) : std::pair(0.003F, 0.033F);
  return complexion.roughness >= least && complexion.roughness <= most &&
         (!has_color || has_its_color);
}

// One connected mark, in the pixels of the study copy.
struct Stroke {
  explicit Stroke(std::vector<Point> own)
      : pixels(std::move(own)),
        box(box_of(pixels)),
        radius(std::sqrt(static_cast<float>(pixels.size()) / std::numbers::pi_v<float>)) {}

  [[nodiscard]] bool is_click() const {
    constexpr float kLongest = 2.2F;  // radii; a hand slips a little
    return static_cast<float>(std::max(box.width, box.height)) <= kLongest * radius + 1 &&
           std::abs(box.width - box.height) <= 1 + box.width / 5;
  }

  std::vector<Point> pixels;
  Rect box;
  float radius;
};

std::vector<Stroke> strokes_of(const Map& marks) {
  std::vector<Stroke> strokes;
  labelling::for_each_blob(marks, 0,
                           [&](const std::vector<Point>& pixels) { strokes.emplace_back(pixels); });
  return strokes;
}

// Of a box of the study copy, how much is skin.
float share_of_skin(const Skin& skin, const StudyCopy& copy, const Rect& box) {
  const Rect all = copy.pixels.area();
  const Rect area = skin.mask.area();
  const Rect inside = box.within(all);
  float sum = 0;
  for_each_pixel(inside, [&](int x, int y) {
    sum += skin.mask(static_cast<int>(int64_t{x} * area.width / all.width),
                     static_cast<int>(int64_t{y} * area.height / all.height));
  });
  return sum / static_cast<float>(inside.pixels());
}

// A stroke takes what it covers. With that goes a piece that it lies on, unless the piece was
// meant.
void take_away(const Map& stroke, const Map& meant, const Map& long_strokes, Map& mask) {
  constexpr float kLiesOn = 0.3F;  // of the long strokes, or of the piece
  const auto painted = static_cast<float>(pixels_of(long_strokes).size());
  labelling::for_each_blob(mask.copy(), 0, [&](const std::vector<Point>& pixels) {
    float covered = 0;
    bool is_meant = false;
    for (const auto& [x, y] : pixels) {
      covered += long_strokes(x, y);
      is_meant = is_meant || meant(x, y) > 0;
    }
    if (!is_meant && covered > kLiesOn * std::min(painted, static_cast<float>(pixels.size()))) {
      paint(pixels, 0, mask);
    }
  });
  mask = without(mask, stroke);
}

}  // namespace

std::optional<Skin> skin_around(const StudyCopy& copy, const Map& seeds, const Face& face,
                                float level, const ParallelFor& parallel_for) {
  const Rect area = view_area(copy.pixels.area(), face.width, kViewedFace);
  const View view = view_of(copy, area, face.width, level, parallel_for);
  const Map own = marks_on(area, seeds);
  const Complexion complexion = Complexion::of(view, own);
  if (!may_be_skin(complexion, view.has_color, face.has_features)) {
    return std::nullopt;
  }
  Map region = find_region(view, own, Reach::kPerson);
  return Skin{face.width * copy.pixels.factor,
              level,
              complexion,
              Likeness(view, region, own),
              std::move(region),
              {}};
}

Skin learn(const StudyCopy& copy, const Marks& marks, const ParallelFor& parallel_for) {
  const Rect all = copy.pixels.area();
  Marks first(all);
  for (const Stroke& stroke : strokes_of(marks.white)) {
    if (!stroke.is_click()) {
      paint(stroke.pixels, 1, first.white);
    }
  }
  const Map patch = map_of(
      all,
      [&, half = quantile(
                     values_where(marks.patch, [&](int x, int y) { return marks.patch(x, y) > 0; }),
                     1) /
                 2](int x, int y) { return marks.patch(x, y) > half && marks.black(x, y) == 0; });
  if (is_blank(first.white) && is_blank(patch)) {
    first.white = marks.white.copy();
  }
  const Map seeds = map_of(all, [&](int x, int y) {
    return first.white(x, y) + patch(x, y) > 0 && copy.pixels.weight(x, y) > 0;
  });
  if (is_blank(seeds)) {
    throw Error(translatable(
        "No skin is marked. Brush over a cheek and the forehead, or select a patch of one."));
  }
  const float level = level_of(copy.pixels, seeds);
  const Face face = measure_face(copy.pixels, seeds, level, parallel_for);
  std::optional<Skin> found = skin_around(copy, seeds, face, level, parallel_for);
  if (!found || is_blank(found->mask)) {
    throw Error(
        translatable("This does not look like skin. Brush over a cheek or the forehead, clear of "
                     "the eyes and the hair."));
  }
  return corrected(copy, std::move(*found), first, marks, parallel_for);
}

Skin corrected(const StudyCopy& copy, Skin skin, const Marks& before, const Marks& now,
               const ParallelFor& parallel_for) {
  constexpr float kAroundClick = 1.0F / 12;  // of the face's width
  constexpr float kOnSkin = 0.25F;           // of that
  const Rect all = copy.pixels.area();
  const Rect area = skin.mask.area();
  const auto factor = static_cast<float>(copy.pixels.factor);
  const double face = skin.face / factor;

  const std::vector<Stroke> strokes = strokes_of(without(now.white, before.white));
  const auto is_on_a_spot = [&](const Stroke& stroke) {
    return stroke.is_click() &&
           share_of_skin(skin, copy, stroke.box.grown(static_cast<int>(kAroundClick * face))) >
               kOnSkin;
  };
  Map adding(all, 1, 0);
  for (const Stroke& stroke : strokes) {
    if (!is_on_a_spot(stroke)) {
      paint(stroke.pixels, 1, adding);
    }
  }
  if (!is_blank(adding)) {
    const View view = view_of(copy, area, face, skin.level, parallel_for);
    const Map seeds = marks_on(area, adding);
    const Map found = larger_of(find_region(view, seeds, Reach::kNearby), seeds);
    skin.mask = larger_of(
        skin.mask,
        joined_to_strokes(without(without(found, skin.mask), marks_on(area, now.black)), seeds));
  }
  // A click on a mole of a neck that was missed adds the neck first, and then heals too.
  for (const Stroke& stroke : strokes) {
    if (const Rect& box = stroke.box; is_on_a_spot(stroke)) {
      skin.clicks.push_back({factor * static_cast<float>(box.x + box.right()) / 2,
                             factor * static_cast<float>(box.y + box.bottom()) / 2,
                             factor * stroke.radius});
    }
  }

  if (const Map black = without(now.black, before.black); !is_blank(black)) {
    Map long_strokes(all, 1, 0);
    for (const Stroke& stroke : strokes_of(black)) {
      if (!stroke.is_click()) {
        paint(stroke.pixels, 1, long_strokes);
      }
    }
    // The face itself must stay, also in a shot where no stroke has marked it.
    Map meant = marks_on(area, larger_of(now.white, now.patch));
    if (is_blank(meant)) {
      meant = skin.mask.copy();
    }
    take_away(marks_on(area, black), meant, marks_on(area, long_strokes), skin.mask);
    std::erase_if(skin.clicks, [&](const Click& click) {
      return black(std::min(static_cast<int>(click.x / factor), all.width - 1),
                   std::min(static_cast<int>(click.y / factor), all.height - 1)) > 0;
    });
  }
  return skin;
}

Model model_of(const StudyCopy& copy, Skin skin, const ParallelFor& parallel_for) {
  const Overview overview(copy, overview_scale(copy.bounds), parallel_for);
  return {copy.bounds, overview.area(), recognition::take_samples(overview), std::move(skin), {}};
}

}  // namespace edgewise::skin
