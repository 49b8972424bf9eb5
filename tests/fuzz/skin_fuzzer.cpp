// SPDX-License-Identifier: LGPL-3.0-or-later
// A model of skin holds a mask, a size and clicks. Whatever the parser accepts must be safe to use.

#include <cstdint>

#include "base/error.h"
#include "fuzz/canvas.h"
#include "model/saved_model.h"
#include "ops/maps/maps.h"
#include "tools/skin/finding.h"
#include "tools/skin/retoucher.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace edgewise;
  skin::Model model;
  try {
    model = parse_skin_model({reinterpret_cast<const char*>(data), size});
  } catch (const Error&) {
    return 0;
  }
  const std::string text = format_model(model);
  if (format_model(parse_skin_model(text)) != text) {
    std::abort();
  }
  static Canvas canvas(60, 20);
  static const StudyCopy kCopy(canvas, kSerial);
  for (const auto find : {skin::recall, skin::search}) {
    if (const std::optional<skin::Skin> found = find(kCopy, model, kSerial);
        found && !is_blank(found->mask)) {
      skin::Retoucher(canvas, *found, kSerial)
          .run(canvas, canvas, canvas.bounds(), {1, 1, 0.5F, 1}, kSerial);
    }
  }
  return 0;
}
