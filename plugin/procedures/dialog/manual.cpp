// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/dialog/manual.h"

#include <libgimp/gimpui.h>

#include "host/messages.h"
#include "host/owned.h"
#include "procedures/call/installation.h"

namespace edgewise {
namespace {

// Each procedure has a page that forwards to its section, as many desktops drop a link's "#" part.
void open_manual(const char* procedure) {
  const Allocated<char> name(g_strconcat(procedure, ".html", nullptr));
  const Owned<GFile> page(
      g_file_new_build_filename(plug_in_folder().c_str(), "manual", name.get(), nullptr));
  GError* error = nullptr;
  if (g_file_query_exists(page.get(), nullptr) == 0) {
    gimp_message(_("This copy of Edgewise was installed without its manual."));
  } else if (gtk_show_uri_on_window(nullptr, Allocated<char>(g_file_get_uri(page.get())).get(),
                                    GDK_CURRENT_TIME, &error) == 0) {
    gimp_message(
        Allocated<char>(g_strdup_printf(_("The manual at %s could not be opened: %s"),
                                        gimp_file_get_utf8_name(page.get()), error->message))
            .get());
    g_error_free(error);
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
