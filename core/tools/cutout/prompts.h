// SPDX-License-Identifier: LGPL-3.0-or-later
// Turns strokes into prompts, and weighs the answers. All maps of one call have the same area.
#pragma once

#include <array>

#include "ops/labelling/pixel_sets.h"
#include "tools/cutout/segmenter.h"

namespace edgewise::cutout {

inline constexpr int kPromptsOnThing = 3;
inline constexpr float kLeastQuality = 0.75F;  // of an answer that is taken for a thing
inline constexpr float kUnsureOdds = 1;
inline constexpr float kSureOdds = 8;  // about what the network gives deep inside a thing

using Blob = std::vector<labelling::Point>;

// The connected parts above 0, the largest first.
std::vector<Blob> blobs_of(const Map& map);
Map painted(const Blob& blob, const Rect& area);

// How far each pixel is from the nearest that is not above 0.
Map depth_in(const Map& map);

// The line along the middle of each stroke, about three pixels wide. People aim with that, and the
// brush's rim covers what it happens to. Both maps are 0 or 1.
Map middles_of(const Map& strokes);

// From 0 to 1. People brush through the middle of what they mean, so a stroke that never gets there
// means something smaller, such as the tyre of a wheel or a gap between its spokes.
float on_rim(const Blob& stroke, const Map& answer);

// At most so many of its pixels, evenly spread. More than a few only confuse the network.
std::vector<Prompt> prompts_on(const Blob& blob, int count, Prompt::Kind kind, const Rect& area);

// The answers, with their odds over `area`.
std::vector<Segment> ask(const Segmenter& segmenter, std::span<const Prompt> prompts,
                         const Rect& area, const Map* odds = nullptr);

// Lowers the odds of the small pieces that do not touch the blob.
Map without_islands(const Map& odds, const Blob& blob);

std::array<Prompt, 2> corners_of(const Rect& box, const Rect& area);

// The network's answer for a whole person is ragged after a few points, since they could mean a
// part. Asked again with the box around that answer, it is sure. `blob` is where the points lay.
Segment completed(const Segmenter& segmenter, const Segment& whole, const Blob& blob);

// What the stroke lies on. The whole thing is completed if that is asked for.
std::vector<Segment> things_under(const Blob& stroke, bool completes, const Rect& area,
                                  const Segmenter& segmenter);

// Raises the odds a few pixels inside the outline, however unsure the network was of a whole limb.
Map firmed(const Map& odds);

// The inner half of what is above 0, by the distance from its outline and from the border.
Blob core_of(const Map& odds);

// Of the area that `odds` has above 0 with a mask of 0 and 1.
float overlap(const Map& odds, const Map& mask);
float count_above(const Map& map, float level = 0);
float share_above(const Map& map, const Blob& blob);  // above 0

// How little the segment grows when its threshold falls: appendix B of Kirillov et al.
float stability(const Map& odds);

}  // namespace edgewise::cutout
