#include "procedures/shared/apply_filter.h"

#include "error.h"
#include "host/owned.h"

namespace edgewise {
namespace {

class UndoGroup {
 public:
  explicit UndoGroup(GimpImage* image) : image_(image) { gimp_image_undo_group_start(image); }
  UndoGroup(const UndoGroup&) = delete;
  UndoGroup& operator=(const UndoGroup&) = delete;
  ~UndoGroup() { gimp_image_undo_group_end(image_); }

 private:
  GimpImage* image_;
};

// GIMP confines a new filter to the selection, so the selection waits in a channel meanwhile.
class SelectionSetAside {
 public:
  explicit SelectionSetAside(GimpImage* image)
      : image_(image),
        layers_(gimp_image_get_selected_layers(image)),
        channels_(gimp_image_get_selected_channels(image)) {
    if (gimp_selection_is_empty(image) == 0) {
      saved_ = gimp_selection_save(image);
      check_last_call();
      gimp_selection_none(image);
    }
  }
  SelectionSetAside(const SelectionSetAside&) = delete;
  SelectionSetAside& operator=(const SelectionSetAside&) = delete;

  ~SelectionSetAside() {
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

 private:
  GimpImage* image_;
  Allocated<GimpLayer*> layers_;
  Allocated<GimpChannel*> channels_;
  GimpChannel* saved_ = nullptr;
};

}  // namespace

bool will_merge(GimpDrawable* drawable, bool merge_wanted) {
  return merge_wanted || gimp_item_is_layer(GIMP_ITEM(drawable)) == 0;
}

void check_can_filter(GimpDrawable* drawable, bool merge) {
  if (gimp_drawable_is_indexed(drawable) != 0) {
    throw Error(translatable("Indexed images cannot be filtered. Convert to RGB first."));
  }
  if (merge && gimp_item_is_group(GIMP_ITEM(drawable)) != 0) {
    throw Error(translatable("A filter cannot be merged into a layer group. Keep it live."));
  }
  for (GimpItem* item = GIMP_ITEM(drawable); item != nullptr; item = gimp_item_get_parent(item)) {
    if (gimp_item_get_lock_content(item) != 0) {
      throw Error(translatable("The pixels of “%s” are locked. Unlock them first."),
                  Allocated<char>(gimp_item_get_name(item)).get());
    }
  }
}

void apply_to_whole_drawable(const Call& call, const char* operation, const char* name, bool merge,
                             const std::function<void(GObject*)>& configure) {
  GimpDrawableFilter* filter = gimp_drawable_filter_new(call.drawable, operation, name);
  check_last_call();
  configure(G_OBJECT(gimp_drawable_filter_get_config(filter)));

  const UndoGroup undo(call.image);
  const SelectionSetAside selection(call.image);
  (merge ? gimp_drawable_merge_filter : gimp_drawable_append_filter)(call.drawable, filter);
  check_last_call();
}

}  // namespace edgewise
