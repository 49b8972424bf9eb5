// SPDX-License-Identifier: LGPL-3.0-or-later
// Scopes for changes to an image.
#pragma once

#include <libgimp/gimp.h>

#include <memory>

#include "host/owned.h"

namespace edgewise {

// Makes one undo step, and shows the result.
class UndoGroup {
 public:
  explicit UndoGroup(GimpImage* image) : image_(image) { gimp_image_undo_group_start(image); }
  UndoGroup(const UndoGroup&) = delete;
  UndoGroup& operator=(const UndoGroup&) = delete;
  ~UndoGroup() {
    gimp_image_undo_group_end(image_);
    gimp_displays_flush();
  }

 private:
  GimpImage* image_;
};

// GIMP confines changes to the selection, so the selection waits in a channel meanwhile.
class SelectionSetAside {
 public:
  explicit SelectionSetAside(GimpImage* image);
  SelectionSetAside(const SelectionSetAside&) = delete;
  SelectionSetAside& operator=(const SelectionSetAside&) = delete;
  ~SelectionSetAside();

 private:
  GimpImage* image_;
  Allocated<GimpLayer*> layers_;
  Allocated<GimpChannel*> channels_;
  GimpChannel* saved_ = nullptr;
};

// Lifts a layer's own locks of its pixels, alpha and place meanwhile.
class Unlocked {
 public:
  explicit Unlocked(GimpItem* layer);
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked() { set_locks(TRUE); }

 private:
  void set_locks(gboolean locked) const;

  GimpItem* layer_;
  bool content_;
  bool position_;
  bool alpha_;
};

// A layer or a mask that is not yet in the image. Release it once it is.
struct DeleteItem {
  void operator()(gpointer item) const { gimp_item_delete(GIMP_ITEM(item)); }
};
template <class Item>
using Detached = std::unique_ptr<Item, DeleteItem>;

struct DeleteImage {
  void operator()(GimpImage* image) const { gimp_image_delete(image); }
};
using TemporaryImage = std::unique_ptr<GimpImage, DeleteImage>;

}  // namespace edgewise
