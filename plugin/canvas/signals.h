// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <glib-object.h>

#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "host/messages.h"
#include "host/owned.h"

namespace edgewise::canvas {

// Connects lambdas to signals, for as long as this lives. No exception leaves them.
class Signals {
 public:
  Signals() = default;
  Signals(const Signals&) = delete;
  Signals& operator=(const Signals&) = delete;
  ~Signals() {
    for (const auto& [object, id] : connected_) {
      if (g_signal_handler_is_connected(object.get(), id) != 0) {
        g_signal_handler_disconnect(object.get(), id);
      }
    }
  }

  // The handler takes exactly the signal's own arguments, and returns nothing or a bool.
  template <class Handler>
  void connect(gpointer object, const char* signal, Handler handler) {
    connect_function(object, signal, std::function(std::move(handler)));
  }

 private:
  template <class Returned, class... Arguments>
  void connect_function(gpointer object, const char* signal,
                        std::function<Returned(Arguments...)> handler) {
    using Function = decltype(handler);
    const auto call = +[](gpointer, Arguments... arguments, gpointer data) -> gboolean {
      bool handled = false;  // NOLINT(*-const-correctness): only some handlers give it
      guarded(
          [&] {
            if constexpr (std::is_void_v<Returned>) {
              (*static_cast<Function*>(data))(arguments...);
            } else {
              handled = (*static_cast<Function*>(data))(arguments...);
            }
          },
          [](const char* text) { g_message("%s", text); });
      return handled ? TRUE : FALSE;
    };
    const gulong id = g_signal_connect_data(
        object, signal, G_CALLBACK(call), new Function(std::move(handler)),
        [](gpointer data, GClosure*) { delete static_cast<Function*>(data); }, GConnectFlags{});
    connected_.emplace_back(G_OBJECT(g_object_ref(object)), id);
  }

  std::vector<std::pair<Owned<GObject>, gulong>> connected_;
};

}  // namespace edgewise::canvas
