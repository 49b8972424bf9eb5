// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <string>

#include "procedures/preview/tool.h"

namespace edgewise {

void add_merge_argument(GimpProcedure* procedure);

// Whether the filter will be merged into the pixels. Only layers can hold a live filter.
bool merges(const Call& call);
LiveFilters seen_by_new_filter(const Call& call);
GtkWidget* merge_control(Dialog& dialog, const Call& call);

// For a filter on the call's drawable. Throws if that cannot be filtered.
RunSpec filter_run_spec(const Call& call, Layers& layers, const ModelRequest& model_request);

// Throws if apply_to_whole_drawable() would be refused, and says what to do about it.
void check_can_filter(GimpDrawable* drawable, bool merge);

// A filter's properties that are no settings.
struct FilterTexts {
  std::string model;
  std::string strokes = {};  // NOLINT(*-member-init): not every operation has them
};

void configure_filter(GimpDrawableFilter* filter, const Call& call,
                      const OperationSettings& settings, const FilterTexts& texts);

// Filters all of the drawable, whatever is selected, in one undo step that keeps the selection.
void apply_to_whole_drawable(const Call& call, Tool& tool, const OperationSettings& settings,
                             const FilterTexts& texts, const char* name);

// Writes the result where commit_shadow() takes it from.
void fill_shadow(const Renderer& result, GimpDrawable* drawable);

}  // namespace edgewise
