// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/call/installation.h"

#include <libgimp/gimp.h>

#include "base/error.h"
#include "host/messages.h"
#include "host/module_record.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/call/undo.h"

namespace edgewise {
namespace {

std::string shown(const char* file) { return Allocated<char>(g_filename_display_name(file)).get(); }

}  // namespace

std::string plug_in_folder() {
  return Allocated<char>(g_path_get_dirname(gimp_get_progname())).get();
}

std::string module_fault() {
  const ModuleRecord* record = module_record();
  const Allocated<char> folder(
      g_build_filename(g_get_user_data_dir(), "gegl-0.4", "plug-ins", nullptr));
  if (!is_module_loaded()) {
    return Error("", shown(folder.get()))
        .format(_("GEGL has not loaded the module with Edgewise's filters. Install Edgewise again, "
                  "which puts it into %s, and restart GIMP."));
  }
  if (record != nullptr && g_strcmp0(record->version, EDGEWISE_VERSION) == 0) {
    return "";
  }
  return Allocated<char>(
             g_strdup_printf(
                 _("Edgewise's plug-in has version %s, but its module has %s (%s). Remove the "
                   "older copy, install Edgewise again, and restart GIMP."),
                 EDGEWISE_VERSION, record != nullptr ? record->version : "0.1",
                 record != nullptr ? shown(record->file).c_str() : _("among GEGL's modules")))
      .get();
}

std::string second_copy_remark() {
  const ModuleRecord* record = module_record();
  if (record == nullptr || record->second_file == nullptr) {
    return "";
  }
  return Allocated<char>(
             g_strdup_printf(
                 _("Edgewise is installed twice. It uses %s, and not %s. Remove one of them."),
                 shown(record->file).c_str(), shown(record->second_file).c_str()))
      .get();
}

void require_module() {
  constexpr const char* kWarnedKey = "edgewise-said-installed-twice";
  if (const std::string fault = module_fault(); !fault.empty()) {
    throw Error("%s", fault);
  }
  if (const std::string remark = second_copy_remark();
      !remark.empty() && !Parasite(gimp_get_parasite(kWarnedKey), gimp_parasite_free)) {
    gimp_attach_parasite(
        Parasite(gimp_parasite_new(kWarnedKey, 0, 1, ""), gimp_parasite_free).get());
    gimp_message(remark.c_str());
  }
}

bool gimp_has_module() {
  const TemporaryImage image(gimp_image_new(1, 1, GIMP_RGB));
  GimpLayer* layer =
      gimp_layer_new(image.get(), "", 1, 1, GIMP_RGB_IMAGE, 100, GIMP_LAYER_MODE_NORMAL);
  gimp_image_insert_layer(image.get(), layer, nullptr, 0);
  GimpDrawableFilter* filter =
      gimp_drawable_filter_new(GIMP_DRAWABLE(layer), "edgewise:guided-filter", "");
  if (filter != nullptr) {
    gimp_drawable_filter_delete(filter);
  }
  return filter != nullptr;
}

}  // namespace edgewise
