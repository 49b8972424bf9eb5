// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/undo.h"

#include "procedures/shared/procedure.h"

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

}  // namespace edgewise
