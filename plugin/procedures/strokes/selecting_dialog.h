// SPDX-License-Identifier: LGPL-3.0-or-later
// The dialog of the tools that make a selection from strokes.
#pragma once

#include "procedures/strokes/strokes.h"

namespace edgewise {

struct SelectingControls {
  const char* hint = nullptr;  // null for the one that asks for corrections
  GtkWidget* settings = nullptr;
  GtkWidget* notice = nullptr;  // these two may be null
  GtkWidget* advanced = nullptr;
  std::function<const char*()> check = nullptr;  // these two are as in DialogSpec
  std::function<bool()> is_stale = nullptr;
};

// Adds the view, the output and the strokes' own controls. Returns after OK, or throws Cancelled.
void ask_for_selection(const Call& call, Tool& tool, Strokes& strokes, Dialog& dialog,
                       const SelectingControls& own);

}  // namespace edgewise
