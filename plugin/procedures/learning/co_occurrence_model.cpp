// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/co_occurrence_model.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "filters/cooccurrence/model_text.h"
#include "host/gegl_host.h"

namespace edgewise {
namespace {

// An image with its alpha multiplied by a mask.
class Masked : public ReadOnlyImage {
 public:
  Masked(const Image& image, const Image& mask)
      : ReadOnlyImage(image.bounds(), image.format()), image_(image), mask_(mask) {}

 private:
  void fill(Plane<float>& packed) const override {
    const Rect area = packed.area();
    image_.read(area, packed);
    Plane<float> shares;
    mask_.read(area, shares);
    for_each_pixel(area, [&](int x, int y) {
      float& alpha = packed.at(x, y)[colors()];
      alpha = std::isfinite(alpha) ? std::min(alpha, 1.0F) * shares.at(x, y)[0] : 0;
    });
  }

  const Image& image_;
  const Image& mask_;
};

}  // namespace

cooccurrence::Model learn_model(const Pixels& pixels, const std::optional<SelectedPart>& part,
                                const cooccurrence::LearnSettings& settings, const StopFlag* stop) {
  const Host host = gegl_host(pixels.format(), stop);
  const BufferImage image = pixels.image();
  std::optional<cooccurrence::Model> model;
  if (part) {
    const BufferImage mask = part->mask();
    const Masked selected(image, mask);
    const cooccurrence::Selection selection{selected, part->bounds};
    model = cooccurrence::learn(image, &selection, settings, host);
  } else {
    model = cooccurrence::learn(image, nullptr, settings, host);
  }
  if (!model) {
    throw Error(
        translatable("There are only transparent pixels to learn from. Select a visible "
                     "patch of texture."));
  }
  return *model;
}

ModelRequest co_occurrence_request(const Call& call, const Pixels& pixels,
                                   const std::optional<SelectedPart>& part) {
  const auto settings = cooccurrence::LearnSettings::following(
      argument<int>(call.config, "clusters"), argument<int>(call.config, "learn-radius"),
      argument<int>(call.config, "radius"));
  return {pixels.key() + (part ? part->key() : "") + std::to_string(settings.clusters) + ' ' +
              std::to_string(settings.radius),
          [=](const StopFlag* stop) {
            return cooccurrence::format_model(learn_model(pixels, part, settings, stop));
          }};
}

}  // namespace edgewise
