// SPDX-License-Identifier: LGPL-3.0-or-later
// An argument for a second drawable. GIMP saves a dialog's last values, but not a drawable among
// them, so these keep it until GIMP quits. "Repeat" needs that.
#pragma once

#include <memory>

#include "procedures/call/procedure.h"

namespace edgewise {

using Parasite = std::unique_ptr<GimpParasite, decltype(&gimp_parasite_free)>;

void add_drawable_argument(GimpProcedure* procedure, const char* name, const char* label,
                           const char* help);

// May be null.
GimpDrawable* drawable_argument(const Call& call, const char* name);

// Does nothing for a script, or if there is none.
void remember_drawable(const Call& call, const char* name);

// Throws `message` if there is none, and otherwise remembers it.
GimpDrawable* required_drawable(const Call& call, const char* name, const char* message);

enum class Recall : uint8_t {
  kInAnyImage,
  kInSameImage,
  kOrNeighbor,  // another drawable of the same image, or else the layer above or below
};

// Outside a script, fills in the argument if it is empty.
void recall_drawable(const Call& call, const char* name, Recall recall);

// The layer above (-1) or below (1), or null.
GimpDrawable* neighbor_of(GimpDrawable* layer, int places);

}  // namespace edgewise
