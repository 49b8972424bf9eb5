// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/saved_settings.h"

#include <memory>
#include <utility>

#include "host/messages.h"
#include "model/saved_model.h"
#include "procedures/learning/model_file.h"

namespace edgewise {

void on_model_file(Dialog& dialog, std::function<bool()> is_in_use,
                   std::function<void(const SavedSettings&)> take) {
  const auto follow = [config = dialog.config(), is_in_use = std::move(is_in_use),
                       take = std::move(take), last = std::make_shared<std::string>()] {
    const Owned<GFile> file = is_in_use() ? file_argument(config, "model-file") : nullptr;
    const std::string address = file ? Allocated<char>(g_file_get_uri(file.get())).get() : "";
    if (std::exchange(*last, address) != address && file) {
      take(settings_in(read_model_file(file.get())));
    }
  };
  // The preview says what is wrong with a file.
  dialog.on_change([follow] { guarded(follow, [](const char*) {}); });
}

}  // namespace edgewise
