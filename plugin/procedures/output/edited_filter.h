// SPDX-License-Identifier: LGPL-3.0-or-later
// The live filter that a procedure edits in place of adding another, if its "update" asks for that.
#pragma once

#include <string>

#include "procedures/output/apply_filter.h"

namespace edgewise {

void add_update_argument(GimpProcedure* procedure);

class EditedFilter {
 public:
  // Takes the layer's topmost filter of that operation that has a model, or with `may_lack_model`
  // any. A hidden one comes last. The arguments then get its settings: in a dialog all, and else
  // those at their defaults.
  EditedFilter(const Call& call, const OperationSettings& settings, bool may_lack_model = false);

  // The user may untick "update", or delete the filter while the dialog is open.
  explicit operator bool() const;

  [[nodiscard]] const FilterTexts& texts() const { return texts_; }

  // What the filter gets, be it this one or a new one. Throws if the drawable cannot be filtered.
  [[nodiscard]] Pixels input(Layers& layers) const;

  // For "update" and "merge", which rule each other out.
  GtkWidget* controls(Dialog& dialog) const;
  // What the dialog should say first, or null.
  [[nodiscard]] const char* hint() const;

  // Replaces the filter, or adds a new one.
  void apply(Tool& tool, const FilterTexts& texts, const char* name) const;

 private:
  [[nodiscard]] int filters_above() const;  // -1 if it is gone
  [[nodiscard]] bool can_be_undone() const;

  const Call& call_;
  const OperationSettings& settings_;
  GimpDrawableFilter* filter_ = nullptr;
  FilterTexts texts_;
};

}  // namespace edgewise
