// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/job.h"

#include <array>

#include "host/messages.h"
#include "procedures/batch/settings_text.h"
#include "procedures/output/apply_filter.h"
#include "procedures/learning/model_file.h"

namespace edgewise::batch {
namespace {

Path folder_argument(const Call& call, const char* name) {
  const Owned<GFile> folder = file_argument(call.config, name);
  return folder && g_file_peek_path(folder.get()) != nullptr
             ? path_from_glib(g_file_peek_path(folder.get()))
             : Path();
}

const Format* format_argument(const Call& call) {
  const Allocated<char> text(g_ascii_strdown(text_argument(call.config, "format").c_str(), -1));
  std::string name = g_strstrip(text.get());
  std::erase(name, '.');
  std::vector<std::string> valid;
  for (const Format& format : all_formats()) {
    valid.emplace_back(usual_extension(format));
  }
  const Format* format = format_by_extension(name);
  if (format == nullptr && !name.empty()) {
    refuse(translatable("“%s” is no format that a batch writes."), name, listed(valid));
  }
  return format;
}

[[noreturn]] void refuse_to_overwrite() {
  throw Error(
      translatable("The results would overwrite the originals. Choose another output folder."));
}

void make_folder(const Path& folder) {
  if (std::error_code error; !create_directories(folder, error) && error) {
    throw Error(translatable("The output folder cannot be made: %s."), error.message());
  }
}

struct LayerCounts {
  int filtered = 0;
  int unchanged = 0;  // a model found nothing in them
};

// Text stays editable. A lock guards the original, and this is a copy.
void filter_layers(const OperationRun& operation, GimpItem** list, LayerCounts& counts) {
  const Allocated<GimpItem*> items(list);
  for (GimpItem** item = list; *item != nullptr; ++item) {
    const Unlocked unlocked(*item);
    if (gimp_item_is_group(*item) != 0) {
      filter_layers(operation, gimp_item_get_children(*item), counts);
    } else if (gimp_item_is_text_layer(*item) == 0) {
      GimpDrawable* layer = GIMP_DRAWABLE(*item);
      const DrawablePixels pixels(layer, LiveFilters::kIgnore);
      operation.connect(pixels.get().buffer());
      fill_shadow(operation.renderer(), layer);
      ++(operation.found_nothing() ? counts.unchanged : counts.filtered);
      operation.connect(nullptr);
      commit_shadow(layer);
    }
  }
}

}  // namespace

bool Summary::has_remarks() const {
  return !failures.empty() || !losses.empty() || unchanged > 0 || others > 0 || not_begun > 0;
}

std::string Summary::text() const {
  const auto counted = [](const char* message, int count) {
    return Error("", std::to_string(count)).format(_(message));
  };
  std::string lines = counted(translatable("Files written: %s"), written);
  const auto add = [&](const char* message, int count) {
    lines += count > 0 ? '\n' + counted(message, count) : "";
  };
  add(translatable("Of those, unchanged because the model found nothing: %s"), unchanged);
  for (const auto& [message, count] : losses) {
    add(message, count);
  }
  add(translatable("Files not begun: %s"), not_begun);
  add(translatable("Other files and folders, left out: %s"), others);
  add(translatable("Files that failed: %s"), static_cast<int>(failures.size()));
  for (const std::string& failure : failures) {
    lines += '\n' + failure;
  }
  return lines;
}

bool takes_model(const std::string& operation) {
  return gegl_has_operation(operation.c_str()) != 0 &&
         gegl_operation_find_property(operation.c_str(), "model") != nullptr;
}

OperationRun operation_of(const Call& call) {
  const std::string name = text_argument(call.config, "operation");
  check_operation(name);
  OperationRun operation(name.c_str());
  apply_settings(text_argument(call.config, "settings"), operation.node());
  if (const Owned<GFile> file = file_argument(call.config, "model-file");
      file && takes_model(name)) {
    gegl_node_set(operation.node(), "model", read_model_file(file.get()).c_str(), nullptr);
  } else if (file && call.mode == GIMP_RUN_NONINTERACTIVE) {
    throw Error(translatable("%s takes no model."), name);
  }
  // A trial on one pixel finds what else the operation would refuse.
  const GeglRectangle pixel{0, 0, 1, 1};
  std::array<float, 4> color{};
  operation.connect(Owned<GeglBuffer>(gegl_buffer_new(&pixel, babl_format("RGBA float"))).get());
  operation.renderer().read(from_gegl(pixel), babl_format("RGBA float"), color.data());
  return operation;
}

Search search_of(const Call& call) {
  return {folder_argument(call, "input-folder"), folder_argument(call, "output-folder"),
          argument<gboolean>(call.config, "recursive") != 0, format_argument(call)};
}

Job::Job(const Call& call)
    : operation_(operation_of(call)),
      search_(search_of(call)),
      output_{search_.format, argument<int>(call.config, "quality")} {
  if (search_.input.empty() || search_.output.empty()) {
    throw Error(translatable("Choose an input and an output folder on this computer."));
  }
  if (is_same_file(search_.input, search_.output)) {
    refuse_to_overwrite();
  }
  if (output_.format != nullptr &&
      gimp_pdb_procedure_exists(gimp_get_pdb(), output_.format->exporter) == 0) {
    throw Error(translatable("This GIMP cannot write that format."));
  }
  const int parts = argument<int>(call.config, "parts");
  const int part = argument<int>(call.config, "part");
  if (part > parts) {
    throw Error(translatable("The part must not be above the number of parts."));
  }
  listing_ = list_folder(search_);
  const bool skips = argument<gboolean>(call.config, "skip-existing") != 0;
  std::vector<Entry> own;
  for (size_t i = part - 1; i < listing_.images.size(); i += parts) {
    std::error_code ignored;
    if (!skips || !exists(search_.output / listing_.images[i].result, ignored)) {
      own.push_back(listing_.images[i]);
    }
  }
  listing_.images = std::move(own);
}

void Job::filter_file(const Entry& entry, Summary& summary) const {
  const Path result = search_.output / entry.result;
  if (listing_.originals.contains(weakly_canonical(result.parent_path()) / result.filename())) {
    refuse_to_overwrite();
  }
  ImageFile file(search_.input / entry.name);
  const std::vector<const char*> losses = file.check(output_);
  LayerCounts layers;
  {
    const SelectionSetAside selection(file.image());
    filter_layers(operation_, reinterpret_cast<GimpItem**>(gimp_image_get_layers(file.image())),
                  layers);
  }
  make_folder(result.parent_path());
  if (layers.filtered == 0 && layers.unchanged > 0) {
    file.save_unchanged(result, output_);
    ++summary.unchanged;
  } else {
    file.save(result, output_);
  }
  for (const char* loss : losses) {
    ++summary.losses[loss];
  }
  ++summary.written;
}

Summary Job::run(const std::function<bool(int, const std::string&)>& proceed) const {
  make_folder(search_.output);
  Summary summary;
  summary.others = listing_.others;
  for (int index = 0; index < size(); ++index) {
    const Entry& entry = listing_.images[index];
    const std::string name = shown_name(entry.name);
    if (!proceed(index, name)) {
      summary.not_begun = size() - index;
      break;
    }
    guarded(
        [&] { filter_file(entry, summary); },
        [&](const char* cause) {
          summary.failures.emplace_back(
              Allocated<char>(g_strdup_printf(_("Skipped “%s”. %s"), name.c_str(), cause)).get());
        });
  }
  return summary;
}

}  // namespace edgewise::batch
