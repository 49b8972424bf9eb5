// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-batch runs an operation over all images of a folder.

#include <array>
#include <set>

#include "error.h"
#include "host/messages.h"
#include "procedures/batch/image_files.h"
#include "procedures/batch/settings_text.h"
#include "procedures/procedures.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/dialog.h"
#include "procedures/shared/model_file.h"

namespace edgewise {
namespace {

using batch::Path;

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Filter a _Folder..."));
  gimp_procedure_set_documentation(procedure, _("Run a filter over all images of a folder"),
                                   _("The results keep their names, formats and metadata. A file "
                                     "that fails is reported and skipped."),
                                   nullptr);
  // With any other action, GIMP drops a path that does not suit it and runs us with none.
  gimp_procedure_add_file_argument(procedure, "input-folder", _("_Input folder"),
                                   _("The images to filter"), GIMP_FILE_CHOOSER_ACTION_ANY, TRUE,
                                   nullptr, G_PARAM_READWRITE);
  gimp_procedure_add_file_argument(procedure, "output-folder", _("O_utput folder"),
                                   _("Where the results go. It is made if it is missing."),
                                   GIMP_FILE_CHOOSER_ACTION_ANY, TRUE, nullptr, G_PARAM_READWRITE);
  gimp_procedure_add_string_argument(procedure, "operation", _("Filter"),
                                     _("An operation of Edgewise with one input"),
                                     "edgewise:guided-filter", G_PARAM_READWRITE);
  gimp_procedure_add_string_argument(procedure, "settings", _("Settings"),
                                     _("Words like radius=6 smoothing=0.2"), "", G_PARAM_READWRITE);
  add_model_file_argument(procedure, _("A saved model for all images, if the operation takes one"));
  gimp_procedure_add_boolean_argument(procedure, "skip-existing", _("S_kip images that are done"),
                                      _("Leave files that are already in the output folder"), FALSE,
                                      G_PARAM_READWRITE);
  gimp_procedure_add_int_argument(procedure, "part", _("Part"),
                                  _("Which share of the files to take, from 1"), 1, 1 << 16, 1,
                                  G_PARAM_READWRITE);
  gimp_procedure_add_int_argument(procedure, "parts", _("Parts"),
                                  _("How many runs share the folder"), 1, 1 << 16, 1,
                                  G_PARAM_READWRITE);
  gimp_procedure_add_int_return_value(procedure, "written", _("Written"),
                                      _("How many files were written"), 0, G_MAXINT, 0,
                                      G_PARAM_READWRITE);
  gimp_procedure_add_int_return_value(procedure, "failed", _("Failed"), _("How many files failed"),
                                      0, G_MAXINT, 0, G_PARAM_READWRITE);
}

Path folder_argument(const Call& call, const char* name) {
  const Owned<GFile> folder = file_argument(call.config, name);
  if (!folder || g_file_peek_path(folder.get()) == nullptr) {
    throw Error(translatable("Choose an input and an output folder on this computer."));
  }
  return g_file_peek_path(folder.get());
}

bool is_same(const Path& a, const Path& b) {
  std::error_code ignored;
  return equivalent(a, b, ignored);
}

bool takes_model(const std::string& operation) {
  return gegl_has_operation(operation.c_str()) != 0 &&
         gegl_operation_find_property(operation.c_str(), "model") != nullptr;
}

OperationRun operation_of(const Call& call) {
  const std::string name = text_argument(call.config, "operation");
  batch::check_operation(name);
  OperationRun operation(name.c_str());
  batch::apply_settings(text_argument(call.config, "settings"), operation.node());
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

// All that can be checked before any work.
struct Plan {
  explicit Plan(const Call& call)
      : operation(operation_of(call)),
        input(folder_argument(call, "input-folder")),
        output(folder_argument(call, "output-folder")) {
    if (is_same(input, output)) {
      throw Error(
          translatable("The results would overwrite the originals. Choose another output folder."));
    }
    const int parts = argument<int>(call.config, "parts");
    const int part = argument<int>(call.config, "part");
    if (part > parts) {
      throw Error(translatable("The part must not be above the number of parts."));
    }
    const std::vector<Path> all = batch::list_images(input);
    for (size_t i = part - 1; i < all.size(); i += parts) {
      std::error_code ignored;
      if (argument<gboolean>(call.config, "skip-existing") == 0 ||
          !exists(output / all[i], ignored)) {
        names.push_back(all[i]);
      }
    }
    for (const Path& name : all) {  // an input may be a link into the output folder
      std::error_code ignored;
      originals.insert(weakly_canonical(input / name, ignored));
    }
  }

  OperationRun operation;
  Path input;
  Path output;
  std::vector<Path> names;
  std::set<Path> originals;
};

void filter_layers(const OperationRun& operation, GimpItem** list) {
  const Allocated<GimpItem*> items(list);
  for (GimpItem** item = list; *item != nullptr; ++item) {
    if (gimp_item_is_group(*item) != 0) {
      filter_layers(operation, gimp_item_get_children(*item));
      continue;
    }
    GimpDrawable* layer = GIMP_DRAWABLE(*item);
    const DrawablePixels pixels(layer, LiveFilters::kIgnore);
    operation.connect(pixels.get().buffer());
    fill_shadow(operation.renderer(), layer);
    operation.connect(nullptr);
    commit_shadow(layer);
  }
}

void filter_file(const Plan& plan, const Path& name) {
  if (plan.originals.contains(canonical(plan.output) / name)) {
    throw Error(
        translatable("The results would overwrite the originals. Choose another output folder."));
  }
  const TemporaryImage image = batch::load(plan.input / name);
  gimp_image_undo_disable(image.get());
  if (gimp_image_get_base_type(image.get()) == GIMP_INDEXED) {
    gimp_image_convert_rgb(image.get());
  }
  {
    const SelectionSetAside selection(image.get());
    filter_layers(plan.operation, reinterpret_cast<GimpItem**>(gimp_image_get_layers(image.get())));
  }
  batch::save(image.get(), plan.output / name);
}

void ask(const Call& call) {
  Dialog dialog(call, nullptr);
  GtkWidget* operations = gtk_combo_box_text_new();
  for (const std::string& name : batch::one_input_operations()) {
    gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(operations), name.c_str(),
                              gegl_operation_get_key(name.c_str(), "title"));
  }
  g_object_bind_property(call.config, "operation", operations, "active-id",
                         GBindingFlags(G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE));
  GtkWidget* model = dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_OPEN);
  dialog.enable_if(model, [&] { return takes_model(text_argument(call.config, "operation")); });
  std::string status;
  dialog.on_change([&] {
    dialog.update_status([&] {
      status = Error("", std::to_string(Plan(call).names.size())).format(_("Images to filter: %s"));
      return status.c_str();
    });
  });
  dialog.run(
      Dialog::column({dialog.file_chooser("input-folder", GIMP_FILE_CHOOSER_ACTION_SELECT_FOLDER),
                      dialog.file_chooser("output-folder", GIMP_FILE_CHOOSER_ACTION_CREATE_FOLDER),
                      dialog.labelled("operation", operations), dialog.control("settings"), model,
                      dialog.control("skip-existing"), dialog.status_line()}));
}

Results run(const Call& call) {
  if (call.asks()) {
    ask(call);
  }
  const Plan plan(call);
  if (std::error_code error; !create_directories(plan.output, error) && error) {
    throw Error(translatable("The output folder cannot be made: %s."), error.message());
  }
  int written = 0;
  for (const Path& name : plan.names) {
    const Allocated<char> shown(g_filename_display_name(name.string().c_str()));
    const Progress progress(shown.get());
    const auto report = [&](const char* cause) {
      gimp_message(
          Allocated<char>(g_strdup_printf(_("Skipped “%s”. %s"), shown.get(), cause)).get());
    };
    written += guarded([&] { filter_file(plan, name); }, report) ? 1 : 0;
  }
  return {written, static_cast<int>(plan.names.size()) - written};
}

}  // namespace

Procedure batch_procedure() {
  return {"plug-in-edgewise-batch", describe, run, Menu::kTop, Takes::kNoImage};
}

}  // namespace edgewise
