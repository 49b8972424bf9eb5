// SPDX-License-Identifier: LGPL-3.0-or-later
#include "grain/smoother.h"

#include "grain/all_textures.h"
#include "grain/blend.h"
#include "grain/measure.h"
#include "grain/one_texture.h"
#include "region/finder.h"

namespace edgewise::grain {

Smoother::Smoother(const Image& image, const region::Model* model, double tolerance,
                   const Host& host)
    : copy_(image, host.parallel_for),
      tolerance_(tolerance),
      grain_{usual_size_for_all(image.bounds()), {}} {
  if (model == nullptr || !copy_.shows_anything()) {
    return;
  }
  host.progress(1.0 / 3);
  const region::Finder finder(copy_, *model, nullptr, host.parallel_for);
  host.progress(2.0 / 3);
  grain_ = model->grain.bands.empty() ? measure_grain(copy_, finder.region(0.5), host.parallel_for)
                                      : zoomed(model->grain, finder.zoom());
  outline_.emplace(finder.outline(image, tolerance));
  added_ = finder.added();
}

int Smoother::reach(const Rect& bounds) { return reach_of_blend(bounds); }

void Smoother::run(const Image& input, Image& output, const Rect& area, const Settings& settings,
                   const ParallelFor& parallel_for) {
  const double size = settings.size > 0 ? settings.size : grain_.size;
  if (outline_ && settings.shows_mask) {
    outline_->write(input, output, area, parallel_for);
    return;
  }
  if (size != size_of_base_) {
    base_ = outline_ ? base_of_region(copy_, outline_->purity(), added_, grain_, size, parallel_for)
                     : base_of_all(copy_, size, tolerance_, parallel_for);
    size_of_base_ = size;
  }
  if (settings.shows_mask) {
    write_removed_share(base_, input, output, area, parallel_for);
  } else {
    blend(base_, outline_ ? &*outline_ : nullptr, {size, settings.amount, settings.keep_fine},
          input, output, area, parallel_for);
  }
}

}  // namespace edgewise::grain
