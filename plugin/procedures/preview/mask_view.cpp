// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/preview/mask_view.h"

#include "host/messages.h"

namespace edgewise {
namespace {

using canvas::MaskLook;

constexpr const char* kRareInPhotos = "#a020c0";
constexpr int kSwatchWidth = 40;
constexpr int kSwatchHeight = 20;

}  // namespace

void add_view_arguments(GimpProcedure* procedure) {
  GimpChoice* looks = gimp_choice_new();
  gimp_choice_add(looks, "overlay", MaskLook::kOverlay, _("Tinted"), nullptr);
  gimp_choice_add(looks, "outline", MaskLook::kOutline, _("As an outline"), nullptr);
  gimp_choice_add(looks, "color", MaskLook::kOnColor, _("On a color"), nullptr);
  gimp_choice_add(looks, "black", MaskLook::kOnBlack, _("On black"), nullptr);
  gimp_choice_add(looks, "white", MaskLook::kOnWhite, _("On white"), nullptr);
  gimp_choice_add(looks, "checks", MaskLook::kOnChecks, _("On a checkerboard"), nullptr);
  gimp_choice_add(looks, "mask", MaskLook::kMaskAlone, _("The mask alone"), nullptr);
  gimp_procedure_add_choice_aux_argument(procedure, "view", _("Sho_w"),
                                         _("How the preview shows what is left out"), looks,
                                         "overlay", G_PARAM_READWRITE);
  gimp_procedure_add_color_from_string_aux_argument(procedure, "view-color", _("Color"),
                                                    _("The color of what is left out"), FALSE,
                                                    kRareInPhotos, G_PARAM_READWRITE);
}

GtkWidget* view_controls(Dialog& dialog) {
  GimpProcedureConfig* config = dialog.config();
  GtkWidget* row = dialog.control("view");
  GtkWidget* color = gimp_prop_color_select_new(G_OBJECT(config), "view-color", kSwatchWidth,
                                                kSwatchHeight, GIMP_COLOR_AREA_FLAT);
  gtk_container_add(GTK_CONTAINER(row), color);
  dialog.enable_if(color, [config] {
    const MaskLook::Kind kind = mask_look_of(config).kind;
    return kind == MaskLook::kOverlay || kind == MaskLook::kOnColor;
  });
  return row;
}

void add_region_arguments(GimpProcedure* procedure) {
  gimp_procedure_add_boolean_aux_argument(
      procedure, "show-region", _("Show the re_gion"),
      _("Tints all that lies outside the region, so that a fault is seen before OK"), FALSE,
      G_PARAM_READWRITE);
  add_view_arguments(procedure);
}

GtkWidget* region_controls(Dialog& dialog) {
  GimpProcedureConfig* config = dialog.config();
  g_object_set(config, "show-region", FALSE, nullptr);
  GtkWidget* view = view_controls(dialog);
  GtkWidget* controls = Dialog::column({dialog.control("show-region"), view});
  dialog.show_if(view, [config] { return shows_region(config); });
  return controls;
}

bool shows_region(GimpProcedureConfig* config) {
  return argument<gboolean>(config, "show-region") != 0;
}

MaskLook mask_look_of(GimpProcedureConfig* config) {
  MaskLook look;
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(config), "view") != nullptr) {
    look.kind = static_cast<MaskLook::Kind>(gimp_procedure_config_get_choice_id(config, "view"));
    if (const Owned<GeglColor> color{argument<GeglColor*>(config, "view-color")}) {
      gegl_color_get_pixel(color.get(), babl_format("R'G'B' u8"), look.color.data());
    }
  }
  return look;
}

}  // namespace edgewise
