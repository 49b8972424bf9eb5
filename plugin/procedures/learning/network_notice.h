// SPDX-License-Identifier: LGPL-3.0-or-later
// A dialog's word on the network: that it is at work, or why it is not, with the offer to get it.
// It comes and goes, so it belongs below the controls.
#pragma once

#include "procedures/dialog/dialog.h"
#include "procedures/learning/network_session.h"

namespace edgewise {

class NetworkNotice {
 public:
  // `instead` says what happens without it, and is translatable. is_wanted() hides the notice.
  NetworkNotice(Dialog& dialog, NetworkSession& session, const char* instead,
                std::function<bool()> is_wanted);

  [[nodiscard]] GtkWidget* widget() const { return box_; }

  // Follows the session. Gives whether its state has changed, so that a new plan is due.
  bool update();

 private:
  NetworkSession& session_;
  const char* instead_;
  std::function<bool()> is_wanted_;
  GtkWidget* text_;
  GtkWidget* button_;
  GtkWidget* box_;
  std::string shown_;
};

}  // namespace edgewise
