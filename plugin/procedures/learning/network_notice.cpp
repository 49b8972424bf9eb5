// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/network_notice.h"

#include <utility>

#include "host/messages.h"
#include "network/weights.h"
#include "procedures/dialog/network_dialog.h"

namespace edgewise {

NetworkNotice::NetworkNotice(Dialog& dialog, NetworkSession& session, const char* instead,
                             std::function<bool()> is_wanted)
    : session_(session),
      instead_(instead),
      is_wanted_(std::move(is_wanted)),
      text_(GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "name", "network-notice", "wrap", TRUE,
                                    "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0F,
                                    "max-width-chars", 1, nullptr))),
      button_(gtk_button_new_with_label(_("Get the Network..."))),
      box_(Dialog::column({text_, button_})) {
  g_object_set(button_, "name", "get-network", "visible", FALSE, nullptr);
  gtk_widget_hide(text_);
  if (is_wanted_()) {
    session.warm_up();
  }
  dialog.on_signal(button_, "clicked", [&session, window = dialog.window()] {
    if (offer_network(GTK_WINDOW(window))) {
      session.try_again();
    }
  });
}

bool NetworkNotice::update() {
  const bool is_working = session_.is_working();
  const std::string failure = is_wanted_() ? session_.failure() : "";
  std::string text = failure.empty() ? "" : failure + ' ' + _(instead_);
  if (is_wanted_() && is_working && network::has_weights()) {
    text = _("The network is looking at the photo. You can brush meanwhile.");
  }
  if (std::exchange(shown_, text) == text) {
    return false;
  }
  g_object_set(text_, "label", text.c_str(), "visible", text.empty() ? FALSE : TRUE, nullptr);
  gtk_widget_set_visible(button_, failure.empty() ? FALSE : TRUE);
  return true;
}

}  // namespace edgewise
