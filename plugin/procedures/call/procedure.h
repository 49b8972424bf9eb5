// SPDX-License-Identifier: LGPL-3.0-or-later
// What all procedures share: registration, checks of the arguments, and the way that they fail.
#pragma once

#include <libgimp/gimp.h>

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "host/menus.h"
#include "host/owned.h"

namespace edgewise {

struct Call {
  GimpProcedure* procedure;
  GimpRunMode mode;
  GimpImage* image;
  GimpDrawable* drawable;
  GimpProcedureConfig* config;

  [[nodiscard]] bool asks() const { return mode == GIMP_RUN_INTERACTIVE; }
};

// Throw this to end a procedure as cancelled. Any other exception becomes a PDB error.
struct Cancelled {};

using Results = std::vector<std::variant<std::string, int, GimpLayer*>>;

enum class Takes : uint8_t {
  kOneDrawable,
  kAnyDrawables,  // the call has the first
  kNoImage,
};

struct Procedure {
  const char* name;
  // Adds the labels, the arguments and the return values.
  void (*describe)(GimpProcedure* procedure);
  Results (*run)(const Call& call);
  std::optional<Menu> menu = Menu::kTop;  // the selecting tools are in GIMP's Select menu too

  Takes takes = Takes::kOneDrawable;
  bool needs_module = true;
};

GimpProcedure* create_procedure(GimpPlugIn* plug_in, const Procedure& definition);

template <class Value>
Value argument(GimpProcedureConfig* config, const char* name) {
  Value value{};
  g_object_get(config, name, &value, nullptr);
  return value;
}

// Of a string or a choice.
std::string text_argument(GimpProcedureConfig* config, const char* name);

inline Owned<GFile> file_argument(GimpProcedureConfig* config, const char* name) {
  return Owned<GFile>(argument<GFile*>(config, name));
}

// Throws GIMP's own message if the last call into GIMP failed.
void check_last_call();

// Shows a progress bar, whose Cancel button ends the plug-in at once. So a procedure changes the
// image only after this is gone.
class Progress {
 public:
  explicit Progress(const char* text) { gimp_progress_init(text); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { gimp_progress_end(); }

  static void update(double fraction) { gimp_progress_update(fraction); }
};

}  // namespace edgewise
