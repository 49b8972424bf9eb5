// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/gimp_files.h"

#include <memory>

#include "procedures/call/drawable_argument.h"
#include "procedures/call/procedure.h"

namespace edgewise::batch {
namespace {

using Values = std::unique_ptr<GimpValueArray, decltype(&gimp_value_array_unref)>;

struct RemoveFile {
  void operator()(const Path* file) const {
    std::error_code ignored;
    remove(*file, ignored);
  }
};
using Removal = std::unique_ptr<const Path, RemoveFile>;

void throw_if_failed(GError* error) {
  if (error != nullptr) {
    const std::string cause = error->message;
    g_error_free(error);
    throw Error("%s", cause);
  }
}

class FileProcedure {
 public:
  FileProcedure(const char* name, const Path& file, const char* if_missing)
      : procedure_(gimp_pdb_lookup_procedure(gimp_get_pdb(), name)) {
    if (procedure_ == nullptr) {
      throw Error(if_missing);
    }
    config_.reset(gimp_procedure_create_config(procedure_));
    set("run-mode", GIMP_RUN_NONINTERACTIVE);
    set("file", Owned<GFile>(g_file_new_for_path(for_glib(file).c_str())).get());
  }

  template <class Value>
  void set(const char* name, Value value) {
    if (g_object_class_find_property(G_OBJECT_GET_CLASS(config_.get()), name) != nullptr) {
      g_object_set(config_.get(), name, value, nullptr);
    }
  }
  void set(const char* name, const std::string& text) { set(name, text.c_str()); }

  Values run() {
    Values values(gimp_procedure_run_config(procedure_, config_.get()), gimp_value_array_unref);
    // A failure without a cause has only the status, for which GIMP would say "execution error".
    if (GIMP_VALUES_GET_ENUM(values.get(), 0) == GIMP_PDB_EXECUTION_ERROR &&
        gimp_value_array_length(values.get()) < 2) {
      throw Error(translatable("GIMP failed on this file, and gave no cause."));
    }
    check_last_call();
    return values;
  }

 private:
  GimpProcedure* procedure_;
  Owned<GimpProcedureConfig> config_;
};

// An exporter that repeats its last values looks for them in the image first, and stores none.
void ask_for_original_tables(GimpImage* image, const Format& format, FileProcedure& exporter) {
  const std::string name = std::string("GimpProcedureConfig-") + format.exporter + "-last";
  const std::string values = std::string("(show-preview no) (") + kOriginalTables + " yes)";
  const Parasite parasite(gimp_parasite_new(name.c_str(), 0, values.size() + 1, values.c_str()),
                          gimp_parasite_free);
  gimp_image_attach_parasite(image, parasite.get());
  exporter.set("run-mode", GIMP_RUN_WITH_LAST_VALS);
}

}  // namespace

std::string read_file(const Path& file) {
  std::error_code ignored;
  if (exists(file, ignored) && !is_regular_file(file, ignored)) {  // reading a pipe could hang
    throw Error(translatable("This is a folder or a device, and not a file."));
  }
  char* contents = nullptr;
  gsize size = 0;
  GError* error = nullptr;
  g_file_get_contents(for_glib(file).c_str(), &contents, &size, &error);
  const Allocated<char> owned(contents);
  throw_if_failed(error);
  return {contents, size};
}

void write_file(const Path& file, const std::string& bytes) {
  GError* error = nullptr;
  g_file_set_contents(for_glib(file).c_str(), bytes.data(), std::ssize(bytes), &error);
  throw_if_failed(error);
}

TemporaryImage load_image(const Format& format, const Path& file) {
  const Values values =
      FileProcedure(format.loader, file, translatable("This GIMP cannot read that format.")).run();
  return TemporaryImage(GIMP_IMAGE(GIMP_VALUES_GET_IMAGE(values.get(), 1)));
}

TemporaryImage load_image_from(const Format& format, const std::string& bytes) {
  const Owned<GFile> file(gimp_temp_file(std::string(usual_extension(format)).c_str()));
  const Path scratch = path_from_glib(g_file_peek_path(file.get()));
  const Removal removal(&scratch);
  write_file(scratch, bytes);
  return load_image(format, scratch);
}

std::string export_image(GimpImage* image, const Format& format, const ExportSettings& settings,
                         const Path& scratch) {
  const Removal removal(&scratch);
  FileProcedure exporter(format.exporter, scratch,
                         translatable("This GIMP cannot write that format."));
  exporter.set("image", image);
  for (const auto& setting : settings) {
    std::visit([&](const auto& value) { exporter.set(setting.first.c_str(), value); },
               setting.second);
  }
  if (settings.contains(kOriginalTables)) {
    ask_for_original_tables(image, format, exporter);
  }
  exporter.run();
  return read_file(scratch);
}

}  // namespace edgewise::batch
