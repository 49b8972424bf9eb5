// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/gimp_files.h"

#include <memory>

#include "host/messages.h"
#include "procedures/batch/disk.h"
#include "procedures/call/drawable_argument.h"
#include "procedures/call/procedure.h"

namespace edgewise::batch {
namespace {

using Values = std::unique_ptr<GimpValueArray, decltype(&gimp_value_array_unref)>;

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

// Of these drawables, with their children and masks, if nothing is compressed. It frees the list.
uintmax_t raw_bytes(GimpItem** list) {
  const Allocated<GimpItem*> items(list);
  uintmax_t bytes = 0;
  for (GimpItem** item = list; *item != nullptr; ++item) {
    GimpDrawable* drawable = GIMP_DRAWABLE(*item);
    const bool has_mask =
        GIMP_IS_LAYER(*item) != 0 && gimp_layer_get_mask(GIMP_LAYER(*item)) != nullptr;
    bytes += uintmax_t{has_mask ? 2U : 1U} * gimp_drawable_get_width(drawable) *
             gimp_drawable_get_height(drawable) * gimp_drawable_get_bpp(drawable);
    bytes += gimp_item_is_group(*item) != 0 ? raw_bytes(gimp_item_get_children(*item)) : 0;
  }
  return bytes;
}

// Enough for any export of it.
uintmax_t room_for(GimpImage* image) {
  constexpr uintmax_t kOverhead = 16;  // one part in so many, for run lengths and tile pointers
  constexpr uintmax_t kProperties = 1 << 16;  // bytes
  const uintmax_t bytes = raw_bytes(reinterpret_cast<GimpItem**>(gimp_image_get_layers(image))) +
                          raw_bytes(reinterpret_cast<GimpItem**>(gimp_image_get_channels(image)));
  return bytes + bytes / kOverhead + kProperties;
}

// GIMP 3.0 enters the time in the XMP with colons in its date, which is Exif's way.
void mend_dates(std::string& bytes) {
  for (const Bytes name : {"xmp:ModifyDate=\"", "xmp:MetadataDate=\"", "tiff:DateTime=\""}) {
    const size_t at = bytes.find(name);
    if (const size_t month = at + name.size() + 4;
        at != Bytes::npos && has_at(bytes, month, ":") && has_at(bytes, month + 3, ":")) {
      bytes[month] = bytes[month + 3] = '-';
      overwrite(bytes, month + 6, "T");
    }
  }
}

// GIMP 3.2 gives a time zone without its minutes. They take the room of the seconds.
void mend_history(std::string& bytes) {
  constexpr Bytes kName = "stEvt:when=\"";
  constexpr size_t kToSeconds = Bytes("2000-01-01T00:00").size();
  for (size_t at = 0; (at = bytes.find(kName, at)) != Bytes::npos; ++at) {
    const size_t seconds = at + kName.size() + kToSeconds;
    if (has_at(bytes, seconds, ":") && has_at(bytes, seconds + 6, "\"") &&
        (has_at(bytes, seconds + 3, "+") || has_at(bytes, seconds + 3, "-"))) {
      overwrite(bytes, seconds, bytes.substr(seconds + 3, 3) + ":00");
    }
  }
}

// Several exporters do not notice that a write has failed.
std::string whole_export(const Format& format, const Path& scratch) {
  std::string bytes = read_file(scratch);
  if (!guarded([&] { format.check_whole(bytes); }, [](const char* /*cause*/) {})) {
    throw Error(translatable("GIMP wrote only a part of the result."));
  }
  mend_dates(bytes);
  mend_history(bytes);
  if (format.renew_checksums != nullptr) {
    format.renew_checksums(bytes);
  }
  return bytes;
}

}  // namespace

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
                         const Path& stem) {
  const Path scratch = (Path(stem) += ".") += usual_extension(format);
  const Removal removal(&scratch);
  if (format.is_gimps_own) {
    check_room_for(scratch, room_for(image));  // a failed write can crash GIMP
  }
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
  std::string bytes;
  try {
    exporter.run();
    bytes = whole_export(format, scratch);
  } catch (const Error&) {
    check_room_after(scratch);
    check_room_for(scratch, room_for(image));  // a failed exporter may have removed its file
    throw;
  }
  check_room_after(scratch);
  return bytes;
}

}  // namespace edgewise::batch
