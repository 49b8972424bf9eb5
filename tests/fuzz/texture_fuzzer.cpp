// SPDX-License-Identifier: LGPL-3.0-or-later
// A texture's model steers a search over the layer. Whatever the parser accepts must be safe to
// use.

#include <cstdint>
#include <cstdlib>

#include "base/error.h"
#include "fuzz/canvas.h"
#include "model/saved_model.h"
#include "tools/grain/smoother.h"
#include "tools/lift/lifter.h"

namespace edgewise {
namespace {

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
