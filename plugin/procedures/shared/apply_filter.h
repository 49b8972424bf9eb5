// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <string>

#include "procedures/shared/drawable_pixels.h"
#include "procedures/shared/operation_run.h"
#include "procedures/shared/operation_settings.h"
#include "procedures/shared/procedure.h"

namespace edgewise {

void add_merge_argument(GimpProcedure* procedure);

// Whether the filter will be merged into the pixels. Only layers can hold a live filter.
bool merges(const Call& call);
LiveFilters seen_by_new_filter(const Call& call);

// Throws if apply_to_whole_drawable() would be refused, and says what to do about it.
void check_can_filter(GimpDrawable* drawable, bool merge);

// Filters all of the drawable, whatever is selected, in one undo step that keeps the selection.
void apply_to_whole_drawable(const Call& call, const OperationSettings& settings,
                             const std::string& model, const char* name);

// Writes the operation's result where commit_shadow() takes it from.
void fill_shadow(const OperationRun& operation, GimpDrawable* drawable);

}  // namespace edgewise
