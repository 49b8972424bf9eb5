// SPDX-License-Identifier: LGPL-3.0-or-later
#include "operations/cartoon_base.h"

#include <algorithm>

#include "image/tiling.h"

namespace edgewise {

Needs CartoonBase::use(const cartoon::Settings& settings, double scale, const Rect& bounds) {
  constexpr double kSmallestScale = 0.25;  // below it, a line would be thinner than a pixel
  settings_ = settings;
  const cartoon::Settings& s = settings_;
  const std::string sketch_key =
      key_of(scale, s.colors.spatial_sigma, s.colors.range_sigma, s.colors.iterations,
             s.edge_iterations, s.edge_sigma, s.edge_sensitivity);
  enlarges_ = scale == 0 && cartoon::natural_scale(bounds) > 1;
  if (enlarges_) {
    whole_.reset();
    return {0, sketch_key};
  }
  scale = std::max(scale == 0 ? cartoon::natural_scale(bounds) : scale, kSmallestScale);
  settings_.colors.spatial_sigma *= scale;
  settings_.edge_sigma *= scale;
  if (cartoon::reach(s) > bilateral::kMaxReachOfBlock) {
    return {0, sketch_key + key_of(s.edge_sharpness, s.levels, s.level_sharpness)};
  }
  whole_.reset();
  return {cartoon::reach(s), ""};
}

void CartoonBase::study(const Inputs& inputs, const Host& host) {
  whole_.reset();
  if (enlarges_) {
    enlarged_.emplace(inputs.main, settings_, host.parallel_for);
  } else {
    whole_ = cartoon::draw_whole(inputs.main, settings_, host);
  }
}

void CartoonBase::render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) {
  if (enlarges_ && enlarged_) {
    enlarged_->draw(inputs.main, output, area, settings_, host.parallel_for);
  } else if (whole_) {
    copy_pixels(*whole_, output, area, host.parallel_for);
  } else {
    cartoon::draw(inputs.main, output, area, settings_, host.parallel_for);
  }
}

}  // namespace edgewise
