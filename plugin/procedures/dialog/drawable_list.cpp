// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/dialog/drawable_list.h"

#include <string>

#include "host/messages.h"
#include "procedures/drawables/drawable_pixels.h"

namespace edgewise {
namespace {

constexpr int kNone = 0;  // no item has this ID

// Takes over the array.
void add_items(GimpIntComboBox* list, void* array, const std::string& suffix) {
  const Allocated<GimpItem*> items(static_cast<GimpItem**>(array));
  const auto add = [&](GimpItem* item) {
    gimp_int_combo_box_append(list, GIMP_INT_STORE_VALUE, gimp_item_get_id(item),
                              GIMP_INT_STORE_LABEL, (name_of(item) + suffix).c_str(), -1);
  };
  for (GimpItem** item = items.get(); *item != nullptr; ++item) {
    add(*item);
    if (GimpLayerMask* mask =
            gimp_item_is_layer(*item) != 0 ? gimp_layer_get_mask(GIMP_LAYER(*item)) : nullptr) {
      add(GIMP_ITEM(mask));
    }
    if (gimp_item_is_group(*item) != 0) {
      add_items(list, static_cast<void*>(gimp_item_get_children(*item)), suffix);
    }
  }
}

}  // namespace

GtkWidget* new_drawable_list(GimpProcedureConfig* config, const char* name) {
  auto* list = GIMP_INT_COMBO_BOX(
      g_object_new(GIMP_TYPE_INT_COMBO_BOX, "ellipsize", PANGO_ELLIPSIZE_END, nullptr));
  gimp_int_combo_box_append(list, GIMP_INT_STORE_VALUE, kNone, GIMP_INT_STORE_LABEL, _("None"), -1);
  const Allocated<GimpImage*> images(gimp_get_images());
  for (GimpImage** image = images.get(); *image != nullptr; ++image) {
    const bool is_alone = images.get()[1] == nullptr;
    const std::string suffix =
        is_alone ? "" : " – " + std::string(Allocated<char>(gimp_image_get_name(*image)).get());
    add_items(list, static_cast<void*>(gimp_image_get_layers(*image)), suffix);
    add_items(list, static_cast<void*>(gimp_image_get_channels(*image)), suffix);
  }
  const auto to_id = [](GBinding*, const GValue* from, GValue* to, gpointer) -> gboolean {
    auto* item = static_cast<GimpItem*>(g_value_get_object(from));
    g_value_set_int(to, item != nullptr ? gimp_item_get_id(item) : kNone);
    return TRUE;
  };
  const auto to_drawable = [](GBinding*, const GValue* from, GValue* to, gpointer) -> gboolean {
    g_value_set_object(to, gimp_drawable_get_by_id(g_value_get_int(from)));
    return TRUE;
  };
  g_object_bind_property_full(config, name, list, "value",
                              GBindingFlags(G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE), to_id,
                              to_drawable, nullptr, nullptr);
  return GTK_WIDGET(list);
}

}  // namespace edgewise
