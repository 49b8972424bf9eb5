// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/image_files.h"

#include <algorithm>
#include <map>
#include <string>

#include "error.h"
#include "procedures/shared/procedure.h"

namespace edgewise::batch {
namespace {

// Null for what is no image.
const char* exporter_for(const Path& file) {
  static const std::map<std::string, const char*> kExporters{
      {".avif", "file-heif-av1-export"}, {".bmp", "file-bmp-export"},
      {".exr", "file-exr-export"},       {".gif", "file-gif-export"},
      {".heic", "file-heif-export"},     {".jpeg", "file-jpeg-export"},
      {".jpg", "file-jpeg-export"},      {".jxl", "file-jpegxl-export"},
      {".pfm", "file-pfm-export"},       {".pgm", "file-pgm-export"},
      {".png", "file-png-export"},       {".pnm", "file-pnm-export"},
      {".ppm", "file-ppm-export"},       {".psd", "file-psd-export"},
      {".tga", "file-tga-export"},       {".tif", "file-tiff-export"},
      {".tiff", "file-tiff-export"},     {".webp", "file-webp-export"},
      {".xcf", "gimp-xcf-save"}};
  const Allocated<char> extension(g_ascii_strdown(file.extension().string().c_str(), -1));
  const auto found = kExporters.find(extension.get());
  return found != kExporters.end() ? found->second : nullptr;
}

Owned<GFile> as_file(const Path& path) {
  return Owned<GFile>(g_file_new_for_path(path.string().c_str()));
}

void export_to(GimpImage* image, const char* exporter, const Path& file) {
  GimpProcedure* procedure = gimp_pdb_lookup_procedure(gimp_get_pdb(), exporter);
  if (procedure == nullptr) {
    throw Error(translatable("This GIMP cannot write that format."));
  }
  const Owned<GimpProcedureConfig> config(gimp_procedure_create_config(procedure));
  g_object_set(config.get(), "run-mode", GIMP_RUN_NONINTERACTIVE, "image", image, "file",
               as_file(file).get(), nullptr);
  const bool has_profile = Owned<GimpColorProfile>(gimp_image_get_color_profile(image)) != nullptr;
  // A GIF or a WebP comes with several layers only if they are its frames.
  const Allocated<GimpLayer*> layers(gimp_image_get_layers(image));
  const bool is_animation = layers.get()[0] != nullptr && layers.get()[1] != nullptr;
  for (const auto& [name, wanted] : {std::pair{"animation", is_animation},
                                     {"as-animation", is_animation},
                                     {"include-exif", true},
                                     {"include-iptc", true},
                                     {"include-xmp", true},
                                     {"include-color-profile", has_profile},
                                     {"include-thumbnail", false},
                                     {"save-transparent", true}}) {
    if (g_object_class_find_property(G_OBJECT_GET_CLASS(config.get()), name) != nullptr) {
      g_object_set(config.get(), name, wanted ? TRUE : FALSE, nullptr);
    }
  }
  gimp_value_array_unref(gimp_procedure_run_config(procedure, config.get()));
  check_last_call();
}

}  // namespace

std::vector<Path> list_images(const Path& folder) {
  std::error_code error;
  std::vector<Path> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const Path name = entry.path().filename();
    std::error_code ignored;
    if (exporter_for(name) != nullptr && !name.string().starts_with('.') &&
        !entry.is_directory(ignored)) {
      names.push_back(name);
    }
  }
  if (error) {
    throw Error(translatable("The input folder cannot be read: %s."), error.message());
  }
  std::ranges::sort(names);
  return names;
}

TemporaryImage load(const Path& file) {
  if (std::error_code ignored; !is_regular_file(file, ignored)) {  // reading a pipe could hang
    throw Error(translatable("This is a folder or a device, and not a file."));
  }
  GimpImage* image = gimp_file_load(GIMP_RUN_NONINTERACTIVE, as_file(file).get());
  check_last_call();
  return TemporaryImage(image);
}

void save(GimpImage* image, const Path& file) {
  const Allocated<char> unique(g_uuid_string_random());
  const Path partial =
      file.parent_path() / ('.' + std::string(unique.get()) + file.extension().string());
  std::error_code error;
  try {
    export_to(image, exporter_for(file), partial);
    rename(partial, file, error);
    if (error) {
      throw Error("%s", error.message());
    }
  } catch (...) {
    remove(partial, error);
    throw;
  }
}

}  // namespace edgewise::batch
