// SPDX-License-Identifier: LGPL-3.0-or-later
// The first byte picks an operation, and the rest are its settings for a batch.

#include <cstdint>

#include "base/error.h"
#include "host/owned.h"
#include "procedures/batch/settings_text.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace edgewise;
  static const std::vector<std::string> kOperations =
      (gegl_init(nullptr, nullptr), batch::one_input_operations());
  if (size == 0) {
    return 0;
  }
  const Owned<GeglNode> graph(gegl_node_new());
  GeglNode* node =
      gegl_node_create_child(graph.get(), kOperations.at(data[0] % kOperations.size()).c_str());
  try {
    batch::apply_settings({reinterpret_cast<const char*>(data) + 1, size - 1}, node);
  } catch (const Error& error) {
    g_assert_true(g_utf8_validate(error.format(error.what()).c_str(), -1, nullptr));
  }
  return 0;
}
