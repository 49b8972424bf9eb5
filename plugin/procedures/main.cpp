// SPDX-License-Identifier: LGPL-3.0-or-later
// The entry points of the GIMP plug-in.

#include <gegl.h>
#include <libgimp/gimp.h>

#include <array>

#include "host/messages.h"
#include "host/module_loading.h"
#include "network/runtime.h"
#include "procedures/call/installation.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

auto all_procedures() {
  return std::array{
      background_effect_procedure(), batch_procedure(),          co_occurrence_procedure(),
      flash_denoise_procedure(),     joint_upsample_procedure(), learn_procedure(),
      optical_flow_procedure(),      recolor_procedure(),        refine_selection_procedure(),
      scribble_select_procedure(),   select_texture_procedure(), smooth_texture_procedure(),
      stereo_depth_procedure(),      video_recolor_procedure(),  video_select_procedure(),
      video_smooth_procedure(),      about_procedure(),          graphics_card_procedure(),
      get_network_procedure(),       select_subject_procedure(), retouch_skin_procedure()};
}

GList* list_procedures(GimpPlugIn* /*plug_in*/) {
  GList* names = nullptr;
  for (const Procedure& procedure : all_procedures()) {
    names = g_list_append(names, g_strdup(procedure.name));
  }
  return names;
}

GimpProcedure* find_procedure(GimpPlugIn* plug_in, const char* name) {
  bind_translations();
  gegl_init(nullptr, nullptr);
  GimpProcedure* found = nullptr;
  for (const Procedure& procedure : all_procedures()) {
    if (g_strcmp0(name, procedure.name) == 0) {
      guarded(
          [&] {
            network::prepare_runtime(path_from_glib(plug_in_folder()));
            load_module_if_missing(plug_in_folder().c_str());
            found = create_procedure(plug_in, procedure);
          },
          [](const char* text) { g_message("%s", text); });
    }
  }
  return found;
}

// GIMP would look for catalogues in the plug-in's own folder. Ours are shared with the module.
gboolean leave_translations_to_us(GimpPlugIn* /*plug_in*/, const char* /*procedure*/,
                                  char** /*domain*/, char** /*folder*/) {
  return FALSE;
}

GType register_plug_in_type() {
  const auto init_class = [](gpointer klass, gpointer /*data*/) {
    GIMP_PLUG_IN_CLASS(klass)->query_procedures = list_procedures;
    GIMP_PLUG_IN_CLASS(klass)->create_procedure = find_procedure;
    GIMP_PLUG_IN_CLASS(klass)->set_i18n = leave_translations_to_us;
  };
  return g_type_register_static_simple(GIMP_TYPE_PLUG_IN, "EdgewisePlugIn", sizeof(GimpPlugInClass),
                                       init_class, sizeof(GimpPlugIn), nullptr, GTypeFlags{});
}

}  // namespace
}  // namespace edgewise

GIMP_MAIN(edgewise::register_plug_in_type())
