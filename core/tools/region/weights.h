// SPDX-License-Identifier: LGPL-3.0-or-later
// The numbers of the region finder that were fitted together. `./dev fit` reads and writes this
// file, and takes every member for a positive float.
#pragma once

namespace edgewise::region {

struct Weights {
  // Geodesic distance: the cost of a step, for each unit of a Border's measure.
  float step_color = 0.22F;
  float step_tint = 0.3F;
  float step_grain = 0.72F;
  float step_shape = 0.14F;
  float step_edge = 0.03F;
  float least_step = 0.002F;  // so that distance counts a little, even in one texture

  // Region merging: the cost of a boundary, likewise.
  float boundary_pair_rarity = 0.074F;
  float boundary_edge = 0.12F;
  float boundary_color = 0.33F;
  float boundary_grain = 0.25F;
  float boundary_direction = 1.7F;

  // And for each unit of the gap between the two regions as wholes.
  float merge_color = 0.13F;
  float merge_tint = 0.046F;
  float merge_grain = 0.099F;
  float merge_shape = 0.18F;
  float merge_size_power = 0.18F;  // a small region's statistics are noisy, so it merges sooner

  // A separate piece is reached by a jump, at these multiples of how unlike the patch it is.
  float path_jump = 15;
  float merging_jump = 6.8F;
  float farthest_path = 7.5F;  // beyond it, all is equally far

  // A cell's distance from the patch, for each unit of these measures.
  float distance_color = 0.079F;
  float distance_grain = 0.18F;
  float distance_shape = 0.19F;
  float distance_direction = 0.24F;
  float distance_crossing = 1.9F;  // for a pattern that runs wholly across the patch's
  float crossing_power = 5;        // so that a pattern may bend
  float distance_path = 1.1F;
  float distance_merging = 1.2F;

  // A varied patch has costly boundaries within its own texture. Merging costs are scaled by this
  // power of a usual patch's spread over its own.
  float spread_power = 0.35F;

  // The first guess takes this share of the distance that splits the photo best. If the photo is
  // all one texture, that split runs through it. So it also takes all within a margin of the
  // patch's own.
  float guess_share = 0.57F;
  float guess_margin = 0.19F;

  // The prior, in log odds.
  float prior_bias = 2;  // for a cell at no distance
  float prior_distance = 0.76F;
  float prior_path = 0.41F;
  float prior_merging = 1.6F;

  // The unary term: the weight of each cue's log odds. They overlap, so none counts in full.
  float unary_color = 0.83F;
  float unary_tint = 0.096F;
  float unary_grain = 0.15F;
  float unary_shape = 0.22F;
  float unary_direction = 0.088F;
  float unary_lookalikes = 1.3F;   // log odds, if they all agree
  float rare_share = 0.0037F;      // a bin with a lower share is simply rare
  float patch_histogram = 0.077F;  // the patch's own histograms, against 1 for the guess's

  // The pairwise term, against 1 for the unary. Each unit of a Border's measure lowers it by e to
  // these powers.
  float pairwise = 7.2F;
  float decay_pair_rarity = 3.5F;
  float decay_edge = 0.31F;
  float decay_color = 0.78F;
  float decay_grain = 0.77F;
  float decay_wide_grain = 0.95F;
  float decay_shape = 0.95F;
  float decay_direction = 2.6F;

  // The last round scales it by this, so that an eye can part from a face.
  float last_round_pairwise = 0.49F;

  float seed = 23;             // against 1 for the unary term
  float logistic_gain = 9.2F;  // turns a score into log odds
};

inline constexpr Weights kFittedWeights;

}  // namespace edgewise::region
