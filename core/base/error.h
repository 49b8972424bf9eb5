// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace edgewise {

// Marks a message for xgettext. The host translates it, because the core knows no gettext.
constexpr const char* translatable(const char* message) { return message; }

// A failure that the user can understand. `detail` takes the place of "%s" in the message.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message, std::string detail = {})
      : std::runtime_error(message), detail_(std::move(detail)) {}

  // Fills in `wording`, which is what() or a translation of it.
  [[nodiscard]] std::string format(std::string wording) const {
    if (const auto place = wording.find("%s"); place != std::string::npos) {
      wording.replace(place, 2, detail_);
    }
    return wording;
  }

 private:
  std::string detail_;
};

}  // namespace edgewise
