// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-get-network fetches the network's weights, checks them, and keeps them.

#include <libgimp/gimpui.h>

#include "base/error.h"
#include "host/messages.h"
#include "network/weights.h"
#include "procedures/dialog/network_dialog.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Get the _Network..."));
  gimp_procedure_set_documentation(
      procedure, _("Download the network that knows people, animals and things"),
      _("Fetches the 156 MB of SAM 2.1 tiny, under the Apache 2.0 license, from huggingface.co, "
        "unless they are there already."),
      nullptr);
  gimp_procedure_add_file_argument(procedure, "file", _("File"),
                                   _("The makers' model.safetensors, in place of the download"),
                                   GIMP_FILE_CHOOSER_ACTION_ANY, TRUE, nullptr, G_PARAM_READWRITE);
}

void install_for_script(const Call& call) {
  const Owned<GFile> file = file_argument(call.config, "file");
  if (file && g_file_peek_path(file.get()) == nullptr) {
    throw Error(translatable("Give a file on this computer."));
  }
  if (!file && guarded([] { const network::WeightsFile is_whole(network::weights_path()); },
                       [](const char*) {})) {
    return;
  }
  const Progress progress(_("Getting the network"));
  install_network(file ? path_from_glib(g_file_peek_path(file.get())) : Path(), [](double share) {
    Progress::update(share);
    return true;
  });
}

// Repeat asks too: nothing is fetched but by a script's call or the user's word.
Results run(const Call& call) {
  if (call.mode == GIMP_RUN_NONINTERACTIVE) {
    install_for_script(call);
    return {};
  }
  gimp_ui_init(GETTEXT_PACKAGE);
  if (!offer_network(nullptr)) {
    throw Cancelled();
  }
  gimp_message(_("The network is installed."));
  return {};
}

}  // namespace

Procedure get_network_procedure() {
  return {"plug-in-edgewise-get-network", describe, run, Menu::kSettings, Takes::kNoImage, false};
}

}  // namespace edgewise
