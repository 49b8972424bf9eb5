// SPDX-License-Identifier: LGPL-3.0-or-later
// What a batch reads in an image file's own bytes. The file also stands in for GIMP's export.

#include <cstdint>

#include "procedures/batch/formats/format.h"

namespace {

// A refusal by one reader must not keep the file from the next.
void attempt(const auto& read) {
  try {
    read();
  } catch (const edgewise::Error&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace edgewise::batch;
  std::string file(data, data + size);
  const Format* format = format_by_content(Bytes(file).substr(0, kSignatureBytes), "tga");
  if (format == nullptr) {
    return 0;
  }
  attempt([&] {
    format->inspect(file);
    if (format->without_profile != nullptr) {
      format->without_profile(file);
    }
    if (format->restore != nullptr) {
      format->restore(file, {&file, 1});
    }
  });
  attempt([&] {
    format->check_whole(file);
    if (format->renew_checksums != nullptr) {
      format->renew_checksums(file);
    }
  });
  return 0;
}
