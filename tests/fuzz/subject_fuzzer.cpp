// SPDX-License-Identifier: LGPL-3.0-or-later
// A model of a subject arrives inside other people's files. Whatever the parser accepts must be
// safe to read.

#include <cstdint>
#include <cstdlib>

#include "base/error.h"
#include "model/saved_model.h"
#include "tools/subject/model.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace edgewise;
  subject::Model model;
  try {
    model = parse_subject_model({reinterpret_cast<const char*>(data), size});
  } catch (const Error&) {
    return 0;
  }
  if (parse_subject_model(subject::format_model(model)).blur_shares != model.blur_shares) {
    std::abort();
  }
  if (model.outline) {
    const Rect grid = reduced(model.photo, model.outline->step);
    const Rect corner = Rect{grid.right() - 9, grid.bottom() - 9, 9, 9}.within(grid);
    if (model.outline->read(corner)(corner.x, corner.y) != model.outline->at(corner.x, corner.y) ||
        parse_subject_model(subject::format_model(model)).outline != model.outline) {
      std::abort();
    }
  }
  return 0;
}
