// SPDX-License-Identifier: LGPL-3.0-or-later
// Learns a subject from a selection, and finds it again.
#pragma once

#include <functional>

#include "tools/subject/model.h"

namespace edgewise::subject {

// The selection is a rough outline, or a scribble. The model also suits other shots of the scene.
Model guess(const Image& photo, const Image& selection, const ParallelFor& parallel_for);

// The selection is the subject. Throws if it leaves no background.
Model take_exactly(const Image& photo, const Image& selection, const ParallelFor& parallel_for);

// Gives the subject's share of each pixel in an area of the image that it was found in.
using Matte = std::function<Map(const Image& image, const Rect& area)>;

// A model, laid over an image.
struct Found {
  Matte matte;
  Matte blur_shares;  // null if all of the background gets the same blur
  bool has_margin = false;
  bool has_grain_by_tone = false;
};

// Both throw if the model has an outline, and the image is no part of its photo.
Found find(const Image& image, Model model, const ParallelFor& parallel_for);
// The same subject, with this image as its photo. It has no blur shares.
Model as_seen_on(const Image& image, const Model& model, const ParallelFor& parallel_for);

}  // namespace edgewise::subject
