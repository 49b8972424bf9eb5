// SPDX-License-Identifier: LGPL-3.0-or-later
#include <gegl-plugin.h>

#include <map>
#include <memory>
#include <optional>

#include "host/messages.h"
#include "procedures/batch/dialogs.h"
#include "procedures/batch/lister.h"
#include "procedures/batch/settings_text.h"
#include "procedures/drawables/animation.h"
#include "procedures/learning/saved_settings.h"
#include "procedures/preview/tool.h"

namespace edgewise::batch {
namespace {

// Loading blocks the dialog, so the search for a file that loads must end soon.
constexpr size_t kMostTries = 5;

// The chosen filter's own controls. They and the argument "settings" follow each other.
class FilterControls {
 public:
  explicit FilterControls(Dialog& dialog) : dialog_(dialog), box_(Dialog::column({})) {
    dialog.on_change([this] { guarded([&] { follow_arguments(); }, [](const char*) {}); });
  }

  [[nodiscard]] GtkWidget* widget() const { return box_; }

 private:
  void follow_arguments() {
    const std::string name = text_argument(dialog_.config(), "operation");
    const std::string settings = text_argument(dialog_.config(), "settings");
    if (!run_ || name != gegl_node_get_operation(run_->node())) {
      const bool is_first = !run_;
      check_operation(name);
      build(name);
      if (!is_first && !guarded([&] { show(settings); }, [](const char*) {})) {
        g_object_set(dialog_.config(), "settings", "", nullptr);  // they were another filter's
        return;
      }
    }
    show(settings);
  }

  void build(const std::string& name) {
    gtk_container_foreach(
        GTK_CONTAINER(box_), [](GtkWidget* old, gpointer) { gtk_widget_destroy(old); }, nullptr);
    run_ = std::make_unique<OperationRun>(name.c_str());
    GeglOperation* operation = gegl_node_get_gegl_operation(run_->node());
    for (GParamSpec* spec : settings_of(name.c_str())) {
      gtk_container_add(GTK_CONTAINER(box_), dialog_.property_control(G_OBJECT(operation), spec));
    }
    dialog_.on_signal(operation, "notify", [this] {
      if (!is_showing_) {
        g_object_set(dialog_.config(), "settings", settings_text(run_->node()).c_str(), nullptr);
      }
    });
  }

  void show(const std::string& settings) {
    const OperationRun wanted(gegl_node_get_operation(run_->node()));
    apply_settings(settings, wanted.node());
    if (settings_text(wanted.node()) == settings_text(run_->node())) {
      return;
    }
    is_showing_ = true;
    for (GParamSpec* spec : settings_of(gegl_node_get_operation(wanted.node()))) {
      GValue value = G_VALUE_INIT;
      gegl_node_get_property(wanted.node(), spec->name, &value);
      gegl_node_set_property(run_->node(), spec->name, &value);
      g_value_unset(&value);
    }
    is_showing_ = false;
  }

  Dialog& dialog_;
  GtkWidget* box_;
  std::unique_ptr<OperationRun> run_;
  bool is_showing_ = false;
};

// The file of the folder that the preview shows.
class Sample {
 public:
  Sample() : blank_(gimp_image_new(1, 1, GIMP_RGB)) {
    gimp_image_insert_layer(
        blank_.get(),
        gimp_layer_new(blank_.get(), "", 1, 1, GIMP_RGBA_IMAGE, 100, GIMP_LAYER_MODE_NORMAL),
        nullptr, 0);
  }

  // The file stays for as long as the folder has the same images.
  void follow(const Path& folder, const std::vector<Entry>& images) {
    if (folder != folder_ || !std::ranges::equal(images, images_, {}, &Entry::name, &Entry::name)) {
      folder_ = folder;
      images_ = images;
      next_ = 0;
      advance();
    }
  }

  void advance() {
    file_.reset();
    for (size_t tries = std::min(kMostTries, images_.size()); tries > 0 && !file_; --tries) {
      const Path& name = images_[next_++ % images_.size()].name;
      name_ = shown_name(name);
      guarded([&] { file_.emplace(folder_ / name); }, [](const char*) {});
    }
    if (file_) {
      file_->turn_upright();
    }
  }

  [[nodiscard]] bool exists() const { return file_.has_value(); }
  [[nodiscard]] const char* name() const { return file_ ? name_.c_str() : ""; }
  [[nodiscard]] GimpDrawable* layer() const {
    return GIMP_DRAWABLE(layers_of(file_ ? file_->image() : blank_.get())[0]);
  }

 private:
  TemporaryImage blank_;
  Path folder_;
  std::vector<Entry> images_;
  size_t next_ = 0;
  std::string name_;
  std::optional<ImageFile> file_;
};

// An operation must outlive its plans, so each that was chosen stays.
class Previews {
 public:
  explicit Previews(const Call& call) : call_(call) {}

  Plan plan(const Pixels& photo) {
    const OperationRun chosen = operation_of(call_);
    const char* name = g_intern_string(gegl_node_get_operation(chosen.node()));
    RunSpec run_spec{.photo = photo, .use = RunSpec::Use::kPreviewOnly};
    for (GParamSpec* spec : settings_of(name)) {
      if (spec->value_type == G_TYPE_DOUBLE) {
        run_spec.values[spec->name] = property_of<double>(chosen.node(), spec->name);
      } else {
        run_spec.values[spec->name] = property_of<int>(chosen.node(), spec->name);
      }
    }
    if (takes_model(name)) {
      run_spec.model_request =
          ModelRequest::known(Allocated<char>(property_of<char*>(chosen.node(), "model")).get());
    }
    Plan plan = entries_.try_emplace(name, call_, name).first->second.operation.plan(run_spec);
    plan.key += name;
    return plan;
  }

 private:
  struct Chosen {
    Chosen(const Call& call, const char* name) : settings{name, {}}, operation(call, settings) {}

    OperationSettings settings;
    Operation operation;
  };

  const Call& call_;
  std::map<std::string, Chosen> entries_;
};

// Takes those of the settings that the chosen filter has. Throws if one has a wrong value.
void start_from(const SavedSettings& saved, const Call& call) {
  const OperationRun trial(text_argument(call.config, "operation").c_str());
  std::string text;
  for (const auto& [name, value] : saved) {
    if (gegl_node_find_property(trial.node(), name.c_str()) != nullptr) {
      text.append(name).append("=").append(value).append(" ");
    }
  }
  apply_settings(text, trial.node());
  if (!text.empty()) {
    g_object_set(call.config, "settings", settings_text(trial.node()).c_str(), nullptr);
  }
}

GtkWidget* list_for(const Call& call, const char* argument,
                    const std::vector<std::pair<std::string, const char*>>& choices) {
  GtkWidget* list = gtk_combo_box_text_new();
  gtk_widget_set_name(list, argument);
  for (const auto& [id, label] : choices) {
    gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(list), id.c_str(), label);
  }
  g_object_bind_property(call.config, argument, list, "active-id",
                         GBindingFlags(G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE));
  return list;
}

GtkWidget* filter_list(const Call& call) {
  std::vector<std::pair<std::string, const char*>> filters;
  for (const std::string& name : one_input_operations()) {
    filters.emplace_back(name, gegl_operation_get_key(name.c_str(), "title"));
  }
  std::ranges::sort(
      filters, [](const auto& a, const auto& b) { return g_utf8_collate(a.second, b.second) < 0; });
  return list_for(call, "operation", filters);
}

GtkWidget* format_list(const Call& call) {
  std::vector<std::pair<std::string, const char*>> formats{{"", _("As each file is")}};
  for (const Format& format : all_formats()) {
    if (gimp_pdb_procedure_exists(gimp_get_pdb(), format.exporter) != 0) {
      formats.emplace_back(usual_extension(format), format.title);
    }
  }
  return list_for(call, "format", formats);
}

}  // namespace

void ask(const Call& call) {
  Dialog dialog(call, nullptr);
  Sample sample;
  Lister lister([&] { g_object_notify(G_OBJECT(call.config), "input-folder"); });
  Previews previews(call);
  FilterControls controls(dialog);  // NOLINT(*-const-correctness): its handlers change it
  GtkWidget* model = dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_OPEN);
  dialog.show_if(model, [&] { return takes_model(text_argument(call.config, "operation")); });
  on_model_file(
      dialog, [&] { return takes_model(text_argument(call.config, "operation")); },
      [&](const SavedSettings& saved) { start_from(saved, call); });
  GtkWidget* next = gtk_button_new_with_mnemonic(_("Preview the _Next File"));
  gtk_widget_set_name(next, "next-file");
  bool wants_next = false;
  dialog.on_signal(next, "clicked", [&] {
    wants_next = true;
    g_object_notify(G_OBJECT(call.config), "input-folder");
  });
  std::string status;
  DialogSpec spec{
      .drawable = sample.layer(),
      .hint = "",
      .controls = Dialog::column(
          {dialog.file_chooser("input-folder", GIMP_FILE_CHOOSER_ACTION_SELECT_FOLDER),
           dialog.control("recursive"),
           dialog.file_chooser("output-folder", GIMP_FILE_CHOOSER_ACTION_CREATE_FOLDER),
           dialog.labelled("operation", filter_list(call)), controls.widget(), model, next,
           dialog.labelled("format", format_list(call)),
           dialog.controls({"quality", "skip-existing"})}),
      .check = [&] {
        check_arguments(call);
        const Lister::Result* found = lister.result_for(search_of(call));
        if (found == nullptr) {
          throw Error(translatable("Reading the folder..."));
        }
        if (found->failure) {
          std::rethrow_exception(found->failure);
        }
        status = Error("", std::to_string(found->listing.to_do.size()))
                     .format(_("Images to filter: %s"));
        status += sample.exists() ? ". " + Error("", sample.name()).format(_("This is “%s”.")) : "";
        return status.c_str();
      }};
  Tool tool([&](Layers& layers) {
    const Search search = search_of(call);
    if (const Lister::Result* found = lister.result_for(search)) {
      sample.follow(search.input, found->listing.images);
    }
    if (std::exchange(wants_next, false)) {
      sample.advance();
    }
    if (spec.drawable != sample.layer()) {
      spec.drawable = sample.layer();
      layers.doubt_all();  // which lets go of earlier files
    }
    return previews.plan(layers.pixels(spec.drawable, LiveFilters::kIgnore));
  });
  tool.ask(dialog, spec);
}

}  // namespace edgewise::batch
