// SPDX-License-Identifier: LGPL-3.0-or-later
// The makers' file of SAM 2.1 tiny: where it comes from, where it is kept, and whether it is whole.
#pragma once

#include <glib.h>

#include <memory>
#include <span>
#include <string>

#include "host/paths.h"

namespace edgewise::network {

inline constexpr size_t kWeightsBytes = 155'908'064;

// HF_ENDPOINT names a mirror, as it does for Hugging Face's own clients.
std::string weights_server();
std::string weights_address();

// The user's copy, or the one that EDGEWISE_NETWORK names.
Path weights_path();
bool has_weights();  // they may still be damaged

class WeightsFile {
 public:
  // Throws if it is missing, or is not the makers' file.
  explicit WeightsFile(const Path& path);

  [[nodiscard]] std::span<char> bytes() const;

 private:
  std::unique_ptr<GMappedFile, decltype(&g_mapped_file_unref)> file_;
};

// Throws if they are not the makers' file, or cannot be written. What was there then stays.
void keep_weights(std::span<const char> bytes);

}  // namespace edgewise::network
