// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/recognition/recognition.h"

#include <cmath>

#include "ops/recognition/crop_search.h"
#include "ops/recognition/pose_search.h"
#include "ops/recognition/registration.h"

namespace edgewise::recognition {
namespace {

// The relative difference that rounding leaves in an aspect ratio.
constexpr double kSameShape = 0.01;
// An image of another shape is taken for a crop, unless it has less than this part of the side.
constexpr double kSmallestCrop = 1.0 / 3;
// A plain crop with fewer differing samples than this share lies about right.
constexpr double kFewDiffering = 0.05;

// The zooms at which a plain crop or a plain scaling may show the photo, the likeliest first.
std::vector<double> zooms_to_try(const Rect& bounds, const Rect& photo) {
  if (photo.empty()) {
    return {1};
  }
  const auto shape = [](const Rect& area) {
    return std::abs(std::log(1.0 * area.width / area.height));
  };
  const double by_area =
      std::sqrt(static_cast<double>(bounds.pixels()) / static_cast<double>(photo.pixels()));
  const bool is_resized =
      std::abs(shape(bounds) - shape(photo)) < kSameShape || by_area < kSmallestCrop;
  if (!is_resized || bounds.pixels() == photo.pixels()) {
    return {1};
  }
  return by_area < 1 ? std::vector{by_area, 1.0} : std::vector{by_area};
}

// Patterns must be seen at the size at which they were learned, as far as time and memory allow.
Overview overview_at(double zoom, const StudyCopy& copy, const Thumbnail& known,
                     const ParallelFor& parallel_for) {
  const double natural = overview_scale(copy.bounds);
  return {copy,
          known.photo.empty()
              ? natural
              : std::max(natural / 2, zoom * known.photo.width / known.overview.width),
          parallel_for};
}

struct PlainCrop {
  Recognition seen;
  bool is_exact = false;
};

PlainCrop as_plain_crop(const StudyCopy& copy, const Thumbnail& known,
                        const ParallelFor& parallel_for) {
  PlainCrop best;
  float least_misfit = 0;
  for (const double zoom : zooms_to_try(copy.bounds, known.photo)) {
    Overview overview = overview_at(zoom, copy, known, parallel_for);
    std::optional<CropMatch> crop =
        known.is_telling() ? search_crops(known, overview, copy.bounds, zoom, parallel_for)
                           : std::nullopt;
    if (crop && (!best.seen.match || crop->misfit < least_misfit)) {
      least_misfit = crop->misfit;
      best = {{zoom, std::move(overview), std::move(crop->match)}, crop->is_exact};
    } else if (best.seen.overview.area().empty()) {
      best.seen = {zoom, std::move(overview), std::nullopt};
    }
  }
  return best;
}

// A photo that is too small to be told from others is taken for any image of its shape.
std::optional<Match> unmoved(const Rect& bounds, const Thumbnail& known) {
  // Rounding leaves each side of a scaled copy off by up to a pixel.
  const double across = 1.0 / known.photo.width;
  const double down = 1.0 / known.photo.height;
  if (std::abs(bounds.width * across - bounds.height * down) > across + down) {
    return std::nullopt;
  }
  return Match{known.whole(), Map(known.grid(), 1, 0)};
}

std::optional<Match> as_edited(const StudyCopy& copy, const Thumbnail& known,
                               const std::optional<Match>& plain, const ParallelFor& parallel_for) {
  const Overview overview(copy, overview_scale(copy.bounds), parallel_for);
  std::vector<Pose> guesses;
  if (!plain || plain->differing_share > kFewDiffering) {
    guesses = guess_poses(known, overview, parallel_for);
    // The whole photo, which may have been stretched to another shape.
    guesses.push_back(known.whole());
  }
  if (plain) {
    guesses.push_back(plain->pose);
  }
  return register_image(known, overview, guesses, parallel_for);
}

}  // namespace

Recognition recognize(const StudyCopy& copy, const Thumbnail& known,
                      const ParallelFor& parallel_for) {
  PlainCrop crop = as_plain_crop(copy, known, parallel_for);
  Recognition plain = std::move(crop.seen);
  if (!known.is_telling() && !known.samples.empty()) {
    plain.match = unmoved(copy.bounds, known);
  }
  if (!known.is_telling() || crop.is_exact || (plain.match && plain.match->differing_share == 0)) {
    return plain;
  }
  // Paint differs at any pose. What a slight turn or a curve made differ, it now explains.
  std::optional<Match> edited = as_edited(copy, known, plain.match, parallel_for);
  if (!edited || (plain.match && edited->differing_share > plain.match->differing_share / 4)) {
    return plain;
  }
  const double photo_per_overview =
      static_cast<double>(known.photo.pixels()) / static_cast<double>(known.overview.pixels());
  const double zoom = std::sqrt(static_cast<double>(copy.bounds.pixels()) /
                                (std::abs(edited->pose.signed_area()) * photo_per_overview));
  return {zoom, overview_at(zoom, copy, known, parallel_for), std::move(edited), true};
}

}  // namespace edgewise::recognition
