// SPDX-License-Identifier: LGPL-3.0-or-later
// What a batch reads in an image file's own bytes. The file also stands in for GIMP's export.

#include <cstdint>

#include "procedures/batch/formats/format.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace edgewise::batch;
  const std::string file(data, data + size);
  if (const Format* format = format_by_content(Bytes(file).substr(0, kSignatureBytes), "tga")) {
    try {
      format->inspect(file);
      if (format->restore != nullptr) {
        format->restore(file, {&file, 1});
      }
    } catch (const edgewise::Error&) {
      return 0;
    }
  }
  return 0;
}
