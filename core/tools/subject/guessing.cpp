// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/guessing.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "filters/cooccurrence/counting.h"
#include "filters/cooccurrence/learn.h"
#include "filters/guided/map_filter.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"
#include "tools/scribble/spreading.h"

namespace edgewise::subject {
namespace {

using cooccurrence::Model;
using labelling::Point;
using scribble::kBackground;
using scribble::kObject;
using scribble::kUnmarked;
using scribble::Pyramid;

// Pairs are counted on the coarsest raster, so a model fits the scene at any size.
constexpr cooccurrence::LearnSettings kLearning{48, 3};
// A selection that is deeper than this part of the longer side is an outline, and no scribble.
constexpr float kDepthOfOutline = 0.05F;
// A rough outline is off by up to these parts of its depth, inwards and outwards.
constexpr float kSlackInside = 0.3F;
constexpr float kSlackOutside = 0.1F;
// Factors on the odds for the subject. Even at its old place, a tie goes to the background.
constexpr float kOddsAtPlace = 0.7F;
constexpr float kOddsElsewhere = 0.15F;
constexpr float kUsualMove = 0.1F;  // of the layer's size, from one shot to another
// The guided filter that closes the holes in the weights: pixels, and a contrast from 0 to 1.
constexpr int kWeightRadius = 3;
constexpr float kWeightSmoothing = 0.05F;
// Parts of the largest piece. Holes get less, because a gap between an arm and a body is real.
constexpr float kLeastIsland = 0.3F;
constexpr float kLeastHole = 0.05F;
// Pixels along the rough outline that are decided again. The weights miss more than they add.
constexpr int kUnknownInside = 2;
constexpr int kUnknownOutside = 3;

// A rough outline takes in some background, and misses some of the subject, so only its middle and
// what lies well outside are sure. A scribble says nothing of the background.
Labels marks_from_selection(const Labels& selected, int side) {
  const Map inside = labelling::distance_from(where_is(selected, kBackground));
  const Map outside = labelling::distance_from(where_is(selected, kObject));
  const float depth = quantile(values_of(inside), 1);
  const bool is_deep = depth > kDepthOfOutline * static_cast<float>(side);
  return labels_of(selected.area(), [&](int x, int y) {
    if (inside(x, y) > (is_deep ? kSlackInside * depth : 0)) {
      return kObject;
    }
    return is_deep && outside(x, y) > kSlackOutside * depth ? kBackground : kUnmarked;
  });
}

cooccurrence::Place place_of(const Map& subject) {
  Rect box;
  for_each_pixel(subject.area(),
                 [&](int x, int y) { box = subject(x, y) > 0 ? box.joined({x, y, 1, 1}) : box; });
  const auto width = static_cast<float>(subject.area().width);
  const auto height = static_cast<float>(subject.area().height);
  return {static_cast<float>(box.x) / width, static_cast<float>(box.y) / height,
          static_cast<float>(box.right()) / width, static_cast<float>(box.bottom()) / height};
}

// Far from where the subject was, it takes stronger evidence.
float prior(const cooccurrence::Place& place, const Rect& area, int x, int y) {
  const float across = (static_cast<float>(x) + 0.5F) / static_cast<float>(area.width);
  const float down = (static_cast<float>(y) + 0.5F) / static_cast<float>(area.height);
  const float outside =
      std::max({place[0] - across, place[1] - down, across - place[2], down - place[3]});
  return kOddsAtPlace * std::lerp(1.0F, kOddsElsewhere, smooth_step(outside, 0, kUsualMove));
}

// α / (α + β) of equation 18. With M there, the rarer a pair is in the subject the more it would
// count for it. So this takes the joint probabilities C.
Map subject_weights(const Raster& photo, const ColorSpace& space, const Model& model,
                    const ParallelFor& parallel_for) {
  const cooccurrence::Guide clusters =
      scribble::find_clusters(photo, cooccurrence::Labeller(model.palette, space, 1), parallel_for);
  const cooccurrence::Matrix& subject = (model.selection ? *model.selection : model.image).pairs;
  const cooccurrence::Matrix& background =
      (model.background ? *model.background : model.image).pairs;
  const Map weights = map_of(photo.area(), [&](int x, int y) {
    double alpha = 0;
    double beta = 1e-9;  // what is foreign to both is background
    const int own = clusters.labels(x, y);
    for_each_pixel(Rect{x, y, 1, 1}.grown(2).within(photo.area()), [&](int i, int j) {
      const float weight = clusters.weight(x, y) * clusters.weight(i, j);
      alpha += weight * subject(own, clusters.labels(i, j));
      beta += weight * background(own, clusters.labels(i, j));
    });
    alpha *= model.place ? prior(*model.place, photo.area(), x, y) : 1;
    return alpha / (alpha + beta);
  });
  return guided::MapFilter(photo, kWeightRadius, kWeightSmoothing, parallel_for)(weights);
}

// The same colours turn up here and there in the background, and the other way round. So small
// islands go, and small holes are filled.
Labels without_specks(const Map& weights) {
  Labels labels = labels_of(
      weights.area(), [&](int x, int y) { return weights(x, y) > 0.5F ? kObject : kBackground; });
  // A subject is where the evidence is both strong and wide.
  const auto mass = [&](const std::vector<Point>& pixels) {
    float sum = 0;
    for (const auto& [x, y] : pixels) {
      sum += std::abs(weights(x, y) - 0.5F);
    }
    return sum;
  };
  float largest = 0;
  labelling::for_each_region(labels, [&](const std::vector<Point>& pixels, Label label) {
    largest = std::max(largest, label == kObject ? mass(pixels) : 0);
  });
  for (const Label kind : {kObject, kBackground}) {
    labelling::for_each_region(labels.copy(), [&](const std::vector<Point>& pixels, Label label) {
      if (label == kind && mass(pixels) < (kind == kObject ? kLeastIsland : kLeastHole) * largest) {
        for (const auto& [x, y] : pixels) {
          labels(x, y) = kind == kObject ? kBackground : kObject;
        }
      }
    });
  }
  return labels;
}

}  // namespace

Model learn_statistics(const Image& photo, const Image& selection,
                       const ParallelFor& parallel_for) {
  const Pyramid pyramid(photo, parallel_for);
  const Raster& small = pyramid.levels.back();
  const Labels selected = scribble::read_mask_seeds(selection, small.factor, parallel_for).labels;
  const scribble::Seeds seeds{
      pyramid.to_finest(marks_from_selection(selected, small.longer_side()))};
  const Labels labels = pyramid.to_coarsest(spread(pyramid, seeds, true, parallel_for));
  const Map subject = where_is(labels, kObject);
  const Map rest = where_is(labels, kBackground);

  const RasterView subject_pixels(small, photo.format(), &subject);
  const cooccurrence::Selection chosen{subject_pixels, small.area()};
  std::optional<Model> model = cooccurrence::learn(RasterView(small, photo.format()), &chosen,
                                                   kLearning, {.parallel_for = parallel_for});
  if (!model) {
    throw Error(translatable("Only transparent pixels are selected. Select a visible patch."));
  }
  model->background = cooccurrence::count_pairs(
      {RasterView(small, photo.format(), &rest), Tiles(small.area()),
       cooccurrence::Labeller(model->palette, photo.space()), kLearning.radius},
      parallel_for);
  if (std::ranges::max(model->background->shares) <= 0) {
    throw Error(translatable("The selection leaves no background. Select only the subject."));
  }
  model->place = place_of(subject);
  return *model;
}

bool is_outline(const Image& selection, const ParallelFor& parallel_for) {
  constexpr int64_t kEnoughPixels = 50'000;
  const Labels selected =
      scribble::read_mask_seeds(selection, reduction_for(selection.bounds(), kEnoughPixels),
                                parallel_for)
          .labels;
  return quantile(values_of(labelling::distance_from(where_is(selected, kBackground))), 1) >
         kDepthOfOutline *
             static_cast<float>(std::max(selected.area().width, selected.area().height));
}

scribble::Cutout find_by_statistics(const Image& photo, const Model& model,
                                    const ParallelFor& parallel_for) {
  Pyramid pyramid(photo, parallel_for);
  const Raster& small = pyramid.levels.back();
  const Labels rough = without_specks(subject_weights(small, photo.space(), model, parallel_for));
  const Map mask = where_is(rough, kObject);
  const Map inner = eroded(mask, kUnknownInside);
  const Map outer = dilated(mask, kUnknownOutside);
  const Labels marks = labels_of(small.area(), [&](int x, int y) {
    return inner(x, y) == outer(x, y) ? rough(x, y) : kUnmarked;
  });
  const bool is_thick = has_label(marks, kObject);
  const Labels labels =
      spread(pyramid, {pyramid.to_finest(is_thick ? marks : rough)}, true, parallel_for);
  return {std::move(pyramid.levels[0]), labels, parallel_for};
}

}  // namespace edgewise::subject
