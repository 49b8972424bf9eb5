// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/output/edited_filter.h"

#include <algorithm>

#include "base/error.h"
#include "host/messages.h"
#include "procedures/call/drawable_argument.h"

namespace edgewise {
namespace {

std::string text_of(GimpDrawableFilter* filter, const char* name) {
  char* text = nullptr;
  g_object_get(gimp_drawable_filter_get_config(filter), name, &text, nullptr);
  const Allocated<char> owned(text);
  return owned ? text : "";
}

// libgimp does not know these of a filter that is already there, and would reset them.
void copy_blending(GimpDrawableFilter* from, GimpDrawableFilter* to) {
  gimp_drawable_filter_set_opacity(to, gimp_drawable_filter_get_opacity(from));
  gimp_drawable_filter_set_blend_mode(to, gimp_drawable_filter_get_blend_mode(from));
}

// An undo step that changes nothing. Without it, GIMP would close the image without asking, and
// Undo would take back whatever came before.
void mark_as_changed(GimpImage* image) {
  constexpr const char* kName = "edgewise-edited";
  const Parasite mark(gimp_parasite_new(kName, GIMP_PARASITE_UNDOABLE, 1, ""), gimp_parasite_free);
  gimp_image_attach_parasite(image, mark.get());
  gimp_image_detach_parasite(image, kName);
}

}  // namespace

void add_update_argument(GimpProcedure* procedure) {
  gimp_procedure_add_boolean_argument(
      procedure, "update", _("E_dit the layer's filter"),
      _("Correct the filter of this kind that the layer has, rather than add a second one. In a "
        "script, the strokes add to its own, and an argument at its default keeps its setting."),
      FALSE, G_PARAM_READWRITE);
}

EditedFilter::EditedFilter(const Call& call, const OperationSettings& settings, bool may_lack_model)
    : call_(call), settings_(settings) {
  if (call.asks()) {
    g_object_set(call.config, "update", TRUE, nullptr);
  }
  if (argument<gboolean>(call.config, "update") == 0 ||
      gimp_item_is_layer(GIMP_ITEM(call.drawable)) == 0) {
    return;
  }
  std::vector<GimpDrawableFilter*> filters = filters_of(call.drawable);
  std::ranges::stable_partition(filters, gimp_drawable_filter_get_visible);
  for (GimpDrawableFilter* filter : filters) {
    const Allocated<char> operation(gimp_drawable_filter_get_operation_name(filter));
    if (g_strcmp0(operation.get(), settings.operation) == 0 &&
        (may_lack_model || !text_of(filter, "model").empty())) {
      filter_ = filter;
      break;
    }
  }
  if (filter_ == nullptr) {
    if (call.asks()) {  // so that Repeat adds one too
      g_object_set(call.config, "update", FALSE, nullptr);
    }
    return;
  }
  texts_ = {text_of(filter_, "model"), text_of(filter_, "strokes")};
  if (call.mode != GIMP_RUN_WITH_LAST_VALS) {
    settings.take_from(filter_, call.config, !call.asks());
  }
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {
    g_object_set(call.config, "merge", FALSE, "learn-from", "selection", nullptr);
  } else if (merges(call)) {
    throw Error(translatable("A filter cannot be both updated and merged. Choose one of the two."));
  }
}

EditedFilter::operator bool() const {
  return filter_ != nullptr && argument<gboolean>(call_.config, "update") != 0 &&
         filters_above() >= 0;
}

int EditedFilter::filters_above() const {
  if (gimp_item_is_valid(GIMP_ITEM(call_.drawable)) == 0) {
    return -1;
  }
  const std::vector<GimpDrawableFilter*> filters = filters_of(call_.drawable);
  const auto found = std::ranges::find(filters, filter_);
  return found != filters.end() ? static_cast<int>(found - filters.begin()) : -1;
}

// GIMP records deleting and appending a filter, but not a change to one, and it appends only on
// top. One without a model may be confined to a selection, which a new one would lose.
bool EditedFilter::can_be_undone() const { return filters_above() == 0 && !texts_.model.empty(); }

Pixels EditedFilter::input(Layers& layers) const {
  return *this ? layers.pixels(call_.drawable, LiveFilters::kApply, filters_above() + 1)
               : layers.pixels(call_.drawable, seen_by_new_filter(call_));
}

GtkWidget* EditedFilter::controls(Dialog& dialog) const {
  GtkWidget* merge = merge_control(dialog, call_);
  if (filter_ == nullptr) {
    return merge;
  }
  dialog.on_change([this, merge] {
    const bool updates = argument<gboolean>(call_.config, "update") != 0;
    gtk_widget_set_sensitive(merge, updates ? FALSE : TRUE);
    if (updates && merges(call_)) {
      g_object_set(call_.config, "merge", FALSE, nullptr);
    }
  });
  return Dialog::column({dialog.control("update"), merge});
}

const char* EditedFilter::hint() const {
  if (!*this) {
    return nullptr;
  }
  return can_be_undone() ? _("This is the layer's filter. Correct it, and OK replaces it.")
                         : _("This is the layer's filter, without those above it. OK changes it in "
                             "its place, which GIMP cannot undo.");
}

void EditedFilter::apply(Tool& tool, const FilterTexts& texts, const char* name) const {
  if (!*this) {
    apply_to_whole_drawable(call_, tool, settings_, texts, name);
    return;
  }
  check_can_filter(call_.drawable, false);
  // Whoever presses OK expects to see what the preview showed.
  const gboolean is_visible = call_.asks() ? TRUE : gimp_drawable_filter_get_visible(filter_);
  if (!can_be_undone()) {
    const UndoGroup undo(call_.image);
    configure_filter(filter_, call_, settings_, texts);
    copy_blending(filter_, filter_);
    gimp_drawable_filter_update(filter_);  // GIMP 3.0.4 reports a failure whenever this succeeds
    gimp_drawable_filter_set_visible(filter_, is_visible);
    mark_as_changed(call_.image);
    return;
  }
  const Allocated<char> own_name(gimp_drawable_filter_get_name(filter_));
  GimpDrawableFilter* fresh =
      gimp_drawable_filter_new(call_.drawable, settings_.operation, own_name.get());
  check_last_call();
  configure_filter(fresh, call_, settings_, texts);
  copy_blending(filter_, fresh);

  const UndoGroup undo(call_.image);
  const SelectionSetAside selection(call_.image);
  gimp_drawable_filter_delete(filter_);
  check_last_call();
  gimp_drawable_append_filter(call_.drawable, fresh);
  check_last_call();
  gimp_drawable_filter_set_visible(fresh, is_visible);
}

}  // namespace edgewise
