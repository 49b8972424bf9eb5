// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-graphics-card is the switch for OpenCL, and measures the device.

#include "base/error.h"
#include "host/messages.h"
#include "host/module_record.h"
#include "host/preferences.h"
#include "procedures/dialog/dialog.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Graphics Card..."));
  gimp_procedure_set_documentation(
      procedure, _("Let filters use the graphics card, and measure it beside the processor"),
      nullptr, nullptr);
  gimp_procedure_add_boolean_argument(
      procedure, "enabled", _("_Use the graphics card where it is faster"),
      _("For filters whose device is Automatic. This is remembered."), FALSE, G_PARAM_READWRITE);
  gimp_procedure_add_string_return_value(procedure, "report", _("Report"),
                                         _("The devices, and their times if the card is enabled"),
                                         "", G_PARAM_READWRITE);
}

std::string measured(bool with_trial) {
  return Allocated<char>(module_record()->describe_devices(with_trial ? TRUE : FALSE)).get();
}

Results run(const Call& call) {
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {
    g_object_set(call.config, "enabled", uses_graphics_card() ? TRUE : FALSE, nullptr);
  }
  if (call.asks()) {
    Dialog dialog(call, nullptr);
    dialog.hide_settings_buttons();
    GtkWidget* report = Dialog::report(measured(false).c_str());
    GtkWidget* measure = gtk_button_new_with_mnemonic(_("_Measure"));
    dialog.on_signal(measure, "clicked", [&] {
      guarded([&] { gtk_label_set_text(GTK_LABEL(report), measured(true).c_str()); },
              [](const char*) {});
    });
    dialog.run(Dialog::column({dialog.control("enabled"), report, measure}));
  }
  const bool is_enabled = argument<gboolean>(call.config, "enabled") != 0;
  set_uses_graphics_card(is_enabled);
  return {measured(is_enabled && !call.asks())};
}

}  // namespace

Procedure graphics_card_procedure() {
  return {"plug-in-edgewise-graphics-card", describe, run, Menu::kSettings, Takes::kNoImage};
}

}  // namespace edgewise
