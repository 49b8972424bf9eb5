// What all procedures share: registration, checks of the arguments, and the way that they fail.
#pragma once

#include <libgimp/gimp.h>

#include <optional>
#include <string>

namespace edgewise {

struct Call {
  GimpProcedure* procedure;
  GimpRunMode mode;
  GimpImage* image;
  GimpDrawable* drawable;
  GimpProcedureConfig* config;
};

// Throw this to end a procedure as cancelled. Any other exception becomes a PDB error.
struct Cancelled {};

struct Procedure {
  const char* name;
  // Adds the labels, the arguments and the return value.
  void (*describe)(GimpProcedure* procedure);
  // Gives the procedure's return value, if it has one.
  std::optional<std::string> (*run)(const Call& call);
};

GimpProcedure* create_procedure(GimpPlugIn* plug_in, const Procedure& definition);

template <class Value>
Value argument(GimpProcedureConfig* config, const char* name) {
  Value value{};
  g_object_get(config, name, &value, nullptr);
  return value;
}

// Throws GIMP's own message if the last call into GIMP failed.
void check_last_call();

}  // namespace edgewise
