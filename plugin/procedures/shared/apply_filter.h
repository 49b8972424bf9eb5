#pragma once

#include <functional>

#include "procedures/shared/procedure.h"

namespace edgewise {

// Whether the filter will be merged into the pixels. Only layers can hold a live filter.
bool will_merge(GimpDrawable* drawable, bool merge_wanted);

// Throws if apply_to_whole_drawable() would be refused, and says what to do about it.
void check_can_filter(GimpDrawable* drawable, bool merge);

// Filters all of the drawable, whatever is selected, in one undo step that keeps the selection.
// `configure` sets the operation's properties on the object that it is given.
void apply_to_whole_drawable(const Call& call, const char* operation, const char* name, bool merge,
                             const std::function<void(GObject* settings)>& configure);

}  // namespace edgewise
