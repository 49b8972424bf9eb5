// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/learn.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "filters/cooccurrence/counting.h"
#include "filters/cooccurrence/labeller.h"
#include "ops/palette/palette.h"
#include "ops/palette/sampling.h"

namespace edgewise::cooccurrence {
namespace {

double total_weight(const ColorSamples& samples) {
  return std::accumulate(samples.weight.begin(), samples.weight.end(), 0.0);
}

// The selection gets half the say in the palette, however small it is. Its texture needs clusters
// of its own, and the rest of the image needs clusters to be told apart by.
void add_with_equal_weight(ColorSamples selected, ColorSamples& samples) {
  if (samples.size() > 0 && selected.size() > 0) {
    const auto factor = static_cast<float>(total_weight(samples) / total_weight(selected));
    for (float& weight : selected.weight) {
      weight *= factor;
    }
  }
  samples.append(selected);
}

bool is_empty(const Counts& counts) { return std::ranges::max(counts.shares) <= 0; }

}  // namespace

std::optional<Model> learn(const Image& image, const Selection* selection,
                           const LearnSettings& settings, const Host& host) {
  Survey whole = survey(image, image.bounds(), host.parallel_for);
  host.progress(0.4);
  std::optional<Survey> selected;
  if (selection != nullptr) {
    selected =
        survey(selection->pixels, selection->bounds.within(image.bounds()), host.parallel_for);
    add_with_equal_weight(std::move(selected->colors), whole.colors);
  }
  if (whole.colors.size() == 0) {
    return std::nullopt;
  }

  Model model;
  model.palette = choose_palette(std::move(whole.colors), settings.clusters, image.space());
  host.progress(0.6);

  const Labeller labeller(model.palette, image.space());
  model.image = count_pairs({image, whole.tiles, labeller, settings.radius}, host.parallel_for);
  host.progress(0.9);
  if (selected) {
    model.selection = count_pairs({selection->pixels, selected->tiles, labeller, settings.radius},
                                  host.parallel_for);
  }
  host.progress(1);
  if (is_empty(model.image) || (model.selection && is_empty(*model.selection))) {
    return std::nullopt;
  }
  return model;
}

}  // namespace edgewise::cooccurrence
