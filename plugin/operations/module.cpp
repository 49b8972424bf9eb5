// SPDX-License-Identifier: LGPL-3.0-or-later
// The entry points of the GEGL module. Each operation is listed here twice.

#include <gegl-plugin.h>
#include <gmodule.h>

#include "host/messages.h"

extern "C" {

void gegl_op_edgewise_background_effect_register_type(GTypeModule* module);
void gegl_op_edgewise_bilateral_register_type(GTypeModule* module);
void gegl_op_edgewise_cartoon_register_type(GTypeModule* module);
void gegl_op_edgewise_co_occurrence_register_type(GTypeModule* module);
void gegl_op_edgewise_dehaze_register_type(GTypeModule* module);
void gegl_op_edgewise_detail_register_type(GTypeModule* module);
void gegl_op_edgewise_flash_denoise_register_type(GTypeModule* module);
void gegl_op_edgewise_guided_filter_register_type(GTypeModule* module);
void gegl_op_edgewise_joint_guided_filter_register_type(GTypeModule* module);
void gegl_op_edgewise_joint_upsample_register_type(GTypeModule* module);
void gegl_op_edgewise_jpeg_cleanup_register_type(GTypeModule* module);
void gegl_op_edgewise_optical_flow_register_type(GTypeModule* module);
void gegl_op_edgewise_recolor_register_type(GTypeModule* module);
void gegl_op_edgewise_refine_mask_register_type(GTypeModule* module);
void gegl_op_edgewise_scribble_select_register_type(GTypeModule* module);
void gegl_op_edgewise_select_texture_register_type(GTypeModule* module);
void gegl_op_edgewise_smooth_texture_register_type(GTypeModule* module);
void gegl_op_edgewise_stereo_depth_register_type(GTypeModule* module);
void gegl_op_edgewise_texture_filter_register_type(GTypeModule* module);
void gegl_op_edgewise_weighted_median_register_type(GTypeModule* module);
void gegl_op_edgewise_weighted_mode_register_type(GTypeModule* module);

G_MODULE_EXPORT gboolean gegl_module_register(GTypeModule* module) {
  edgewise::bind_translations();
  gegl_op_edgewise_background_effect_register_type(module);
  gegl_op_edgewise_bilateral_register_type(module);
  gegl_op_edgewise_cartoon_register_type(module);
  gegl_op_edgewise_co_occurrence_register_type(module);
  gegl_op_edgewise_dehaze_register_type(module);
  gegl_op_edgewise_detail_register_type(module);
  gegl_op_edgewise_flash_denoise_register_type(module);
  gegl_op_edgewise_guided_filter_register_type(module);
  gegl_op_edgewise_joint_guided_filter_register_type(module);
  gegl_op_edgewise_joint_upsample_register_type(module);
  gegl_op_edgewise_jpeg_cleanup_register_type(module);
  gegl_op_edgewise_optical_flow_register_type(module);
  gegl_op_edgewise_recolor_register_type(module);
  gegl_op_edgewise_refine_mask_register_type(module);
  gegl_op_edgewise_scribble_select_register_type(module);
  gegl_op_edgewise_select_texture_register_type(module);
  gegl_op_edgewise_smooth_texture_register_type(module);
  gegl_op_edgewise_stereo_depth_register_type(module);
  gegl_op_edgewise_texture_filter_register_type(module);
  gegl_op_edgewise_weighted_median_register_type(module);
  gegl_op_edgewise_weighted_mode_register_type(module);
  return TRUE;
}

G_MODULE_EXPORT const GeglModuleInfo* gegl_module_query(GTypeModule* /*module*/) {
  static const GeglModuleInfo kInfo{GEGL_MODULE_ABI_VERSION};
  return &kInfo;
}

// GEGL unloads a module that has no instance, but our tables and pools must outlive that.
G_MODULE_EXPORT const char* g_module_check_init(GModule* module) {
  g_module_make_resident(module);
  return nullptr;
}
}
