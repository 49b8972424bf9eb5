// SPDX-License-Identifier: LGPL-3.0-or-later
// A texture's model steers a search over the layer. Whatever the parser accepts must be safe to
// use.

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/error.h"
#include "model/saved_model.h"
#include "tools/grain/smoother.h"
#include "tools/lift/lifter.h"

namespace edgewise {
namespace {

ImageFormat plain_rgb() {
  const ColorSpace::Matrix identity{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  return {3, std::make_shared<const ColorSpace>([](std::span<float>) {}, identity)};
}

// Stripes to read. It aborts if it is given a value that is not finite.
class Canvas : public Image {
 public:
  Canvas(int width, int height) : Image(width, height, plain_rgb()) {}

  void write(const Plane<float>& packed) override {
    for_each_pixel(packed.area(), [&](int x, int y) {
      if (!std::isfinite(packed(x, y))) {
        std::abort();
      }
    });
  }

 private:
  void fill(Plane<float>& packed) const override {
    for_each_pixel(packed.area(), [&](int x, int y) {
      const float level = static_cast<float>((x < 18 ? x : y) % 3) / 3;
      std::ranges::copy(std::array{level, 0.5F, 0.25F, 1.0F}, packed.at(x, y));
    });
  }
};

void use(const lift::Model& model) {
  static Canvas canvas(96, 96);  // the least in which a texture is measured
  lift::Lifter(canvas, &model, kSerial).run(canvas, canvas, {0, 0, 8, 8}, {}, kSerial);
}

void use(const region::Model& model) {
  static Canvas canvas(36, 30);
  grain::Smoother smoother(canvas, &model, 0.5, {});
  for (const grain::Look look :
       {grain::Look::kRemove, grain::Look::kCalm, grain::Look::kEven, grain::Look::kColor}) {
    smoother.run(canvas, canvas, canvas.bounds(), {.look = look}, kSerial);
  }
}

}  // namespace
}  // namespace edgewise

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  std::optional<edgewise::region::Model> model;
  try {
    if (text.starts_with("edgewise-strokes")) {
      edgewise::format_marks(edgewise::parse_marks(text));
    }
    if (edgewise::is_overlay_model(text)) {
      edgewise::use(edgewise::parse_overlay_model(text));
    }
    model = edgewise::parse_texture_model(text);
  } catch (const edgewise::Error&) {
    return 0;
  }
  if (model) {
    edgewise::use(*model);
  }
  return 0;
}
