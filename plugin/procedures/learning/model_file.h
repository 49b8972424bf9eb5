// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <libgimp/gimp.h>

#include <string>

namespace edgewise {

void add_model_file_argument(GimpProcedure* procedure, const char* help,
                             const char* name = "model-file", const char* label = nullptr);

void add_model_result(GimpProcedure* procedure);

// Throws if `file` is null. Gives the model as an operation takes it, whatever the file's encoding.
std::string read_model_file(GFile* file);

// The file is replaced whole or not at all.
void write_model_file(GFile* file, const std::string& model);

}  // namespace edgewise
