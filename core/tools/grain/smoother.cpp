// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/grain/smoother.h"

#include "ops/maps/maps.h"
#include "tools/grain/all_textures.h"
#include "tools/grain/blend.h"
#include "tools/grain/measure.h"
#include "tools/grain/one_texture.h"
#include "tools/grain/rim.h"

namespace edgewise::grain {

Smoother::Smoother(const Image& image, const region::Model* model, double tolerance,
                   const Host& host)
    : copy_(image, host.parallel_for),
      range_(copy_.pixels, copy_.bounds),
      tolerance_(tolerance),
      grain_{usual_size_for_all(image.bounds()), {}} {
  if (model == nullptr || !copy_.shows_anything()) {
    return;
  }
  host.progress(1.0 / 3);
  const Texture texture = find_again(copy_, *model, host.parallel_for);
  host.progress(2.0 / 3);
  take(texture, image, host.parallel_for);
}

Smoother::Smoother(const Image& draft, const Texture& texture, double tolerance,
                   const ParallelFor& parallel_for)
    : copy_(draft, parallel_for), range_(copy_.pixels, copy_.bounds), tolerance_(tolerance) {
  take(texture, draft, parallel_for);
}

void Smoother::take(const Texture& texture, const Image& image, const ParallelFor& parallel_for) {
  const region::Finder& finder = texture.finder;
  grain_ = zoomed(texture.grain, 1.0 * copy_.bounds.width / finder.copy().bounds.width);
  outline_.emplace(finder.outline(image, copy_, tolerance_, parallel_for));
  added_ = finder.added();
  if (!finder.is_other_photo()) {
    finding_ = SearchOutcome::kOwnPhoto;
  } else {
    finding_ = finder.is_empty(tolerance_) ? SearchOutcome::kNothing : SearchOutcome::kOtherPhoto;
  }
}

int Smoother::reach(const Rect& bounds) { return reach_of_blend(bounds); }

Base Smoother::base_within(const Map& purity, Look look, double size,
                           const ParallelFor& parallel_for) const {
  const Map weight = product(purity, copy_.pixels.weight);
  Base base;
  switch (look) {
    case Look::kRemove:
      base = base_of_region(copy_, purity, added_, grain_, size, parallel_for);
      break;
    case Look::kCalm:
      base = calmed(copy_, weight, nullptr, size, parallel_for);
      fade_at_soft_outlines(copy_.pixels, purity, size / copy_.pixels.factor, base, parallel_for);
      break;
    case Look::kEven:
      base = base_of_cloth(copy_, purity, grain_, size, parallel_for);
      base = evened(copy_, weight, base, parallel_for);
      break;
    case Look::kColor:
      base = evenly_tinted(copy_, weight, size, parallel_for);
      break;
  }
  spare_scraps(purity, base, parallel_for);
  return base;
}

// With no outline to stop at, every look starts from the removal, which keeps the photo's edges.
Base Smoother::base_everywhere(Look look, double size, const ParallelFor& parallel_for) const {
  Base removal = base_of_all(copy_, size, tolerance_, parallel_for);
  if (look == Look::kCalm) {
    return calmed(copy_, copy_.pixels.weight, &removal, size, parallel_for);
  }
  return look == Look::kEven ? evened(copy_, copy_.pixels.weight, removal, parallel_for)
                             : std::move(removal);
}

void Smoother::run(const Image& input, Image& output, const Rect& area, const Settings& settings,
                   const ParallelFor& parallel_for) {
  const double size =
      settings.size > 0 ? settings.size : automatic_size(settings.look, grain_.size, copy_.bounds);
  if (outline_ && settings.shows_mask) {
    outline_->write(input, output, area, parallel_for);
    return;
  }
  if (const std::pair wanted{settings.look, size}; settings_of_base_ != wanted) {
    base_ = outline_ ? base_within(outline_->purity(), settings.look, size, parallel_for)
                     : base_everywhere(settings.look, size, parallel_for);
    settings_of_base_ = wanted;
  }
  if (settings.shows_mask) {
    write_removed_share(base_, input, output, area, parallel_for);
  } else {
    blend(base_, range_, outline_ ? &*outline_ : nullptr,
          {size, settings.amount, settings.keep_fine, settings.look == Look::kColor}, input, output,
          area, parallel_for);
  }
}

}  // namespace edgewise::grain
