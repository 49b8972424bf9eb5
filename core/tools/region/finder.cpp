// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/finder.h"

#include <cmath>

#include "base/error.h"
#include "ops/maps/maps.h"
#include "ops/recognition/recognition.h"
#include "ops/resample/reduce.h"
#include "tools/region/correction.h"
#include "tools/region/presence.h"
#include "tools/region/priors.h"
#include "tools/region/recall.h"
#include "tools/region/snapping.h"

namespace edgewise::region {
namespace {

constexpr float kLargestBias = 3;     // log odds, at either end of the tolerance
constexpr float kStrokeShare = 0.1F;  // of a pixel of the overview; a thin stroke covers more

constexpr const char* kNothingVisible =
    translatable("Only transparent pixels are selected. Select a visible patch.");

// 1 under white strokes and -1 under black ones.
Map stroke_seeds(const Marks& marks, const Rect& area) {
  const Map white = averaged_onto(marks.white, area);
  const Map black = averaged_onto(marks.black, area);
  return map_of(area, [&](int x, int y) {
    const float more = white(x, y) - black(x, y);
    return std::max(white(x, y), black(x, y)) < kStrokeShare ? 0 : std::copysign(1.0F, more);
  });
}

// Solves at every step of the tolerance. A step outwards from the usual one can only add, and a
// step inwards only take away, so that the slider never goes back on itself.
Plane<Rank> rank_pixels(const CellGraph& graph, const RandomField& field, const Priors& priors,
                        const ParallelFor& parallel_for) {
  std::array<Values, 2 * kToleranceSteps + 1> chosen;
  parallel_for(chosen.size(), [&](int i) {
    chosen[i] = field.solve(
        priors, kLargestBias * static_cast<float>(i - kToleranceSteps) / kToleranceSteps);
  });
  std::vector<Rank> of_cells;
  for (int cell = 0; cell < graph.count(); ++cell) {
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
  const Plane<int32_t>& index = graph.cells.index;
  Plane<Rank> ranks(index.area());
  for_each_pixel(index.area(), [&](int x, int y) {
    ranks(x, y) = index(x, y) != Cells::kNone ? of_cells[index(x, y)] : kNever;
  });
  return ranks;
}

void apply_strokes(const Map& seeds, Plane<Rank>& ranks) {
  for_each_pixel(seeds.area(), [&](int x, int y) {
    if (seeds(x, y) != 0) {
      ranks(x, y) = seeds(x, y) > 0 ? kAdded : kTakenAway;
    }
  });
}

// The histograms of the region and of the rest. Each pixel counts by its weight.
Model statistics_of(const CueMaps& cues, const Plane<Rank>& ranks, const Map& weight) {
  Model model;
  for (size_t cue = 0; cue < model.cues.size(); ++cue) {
    Histograms counts(2, static_cast<int>(cues.bins[cue].size()));
    for_each_pixel(ranks.area(), [&](int x, int y) {
      counts[ranks(x, y) >= kUsualRank ? 0 : 1][cues.labels[cue](x, y)] += weight(x, y);
    });
    const Histograms shares = softened(counts, static_cast<Cue>(cue), cues.bins[cue]);
    model.cues[cue] = {
        cues.bins[cue], {shares[0].begin(), shares[0].end()}, {shares[1].begin(), shares[1].end()}};
  }
  return model;
}

}  // namespace

struct Finder::Photo {
  Photo(const StudyCopy& own, Overview small, PerCue<Palette> bins, const ParallelFor& parallel_for)
      : copy(own),
        overview(std::move(small)),
        cues(overview, std::move(bins), *copy.format.space, parallel_for) {}

  const CellGraph& graph(const ParallelFor& parallel_for) {
    return lazy_graph ? *lazy_graph : lazy_graph.emplace(overview, cues, parallel_for);
  }

  // On the overview. A black stroke covers the patch.
  [[nodiscard]] Map patch_of(const Marks& marks) const {
    return averaged_onto(without(product(marks.patch, copy.pixels.weight), marks.black),
                         overview.area());
  }

  const StudyCopy& copy;
  Overview overview;
  CueMaps cues;
  std::optional<CellGraph> lazy_graph;
};

Finder::Finder(const StudyCopy& copy, const ParallelFor& parallel_for) {
  if (!copy.shows_anything()) {
    throw Error(kNothingVisible);
  }
  photo_ = std::make_shared<Photo>(copy, Overview(copy, overview_scale(copy.bounds), parallel_for),
                                   PerCue<Palette>(), parallel_for);
  ranks_ = std::make_shared<Plane<Rank>>(photo_->overview.area(), 1, kNever);
}

Finder::Finder(const StudyCopy& copy, const Model& model, const ParallelFor& parallel_for) {
  const SavedRegion none;
  const SavedRegion& saved_region = model.saved_region ? *model.saved_region : none;
  const recognition::Thumbnail known{model.photo, model.overview, saved_region.samples};
  recognition::Recognition seen = recognition::recognize(copy, known, parallel_for);
  zoom_ = seen.zoom;
  is_other_photo_ = !seen.match;
  PerCue<Palette> bins;
  if (!seen.is_edited) {  // or its colours may no longer suit them
    std::ranges::transform(model.cues, bins.begin(), &Sides::bins);
  }
  photo_ = std::make_shared<Photo>(copy, std::move(seen.overview), std::move(bins), parallel_for);
  const Rect area = photo_->overview.area();
  const CueMaps& cues = photo_->cues;
  const auto ranked_by = [&](const Model& statistics) {
    const CellGraph& graph = photo_->graph(parallel_for);
    const RandomField field(graph, 1, kFittedWeights);
    return rank_pixels(graph, field, priors_from_model(graph, cues, field, statistics),
                       parallel_for);
  };
  const Map& weight = photo_->overview.lab.weight;
  if (!seen.match) {
    Plane<Rank> ranks = ranked_by(model);
    const Rank highest = highest_rank(model, statistics_of(cues, ranks, weight));
    for_each_pixel(area, [&](int x, int y) { ranks(x, y) = std::min(ranks(x, y), highest); });
    *this = with(std::move(ranks));
    return;
  }

  Recalled recalled = recall(known, saved_region.ranks, *seen.match, area);
  if (!is_blank(without(weight, recalled.is_known))) {
    const Plane<Rank> ranked = ranked_by(
        seen.is_edited ? statistics_of(cues, recalled.ranks, product(weight, recalled.is_known))
                       : model);
    for_each_pixel(area, [&](int x, int y) {
      recalled.ranks(x, y) = recalled.is_known(x, y) > 0 ? recalled.ranks(x, y) : ranked(x, y);
    });
  }
  *this = with(std::move(recalled.ranks));
}

Finder Finder::with(Plane<Rank> ranks) const {
  Finder result = *this;
  result.ranks_ = std::make_shared<Plane<Rank>>(std::move(ranks));
  return result;
}

void Finder::prepare(const ParallelFor& parallel_for) const { photo_->graph(parallel_for); }

Finder Finder::marked(const Marks& marks, float cohesion, const ParallelFor& parallel_for) const {
  const CellGraph& graph = photo_->graph(parallel_for);
  const Rect area = ranks_->area();
  Marks adding(marks.white.area());
  adding.white = marks.white.copy();
  const Map stroked = stroke_seeds(adding, area);
  Values seeds = seeds_of(graph, photo_->patch_of(marks), stroked);
  const bool takes_away = !is_blank(marks.black);
  if (std::ranges::max(seeds) <= 0.5F) {
    throw Error(takes_away
                    ? translatable("Black strokes only take away. Select a patch of the texture "
                                   "beside them, or paint white on it.")
                    : kNothingVisible);
  }
  Plane<Rank> ranks =
      rank_pixels(graph, RandomField(graph, cohesion, kFittedWeights),
                  priors_from_patch(graph, std::move(seeds), kFittedWeights), parallel_for);
  apply_strokes(stroked, ranks);
  const Finder found = with(std::move(ranks));
  return takes_away ? found.corrected(adding, marks, cohesion, parallel_for) : found;
}

Finder Finder::corrected(const Marks& before, const Marks& now, float cohesion,
                         const ParallelFor& parallel_for) const {
  const CellGraph& graph = photo_->graph(parallel_for);
  const Rect area = ranks_->area();
  const Map earlier = stroke_seeds(before, area);
  const Map stroked = stroke_seeds(now, area);
  const Values seeds = seeds_of(graph, photo_->patch_of(now), stroked);
  Plane<Rank> ranks = ranks_->copy();
  if (std::ranges::max(seeds) > 0.5F) {
    const Plane<Rank> proposed =
        rank_pixels(graph, RandomField(graph, cohesion, kFittedWeights),
                    priors_from_patch(graph, seeds, kFittedWeights), parallel_for);
    for (const int sign : {1, -1}) {
      const Map fresh = map_of(area, [&](int x, int y) {
        return static_cast<float>(sign) * (stroked(x, y) - earlier(x, y)) > 0;
      });
      if (!is_blank(fresh)) {
        amend(graph, seeds, proposed, fresh, sign, ranks);
      }
    }
  }
  apply_strokes(stroked, ranks);
  return with(std::move(ranks));
}

const StudyCopy& Finder::copy() const { return photo_->copy; }

bool Finder::is_empty(double tolerance) const { return is_blank(region(tolerance)); }

Finder Finder::excluding(const Map& excluded) const {
  Plane<Rank> ranks = ranks_->copy();
  for_each_pixel(ranks.area(), [&](int x, int y) {
    ranks(x, y) = excluded(x, y) > 0 && ranks(x, y) != kAdded ? kTakenAway : ranks(x, y);
  });
  return with(std::move(ranks));
}

Map Finder::region(double tolerance) const {
  return map_of(ranks_->area(), [&, least = least_rank(tolerance)](int x, int y) {
    return (*ranks_)(x, y) >= least;
  });
}

Map Finder::added() const {
  return map_of(ranks_->area(), [&](int x, int y) { return (*ranks_)(x, y) == kAdded; });
}

Outline Finder::outline(const Image& image, const StudyCopy& copy, double tolerance,
                        const ParallelFor& parallel_for) const {
  const Plane<Rank>& ranks = *ranks_;
  const Map seeds = map_of(ranks.area(), [&](int x, int y) {
    return static_cast<int>(ranks(x, y) == kAdded) - static_cast<int>(ranks(x, y) == kTakenAway);
  });
  return {image, copy,
          snap_outline(region(tolerance), seeds, photo_->overview, photo_->cues, parallel_for),
          seeds, parallel_for};
}

Model Finder::model() const {
  const Overview& overview = photo_->overview;
  Model model = statistics_of(photo_->cues, *ranks_, overview.lab.weight);
  if (std::ranges::max(model.cues[kColorCue].inside) == 0) {
    throw Error(translatable(
        "This model's texture is not in the layer. Raise the tolerance, or paint white on it."));
  }
  model.photo = photo_->copy.bounds;
  model.overview = overview.area();
  SavedRegion& saved_region =
      model.saved_region.emplace(SavedRegion{recognition::take_samples(overview), {}});
  for_each_pixel(model.overview,
                 [&](int x, int y) { saved_region.ranks.push_back((*ranks_)(x, y)); });
  return model;
}

}  // namespace edgewise::region
