// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/subject.h"

#include <cmath>
#include <memory>

#include "base/error.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/maps/mask_view.h"
#include "ops/resample/interpolate.h"
#include "tools/subject/guessing.h"
#include "tools/subject/placing.h"

namespace edgewise::subject {
namespace {

using recognition::Place;
using recognition::Pose;

constexpr int kSquare = 256;  // pixels

Map laid_over(const Outline& outline, const Pose& pose, const Rect& bounds, const Rect& area) {
  const auto in_grid = [&](int x, int y) {
    const Place place = pose.to_model({(x + 0.5) / bounds.width, (y + 0.5) / bounds.height});
    return Place{place[0] / outline.step - 0.5, place[1] / outline.step - 0.5};
  };
  const Rect grid{0, 0, outline.rows[0].back().end, static_cast<int>(outline.rows.size())};
  const auto cell = [&](const Place& place) {
    return Rect{static_cast<int>(std::clamp<double>(place[0], 0, grid.width - 1)),
                static_cast<int>(std::clamp<double>(place[1], 0, grid.height - 1)), 1, 1};
  };
  Rect part;
  for (const int x : {area.x, area.right() - 1}) {
    for (const int y : {area.y, area.bottom() - 1}) {
      part = part.joined(cell(in_grid(x, y)));
    }
  }
  part = part.grown(1).within(grid);
  if (outline.is_even(part)) {
    return {area, 1, outline.at(part.x, part.y)};
  }
  // The outline may be far larger than the image, and a slanted strip has a large box. So it is
  // read whole only if that is about the strip's size.
  const auto sampled = [&](const Rect& known, const auto& shares) {
    return map_of(area, [&](int x, int y) {
      const Place place = in_grid(x, y);
      return interpolate(known, shares, static_cast<float>(place[0]), static_cast<float>(place[1]));
    });
  };
  return part.pixels() > 4 * area.grown(2).pixels()
             ? sampled(part, [&](int x, int y) { return outline.at(x, y); })
             : sampled(part, outline.read(part));
}

cooccurrence::Place moved(const cooccurrence::Place& box, const Pose& pose, const Rect& photo) {
  const Place one = pose.to_image({double{box[0]} * photo.width, double{box[1]} * photo.height});
  const Place other = pose.to_image({double{box[2]} * photo.width, double{box[3]} * photo.height});
  const auto less = [&](int axis) { return static_cast<float>(std::min(one[axis], other[axis])); };
  const auto more = [&](int axis) { return static_cast<float>(std::max(one[axis], other[axis])); };
  return {less(0), less(1), more(0), more(1)};
}

cooccurrence::Model moved(cooccurrence::Model statistics, const std::optional<Pose>& pose,
                          const Rect& photo) {
  if (pose && statistics.place) {
    statistics.place = moved(*statistics.place, *pose, photo);
  }
  return statistics;
}

Matte placed(Outline outline, const Pose& pose) {
  return [outline = std::move(outline), pose](const Image& image, const Rect& area) {
    // In squares, as most of them lie wholly inside or outside.
    Map matte(area, 1, 0);
    for (const Rect& square : split(area, kSquare, kSquare)) {
      const Map part = laid_over(outline, pose, image.bounds(), square);
      for (int y = square.y; y < square.bottom(); ++y) {
        std::copy_n(part.row(y), square.width, matte.at(square.x, y));
      }
    }
    return matte;
  };
}

}  // namespace

Model guess(const Image& photo, const Image& selection, const ParallelFor& parallel_for) {
  Model model = remember_photo(photo, false, parallel_for);
  model.statistics = learn_statistics(photo, selection, parallel_for);
  return model;
}

Model take_exactly(const Image& photo, const Image& selection, const ParallelFor& parallel_for) {
  Model model = remember_photo(photo, true, parallel_for);
  const Outline& outline = model.outline.emplace(trace(selection, parallel_for));
  if (outline.is_even(reduced(photo.bounds(), outline.step)) && outline.at(0, 0) == 1) {
    throw Error(translatable("The selection leaves no background. Select only the subject."));
  }
  return model;
}

Found find(const Image& image, Model model, const ParallelFor& parallel_for) {
  const std::optional<Pose> pose = find_pose(image, model, parallel_for);
  Found found{nullptr, nullptr, model.has_margin, model.has_grain_by_tone};
  if (pose && model.blur_shares) {  // on another shot, the distances are others
    found.blur_shares = placed(std::move(*model.blur_shares), *pose);
  }
  if (model.statistics) {
    const auto cutout = std::make_shared<scribble::Cutout>(
        find_by_statistics(image, moved(*model.statistics, pose, model.photo), parallel_for));
    found.matte = [cutout](const Image& same, const Rect& area) {
      return cutout->matte(same, area);
    };
  } else if (pose && model.outline) {
    found.matte = placed(std::move(*model.outline), *pose);
  } else {
    throw Error(translatable(
        "The layer no longer shows the photo on which the subject was selected. Select it again."));
  }
  return found;
}

Model as_seen_on(const Image& image, const Model& model, const ParallelFor& parallel_for) {
  Model result;
  if (model.statistics) {
    result = remember_photo(image, false, parallel_for);
    result.statistics =
        moved(*model.statistics, find_pose(image, model, parallel_for), model.photo);
  } else {
    const Matte matte = find(image, model, parallel_for).matte;
    result = take_exactly(
        image, MaskView(image, [&](const Rect& area) { return matte(image, area); }), parallel_for);
  }
  result.has_margin = model.has_margin;
  result.has_grain_by_tone = model.has_grain_by_tone;
  result.settings = model.settings;
  return result;
}

}  // namespace edgewise::subject
