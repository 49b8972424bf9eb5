// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-about reports what a bug report needs. It works without the module.

#include <array>
#include <cmath>

#include "base/error.h"
#include "host/messages.h"
#include "host/module_record.h"
#include "network/runtime.h"
#include "network/weights.h"
#include "procedures/call/installation.h"
#include "procedures/dialog/dialog.h"
#include "procedures/operation/operation_run.h"
#include "procedures/procedures.h"

namespace edgewise {

// GEGL's header declares this without C's linkage.
extern "C" void gegl_get_version(int* major, int* minor, int* micro);

namespace {

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_About Edgewise..."));
  gimp_procedure_set_documentation(
      procedure, _("Show versions, files and devices, and test that the filters work"), nullptr,
      nullptr);
  gimp_procedure_add_string_return_value(procedure, "report", _("Report"),
                                         _("Text for a bug report"), "", G_PARAM_READWRITE);
}

// The guided filter must take a faint pattern from two halves, and keep the step between them.
bool filter_works() {
  constexpr int kSide = 64;
  const GeglRectangle extent{0, 0, kSide, kSide};
  const Babl* format = babl_format("Y' float");
  const auto clean = [](int i) { return i % kSide < kSide / 2 ? 0.1F : 0.9F; };
  std::vector<float> values(size_t{kSide} * kSide);
  for (int i = 0; i < kSide * kSide; ++i) {
    values[i] = clean(i) + (i / kSide % 2 == 0 ? 0.02F : -0.02F);
  }
  const Owned<GeglBuffer> buffer(gegl_buffer_new(&extent, format));
  gegl_buffer_set(buffer.get(), &extent, 0, format, values.data(), GEGL_AUTO_ROWSTRIDE);
  const OperationRun run("edgewise:guided-filter");
  gegl_node_set(run.node(), "radius", 2, "smoothing", 0.06, nullptr);
  run.connect(buffer.get());
  run.renderer().read(from_gegl(extent), format, values.data());
  float error = 0;
  for (int i = 0; i < kSide * kSide; ++i) {
    error += std::abs(values[i] - clean(i)) / (kSide * kSide);
  }
  return error < 0.005F;
}

std::string version_from(void (*ask)(int*, int*, int*)) {
  std::array<int, 3> parts{};
  ask(parts.data(), &parts[1], &parts[2]);
  return std::to_string(parts[0]) + '.' + std::to_string(parts[1]) + '.' + std::to_string(parts[2]);
}

std::string network_state() {
  std::string text = "ONNX Runtime: ";
  const auto add = [&](const char* cause) { text += cause; };
  guarded([&] { text += network::runtime_version(); }, add);
  text += "\nNetwork: ";
  guarded(
      [&] {
        const network::WeightsFile is_whole(network::weights_path());
        text += "SAM 2.1 tiny, " + for_glib(network::weights_path());
      },
      add);
  return text + '\n';
}

// The labels are for whoever reads the bug report, and so stay in English.
std::string report() {
  const Allocated<char> system(g_get_os_info(G_OS_INFO_KEY_PRETTY_NAME));
  const char* path = g_getenv("GEGL_PATH");
  const ModuleRecord* record = module_record();
  std::string text = "Edgewise " EDGEWISE_VERSION "\nGIMP ";
  text += Allocated<char>(gimp_version()).get();
  text += ", GEGL " + version_from(gegl_get_version) + ", babl " + version_from(babl_get_version);
  text += std::string("\nSystem: ") + (system ? system.get() : "?");
  text += "\nPlug-in: " + plug_in_folder();
  text +=
      "\nModule: " + (record != nullptr ? std::string(record->file) + ", " + record->version : "?");
  text += std::string("\nGEGL_PATH: ") + (path != nullptr ? path : "not set") + '\n';
  text += network_state();
  if (const std::string fault = module_fault(); record == nullptr || !fault.empty()) {
    return text + "Self-test: not possible\n\n" + fault;
  }
  text += Allocated<char>(record->describe_devices(FALSE)).get();
  const bool is_live = gimp_has_module();
  text += std::string("Live filters: ") + (is_live ? "yes" : "no") + "\nSelf-test: ";
  guarded([&] { text += filter_works() ? "passed" : "FAILED"; },
          [&](const char* cause) { (text += "FAILED. ") += cause; });
  if (!is_live) {
    text += "\n\n";
    text +=
        _("GIMP's own process has not loaded the module. In batch mode it cannot where GEGL_PATH "
          "is set, as in the AppImage and on macOS. Otherwise, run Edgewise's installer again, and "
          "restart GIMP.");
  }
  const std::string remark = second_copy_remark();
  return remark.empty() ? text : text + "\n\n" + remark;
}

Results run(const Call& call) {
  const std::string text = Allocated<char>(g_utf8_make_valid(report().c_str(), -1)).get();
  if (call.asks()) {
    Dialog dialog(call, nullptr);
    dialog.hide_settings_buttons();
    GtkWidget* copy = gtk_button_new_with_mnemonic(_("Cop_y the Report"));
    dialog.on_signal(copy, "clicked", [&] {
      GtkClipboard* clipboard = gtk_widget_get_clipboard(copy, GDK_SELECTION_CLIPBOARD);
      gtk_clipboard_set_text(clipboard, text.c_str(), -1);
      gtk_clipboard_store(clipboard);
    });
    dialog.run(Dialog::column({Dialog::report(text.c_str()), copy}));
  }
  return {text};
}

}  // namespace

Procedure about_procedure() {
  return {"plug-in-edgewise-about", describe, run, Menu::kAbout, Takes::kNoImage, false};
}

}  // namespace edgewise
