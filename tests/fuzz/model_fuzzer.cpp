// SPDX-License-Identifier: LGPL-3.0-or-later
// A model arrives inside other people's files. Whatever the parser accepts must be safe to use.

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/error.h"
#include "filters/cooccurrence/model_text.h"
#include "filters/cooccurrence/weights.h"
#include "model/saved_model.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace edgewise::cooccurrence;
  Model model;
  try {
    model = edgewise::parse_co_occurrence_model({reinterpret_cast<const char*>(data), size});
  } catch (const edgewise::Error&) {
    return 0;
  }
  const Weights weights = derive_weights(model, 0.4, 0.5);
  for (const double affinity : weights.affinity.values()) {
    if (!std::isfinite(affinity)) {
      std::abort();
    }
  }
  format_model(model);
  return 0;
}
