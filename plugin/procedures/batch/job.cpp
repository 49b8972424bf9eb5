// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/job.h"

#include <array>
#include <future>
#include <optional>

#include "host/messages.h"
#include "procedures/batch/layer_copies.h"
#include "procedures/batch/settings_text.h"
#include "procedures/learning/model_file.h"

namespace edgewise::batch {
namespace {

// So many files in a row show that the disk stays full. Before that, a smaller file may still fit.
constexpr int kTriesWithoutRoom = 3;
// Beside a file with more bytes of pixels than this, the next one is not loaded ahead.
constexpr int64_t kMostBytesInCompany = int64_t{400} << 20U;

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

}  // namespace

bool Summary::has_remarks() const {
  return failed() > 0 || !losses.empty() || unchanged > 0 || others > 0 || not_begun > 0;
}

std::string Summary::text() const {
  const auto counted = [](const char* message, int count) {
    return Error("", std::to_string(count)).format(_(message));
  };
  std::string lines = counted(translatable("Files written: %s"), written);
  const auto add = [&](const char* message, int count) {
    lines += count > 0 ? '\n' + counted(message, count) : "";
  };
  add(translatable("Of those, unchanged because nothing was found in them: %s"), unchanged);
  for (const auto& [message, count] : losses) {
    add(message.c_str(), count);
  }
  add(translatable("Files not begun: %s"), not_begun);
  add(translatable("Other files and folders, left out: %s"), others);
  add(translatable("Files that failed: %s"), failed());
  add(translatable("Of those, because the disk has no room for them: %s"), without_room);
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
  return {folder_argument(call, "input-folder"),
          folder_argument(call, "output-folder"),
          argument<gboolean>(call.config, "recursive") != 0,
          format_argument(call),
          argument<int>(call.config, "part"),
          argument<int>(call.config, "parts"),
          argument<gboolean>(call.config, "skip-existing") != 0};
}

void check_arguments(const Call& call) {
  const Search search = search_of(call);
  if (search.input.empty() || search.output.empty()) {
    throw Error(translatable("Choose an input and an output folder on this computer."));
  }
  if (search.format != nullptr &&
      gimp_pdb_procedure_exists(gimp_get_pdb(), search.format->exporter) == 0) {
    throw Error(translatable("This GIMP cannot write that format."));
  }
  if (search.part > search.parts) {
    throw Error(translatable("The part must not be above the number of parts."));
  }
}

Job::Job(const Call& call)
    : operation_(operation_of(call)),
      search_(search_of(call)),
      output_{search_.format, argument<int>(call.config, "quality")} {
  check_arguments(call);
  listing_ = list_folder(search_);
  check_output(search_, listing_);
}

struct Job::Task {
  Task(const Entry& own, const Path& input, const Output& output)
      : entry(own), file(input / own.name) {
    file.prepare_for(output);
    layers = std::make_unique<LayerCopies>(file.image());
  }

  const Entry& entry;
  ImageFile file;
  std::unique_ptr<LayerCopies> layers;
  std::future<bool> found;  // stands last, because it waits for the filter as it goes
};

std::unique_ptr<Job::Task> Job::begin(const Entry& entry) const {
  const Path result = search_.output / entry.result;
  if (listing_.originals.contains(real_path(result.parent_path()) / result.filename())) {
    refuse_to_overwrite();
  }
  check_can_replace(result);
  return std::make_unique<Task>(entry, search_.input, output_);
}

void Job::finish(Task& task, const WorkFolder& work, Summary& summary) const {
  const Path result = search_.output / task.entry.result;
  const bool found = task.found.get();
  task.layers->put_back();
  for (const std::string& loss : found ? task.file.save(result, output_, work)
                                       : task.file.save_unchanged(result, output_, work)) {
    ++summary.losses[loss];
  }
  if (task.layers->skips_picture()) {
    ++summary.losses[translatable("Files whose vector or link layers were left as they are: %s")];
  }
  summary.unchanged += found ? 0 : 1;
  ++summary.written;
}

// While one file is filtered, GIMP exports the one before it and loads the one after it.
Summary Job::run(const std::function<bool(int, const std::string&)>& proceed) const {
  Summary summary;
  summary.others = listing_.others;
  WorkFolder::clear_leftovers(search_.output);
  std::optional<WorkFolder> work;
  try {
    make_folder(search_.output);
    if (size() > 0) {
      work.emplace(search_.output);
    }
  } catch (const DiskFull&) {
    summary.without_room = size();
    return summary;
  }
  int in_a_row = 0;  // files without room
  const auto attempt = [&](const Entry& entry, const std::function<void()>& step) {
    guarded(
        [&] {
          try {
            step();
          } catch (const DiskFull&) {
            ++summary.without_room;
            ++in_a_row;
          }
        },
        [&](const char* cause) {
          summary.failures.emplace_back(
              Allocated<char>(
                  g_strdup_printf(_("Skipped “%s”. %s"), shown_name(entry.name).c_str(), cause))
                  .get());
        });
  };
  const auto write = [&](std::unique_ptr<Task> task) {
    if (task) {
      attempt(task->entry, [&] {
        finish(*task, *work, summary);
        in_a_row = 0;
      });
    }
  };
  std::unique_ptr<Task> current;
  int index = 0;
  for (; index < size() && in_a_row < kTriesWithoutRoom &&
         proceed(index, shown_name(listing_.to_do[index].name));
       ++index) {
    if (current && current->layers->bytes() > kMostBytesInCompany) {
      write(std::exchange(current, nullptr));
    }
    std::unique_ptr<Task> next;
    attempt(listing_.to_do[index], [&] {
      std::unique_ptr<Task> loaded = begin(listing_.to_do[index]);
      if (current) {
        current->found.wait();
      }
      loaded->found = std::async(std::launch::async, &LayerCopies::filter, loaded->layers.get(),
                                 std::cref(operation_));
      next = std::move(loaded);
    });
    write(std::exchange(current, std::move(next)));
  }
  (in_a_row < kTriesWithoutRoom ? summary.not_begun : summary.without_room) += size() - index;
  write(std::move(current));
  WorkFolder::clear_leftovers(search_.output);  // a batch that was dying may have held its lock
  return summary;
}

}  // namespace edgewise::batch
