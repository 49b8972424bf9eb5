// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/dialog/manual.h"

#include <libgimp/gimpui.h>

#include "host/messages.h"
#include "host/owned.h"
#include "procedures/call/installation.h"

namespace edgewise {
namespace {

// GTK's own way fails on Windows and macOS, and GIMP's knows each system.
bool show_in_browser(GFile* page) {
#ifdef _WIN32
  const Allocated<char> address(g_file_get_path(page));  // its shell misreads accents in a URI
#else
  const Allocated<char> address(g_file_get_uri(page));
#endif
  GimpProcedure* browser = gimp_pdb_lookup_procedure(gimp_get_pdb(), "plug-in-web-browser");
  if (browser == nullptr) {
    return false;
  }
  gimp_value_array_unref(gimp_procedure_run(browser, "url", address.get(), nullptr));
  return gimp_pdb_get_last_status(gimp_get_pdb()) == GIMP_PDB_SUCCESS;
}

// Each procedure has a page that forwards to its section, as many desktops drop a link's "#" part.
void open_manual(const char* procedure) {
  const Allocated<char> name(g_strconcat(procedure, ".html", nullptr));
  const Owned<GFile> page(
      g_file_new_build_filename(plug_in_folder().c_str(), "manual", name.get(), nullptr));
  if (g_file_query_exists(page.get(), nullptr) == 0) {
    gimp_message(_("This copy of Edgewise was installed without its manual."));
  } else if (!show_in_browser(page.get())) {
    gimp_message(Allocated<char>(g_strdup_printf(_("The manual at %s could not be opened: %s"),
                                                 gimp_file_get_utf8_name(page.get()),
                                                 gimp_pdb_get_last_error(gimp_get_pdb())))
                     .get());
  }
}

}  // namespace

void add_help(GtkDialog* dialog, const char* procedure) {
  const auto on_key = +[](GtkWidget*, GdkEventKey* event, const char* name) -> gboolean {
    if (event->keyval == GDK_KEY_F1) {
      open_manual(name);
    }
    return event->keyval == GDK_KEY_F1 ? TRUE : FALSE;
  };
  auto* name = const_cast<char*>(g_intern_string(procedure));
  g_signal_connect(dialog, "key-press-event", G_CALLBACK(on_key), name);
  const auto on_response = +[](GtkDialog* self, int response, const char* own) {
    if (response == GTK_RESPONSE_HELP) {
      g_signal_stop_emission_by_name(self, "response");  // or it would end the dialog
      open_manual(own);
    }
  };
  g_signal_connect(dialog, "response", G_CALLBACK(on_response), name);
  if (gimp_show_help_button() != 0) {
    gtk_dialog_add_button(dialog, _("_Help"), GTK_RESPONSE_HELP);
  }
}

}  // namespace edgewise
