// SPDX-License-Identifier: LGPL-3.0-or-later
#include "region/finder.h"

#include <cmath>

#include "error.h"
#include "image/maps.h"
#include "image/tiling.h"
#include "region/briefs.h"
#include "region/recognition.h"
#include "region/snapping.h"

namespace edgewise::region {
namespace {

constexpr float kMostLeniency = 3;      // log odds, at either end of the tolerance
constexpr float kStrokeShare = 0.1F;    // of a pixel of the overview; a thin stroke covers more
constexpr float kStrokeInCell = 0.05F;  // of a cell; a stroke that only grazes it covers less

// 1 under white strokes and -1 under black ones.
Map stroke_pins(const Marks& marks, const Rect& area) {
  const Map white = averaged_onto(marks.white, area);
  const Map black = averaged_onto(marks.black, area);
  return map_of(area, [&](int x, int y) {
    const float more = white(x, y) - black(x, y);
    return std::max(white(x, y), black(x, y)) < kStrokeShare ? 0 : std::copysign(1.0F, more);
  });
}

Values pins_of(const Scene& scene, const Marks& marks, const Map& visible) {
  const Cells& cells = scene.cells;
  const Rect area = cells.index.area();
  Values pins =
      without_strays(scene, cells.means_of(averaged_onto(product(marks.patch, visible), area)));
  // A faint or tiny patch still marks something.
  const float most = std::max(std::ranges::max(pins), std::numeric_limits<float>::min());
  const Values strokes = cells.means_of(stroke_pins(marks, area));
  float weakest = kStrokeInCell;
  if (const float whitest = std::ranges::max(strokes); whitest > 0) {
    weakest = std::min(weakest, whitest);
  }
  std::ranges::transform(pins, strokes, pins.begin(), [&](float patch, float stroke) {
    return std::abs(stroke) >= weakest ? std::copysign(1.0F, stroke) : patch / most;
  });
  return pins;
}

// Judges at every step of the tolerance. A step outwards from the usual one can only add, and a
// step inwards only take away, so that the slider never goes back on itself.
Plane<Rank> rank_pixels(const Scene& scene, const Jury& jury, const Brief& brief,
                        const ParallelFor& parallel_for) {
  std::array<Values, 2 * kToleranceSteps + 1> chosen;
  parallel_for(chosen.size(), [&](int i) {
    chosen[i] = jury.decide(
        brief, kMostLeniency * static_cast<float>(i - kToleranceSteps) / kToleranceSteps);
  });
  std::vector<Rank> of_cells;
  for (int cell = 0; cell < scene.count(); ++cell) {
    const auto is_in = [&](int rank) { return chosen[kAlways - rank][cell] > 0.5F; };
    Rank rank = kUsualRank;
    if (is_in(rank)) {
      while (rank < kAlways && is_in(rank + 1)) {
        ++rank;
      }
    } else {
      while (rank > kNever && !is_in(rank)) {
        --rank;
      }
    }
    of_cells.push_back(rank);
  }
  const Plane<int32_t>& index = scene.cells.index;
  Plane<Rank> ranks(index.area());
  for_each_pixel(index.area(), [&](int x, int y) {
    ranks(x, y) = index(x, y) != Cells::kNone ? of_cells[index(x, y)] : kNever;
  });
  return ranks;
}

}  // namespace

Map read_patch(const Image& mask, const Rect& within, const ParallelFor& parallel_for) {
  const int factor = study_factor(mask.bounds());
  Map patch(reduced(mask.bounds(), factor), 1, 0);
  const int side = divide_up(kSmallBlockWidth, factor);
  for_each_tile(over(within, factor), side, side, parallel_for, [&](const Rect& cells) {
    const Raster pixels = read_area(mask, under(cells, factor).within(mask.bounds()));
    const Map shares = averaged_onto(map_of(pixels.area(),
                                            [&](int x, int y) {
                                              return std::clamp(pixels.color[0](x, y), 0.0F, 1.0F) *
                                                     pixels.weight(x, y);
                                            }),
                                     cells);
    for_each_pixel(cells, [&](int x, int y) { patch(x, y) = shares(x, y); });
  });
  return patch;
}

Finder::Finder(const StudyCopy& copy, const Marks& marks, float cohesion,
               const ParallelFor& parallel_for)
    : copy_(copy), parallel_for_(parallel_for) {
  const char* const nothing_visible =
      translatable("Only transparent pixels are selected. Select a visible patch.");
  if (!copy.shows_anything()) {
    throw Error(nothing_visible);
  }
  overview_ = Overview(copy, natural_scale(copy.bounds), parallel_for);
  looks_ = Looks(overview_, {}, *copy.format.space, parallel_for);
  const Scene scene(overview_, looks_, parallel_for);
  Values pins = pins_of(scene, marks, copy.pixels.weight);
  if (std::ranges::max(pins) <= 0.5F) {
    throw Error(std::ranges::min(pins) < 0
                    ? translatable("Black strokes only take away. Select a patch of the texture "
                                   "beside them, or paint white on it.")
                    : nothing_visible);
  }
  ranks_ = rank_pixels(scene, Jury(scene, cohesion), brief_from_patch(scene, std::move(pins)),
                       parallel_for);
  apply_strokes(marks);
}

Finder::Finder(const StudyCopy& copy, const Model& model, const Marks* corrections,
               const ParallelFor& parallel_for)
    : copy_(copy), parallel_for_(parallel_for) {
  std::optional<Recognition> known;
  for (const double zoom : zooms_to_try(copy.bounds, model.photo)) {
    Overview overview(copy, scale_for(copy.bounds, model, zoom), parallel_for);
    std::optional<Recognition> found = model.keepsake ? recognize(model, *model.keepsake, overview,
                                                                  copy.bounds, zoom, parallel_for)
                                                      : std::nullopt;
    if (overview_.area().empty() ||
        (found && (!known || found->pose.misfit < known->pose.misfit))) {
      zoom_ = zoom;
      overview_ = std::move(overview);
      known = std::move(found);
    }
  }
  PerCue<cooccurrence::Palette> bins;
  std::ranges::transform(model.cues, bins.begin(), &Sides::bins);
  looks_ = Looks(overview_, std::move(bins), *copy.format.space, parallel_for);
  if (known && corrections == nullptr && mean_of(values_of(known->changed)) == 0) {
    ranks_ = std::move(known->ranks);
    return;
  }

  const Scene scene(overview_, looks_, parallel_for);
  const Jury jury(scene, 1);
  ranks_ = rank_pixels(scene, jury, brief_from_model(scene, looks_, jury, model), parallel_for);
  if (known) {
    for_each_pixel(ranks_.area(), [&](int x, int y) {
      ranks_(x, y) = known->changed(x, y) > 0 ? ranks_(x, y) : known->ranks(x, y);
    });
  }
  if (corrections != nullptr) {
    const Brief brief = brief_from_region(scene.cells.means_of(region(0.5)),
                                          pins_of(scene, *corrections, copy.pixels.weight));
    const Plane<Rank> before = std::exchange(ranks_, rank_pixels(scene, jury, brief, parallel_for));
    for_each_pixel(ranks_.area(), [&](int x, int y) {
      const bool was_stroked = before(x, y) == kAdded || before(x, y) == kTakenAway;
      ranks_(x, y) = was_stroked ? before(x, y) : ranks_(x, y);
    });
    apply_strokes(*corrections);
  }
}

void Finder::apply_strokes(const Marks& marks) {
  const Map pins = stroke_pins(marks, ranks_.area());
  for_each_pixel(pins.area(), [&](int x, int y) {
    if (pins(x, y) != 0) {
      ranks_(x, y) = pins(x, y) > 0 ? kAdded : kTakenAway;
    }
  });
}

Map Finder::region(double tolerance) const {
  return map_of(ranks_.area(),
                [&, least = least_rank(tolerance)](int x, int y) { return ranks_(x, y) >= least; });
}

Map Finder::added() const {
  return map_of(ranks_.area(), [&](int x, int y) { return ranks_(x, y) == kAdded; });
}

Outline Finder::outline(const Image& image, double tolerance) const {
  const Map pins = map_of(ranks_.area(), [&](int x, int y) {
    return static_cast<int>(ranks_(x, y) == kAdded) - static_cast<int>(ranks_(x, y) == kTakenAway);
  });
  return {image, copy_, snap_outline(region(tolerance), pins, overview_, looks_, parallel_for_),
          pins, parallel_for_};
}

Model Finder::model() const {
  const Rect area = overview_.area();
  Keepsake keepsake{take_samples(overview_), {}};
  for_each_pixel(area, [&](int x, int y) { keepsake.ranks.push_back(ranks_(x, y)); });
  Model model{.photo = copy_.bounds, .overview = area, .cues = {}, .keepsake = std::move(keepsake)};
  for (size_t cue = 0; cue < model.cues.size(); ++cue) {
    Histograms counts(2, static_cast<int>(looks_.bins[cue].size()));
    for_each_pixel(area, [&](int x, int y) {
      counts[ranks_(x, y) >= kUsualRank ? 0 : 1][looks_.labels[cue](x, y)] +=
          overview_.lab.weight(x, y);
    });
    const Histograms shares = softened(counts, static_cast<Cue>(cue), looks_.bins[cue]);
    model.cues[cue] = {looks_.bins[cue],
                       {shares[0].begin(), shares[0].end()},
                       {shares[1].begin(), shares[1].end()}};
  }
  if (std::ranges::max(model.cues[kColor].inside) == 0) {
    throw Error(translatable(
        "This model's texture is not in the layer. Paint white on it, or select a patch."));
  }
  return model;
}

}  // namespace edgewise::region
