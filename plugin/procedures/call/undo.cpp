// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/call/undo.h"

#include "procedures/call/procedure.h"

namespace edgewise {

SelectionSetAside::SelectionSetAside(GimpImage* image)
    : image_(image),
      layers_(gimp_image_get_selected_layers(image)),
      channels_(gimp_image_get_selected_channels(image)) {
  if (gimp_selection_is_empty(image) == 0) {
    saved_ = gimp_selection_save(image);
    check_last_call();
    gimp_selection_none(image);
  }
}

SelectionSetAside::~SelectionSetAside() {
  if (saved_ == nullptr) {
    return;
  }
  gimp_context_push();
  gimp_context_set_feather(FALSE);
  gimp_image_select_item(image_, GIMP_CHANNEL_OP_REPLACE, GIMP_ITEM(saved_));
  gimp_context_pop();
  gimp_image_remove_channel(image_, saved_);
  // The new channel took the place of whatever was active.
  if (*channels_ != nullptr) {
    gimp_image_set_selected_channels(image_, const_cast<const GimpChannel**>(channels_.get()));
  } else {
    gimp_image_set_selected_layers(image_, const_cast<const GimpLayer**>(layers_.get()));
  }
}

Unlocked::Unlocked(GimpItem* layer)
    : layer_(layer),
      content_(gimp_item_get_lock_content(layer) != 0),
      position_(gimp_item_get_lock_position(layer) != 0),
      alpha_(gimp_layer_get_lock_alpha(GIMP_LAYER(layer)) != 0) {
  set_locks(FALSE);
}

void Unlocked::set_locks(gboolean locked) const {
  if (content_) {
    gimp_item_set_lock_content(layer_, locked);
  }
  if (position_) {
    gimp_item_set_lock_position(layer_, locked);
  }
  if (alpha_) {
    gimp_layer_set_lock_alpha(GIMP_LAYER(layer_), locked);
  }
}

}  // namespace edgewise
