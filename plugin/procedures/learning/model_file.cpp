// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/model_file.h"

#include "base/error.h"
#include "base/model_words.h"
#include "host/messages.h"
#include "host/owned.h"
#include "host/paths.h"
#include "model/saved_model.h"

namespace edgewise {
namespace {

void throw_if_failed(GError*& error) {
  if (error == nullptr) {
    return;
  }
  const bool missing = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND) != 0 ||
                       g_error_matches(error, G_FILE_ERROR, G_FILE_ERROR_NOENT) != 0;
  const std::string problem = missing ? _("There is no such file or folder.") : error->message;
  g_clear_error(&error);
  throw Error("%s", problem);
}

// Reading a pipe could hang, and writing would replace a device.
void require_ordinary(GFile* file) {
  const GFileType type = g_file_query_file_type(file, G_FILE_QUERY_INFO_NONE, nullptr);
  if (type != G_FILE_TYPE_REGULAR && type != G_FILE_TYPE_UNKNOWN) {
    throw Error(translatable("This is a folder or a device, and not a file."));
  }
}

std::string read_model(GFile* file) {
  require_ordinary(file);
  GError* error = nullptr;
  const Owned<GFileInputStream> stream(g_file_read(file, nullptr, &error));
  throw_if_failed(error);
  // One byte past the limit is enough for the parser to refuse the file.
  std::string bytes(kMaxModelBytes + 1, '\0');
  gsize size = 0;
  g_input_stream_read_all(G_INPUT_STREAM(stream.get()), bytes.data(), bytes.size(), &size, nullptr,
                          &error);
  throw_if_failed(error);
  bytes.resize(size);
  return tidied_model(bytes);
}

void write_model(GFile* file, const std::string& model) {
  require_ordinary(file);
  GError* error = nullptr;
  if (const char* path = g_file_peek_path(file)) {
    // Unlike GIO, this goes through a temporary file also when there is no old file to protect.
    g_file_set_contents(for_glib(real_path(path_from_glib(path))).c_str(), model.data(),
                        std::ssize(model), &error);
  } else {
    g_file_replace_contents(file, model.data(), model.size(), nullptr, FALSE, G_FILE_CREATE_NONE,
                            nullptr, nullptr, &error);
  }
  throw_if_failed(error);
}

// Throws the current exception again, as a part of `message` that names the file.
[[noreturn]] void rethrow_about(GFile* file, const char* message) {
  throw Error("%s", Error(message, gimp_file_get_utf8_name(file)).format(_(message)) + ' ' +
                        describe_failure().data());
}

}  // namespace

void add_model_file_argument(GimpProcedure* procedure, const char* help, const char* name,
                             const char* label) {
  // With any other action, GIMP drops a path that does not suit it and runs us with none.
  gimp_procedure_add_file_argument(procedure, name, label != nullptr ? label : _("Model _file"),
                                   help, GIMP_FILE_CHOOSER_ACTION_ANY, TRUE, nullptr,
                                   G_PARAM_READWRITE);
}

void add_model_result(GimpProcedure* procedure) {
  gimp_procedure_add_string_return_value(procedure, "model", _("Model"),
                                         _("The text for the operation's model property"), "",
                                         G_PARAM_READWRITE);
}

std::string read_model_file(GFile* file) {
  if (file == nullptr) {
    throw Error(translatable("Choose a model file."));
  }
  try {
    return read_model(file);
  } catch (...) {
    rethrow_about(file, translatable("Could not use the model “%s”."));
  }
}

void write_model_file(GFile* file, const std::string& model) {
  try {
    write_model(file, model);
  } catch (...) {
    rethrow_about(file, translatable("Could not save the model as “%s”."));
  }
}

}  // namespace edgewise
