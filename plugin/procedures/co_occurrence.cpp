// plug-in-edgewise-co-occurrence learns a texture from the selection, and smooths it everywhere.

#include <array>
#include <optional>
#include <string>

#include "error.h"
#include "host/messages.h"
#include "host/owned.h"
#include "procedures/procedures.h"
#include "procedures/shared/apply_filter.h"
#include "procedures/shared/dialog.h"
#include "procedures/shared/drawable_argument.h"
#include "procedures/shared/learning.h"
#include "procedures/shared/model_file.h"
#include "procedures/shared/operation_settings.h"
#include "procedures/shared/preview.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"radius",      "iterations",   "clusters", "softness",
                                 "selectivity", "learn-radius", "rolling"};
constexpr OperationSettings kSettings{kCoOccurrenceOperation, kProperties};

enum Origin : uint8_t { kSelection, kSource, kFile };

// Works out from the arguments what to filter and with which model. It keeps the pixels and the
// model, because the preview asks again after every change.
class Job {
 public:
  explicit Job(const Call& call) : call_(call) {}

  [[nodiscard]] bool merges() const {
    return will_merge(call_.drawable, argument<gboolean>(call_.config, "merge") != 0);
  }

  // A script chooses by the argument that it gives. The dialog remembers both, so it has a switch.
  [[nodiscard]] Origin origin() const {
    if (call_.mode != GIMP_RUN_NONINTERACTIVE) {
      return static_cast<Origin>(gimp_procedure_config_get_choice_id(call_.config, "learn-from"));
    }
    if (source() && file()) {
      throw Error(translatable("Give either a source or a model file, not both."));
    }
    if (file()) {
      return Origin::kFile;
    }
    return source() ? Origin::kSource : Origin::kSelection;
  }

  const DrawablePixels& input() {
    std::optional<DrawablePixels>& pixels = merges() ? stored_ : filtered_;
    if (!pixels) {
      pixels.emplace(call_.drawable, merges() ? LiveFilters::kIgnore : LiveFilters::kApply);
    }
    return *pixels;
  }

  // Empty if the filter is to learn from its own input, and so follow later changes to the layer.
  std::string model() {
    if (origin() == Origin::kFile) {
      if (!file()) {
        throw Error(translatable("Choose a model file."));
      }
      return read_model_file(file().get());
    }
    if (origin() == Origin::kSource) {
      return learned_from(source_pixels());
    }
    return has_selection(call_.drawable) ? learned_from(input()) : "";
  }

  // The user may have painted or selected in GIMP.
  void forget() {
    teacher_ = nullptr;
    stored_.reset();
    filtered_.reset();
    source_.reset();
  }

 private:
  [[nodiscard]] Owned<GimpDrawable> source() const {
    return Owned<GimpDrawable>(argument<GimpDrawable*>(call_.config, "source"));
  }

  [[nodiscard]] Owned<GFile> file() const {
    return Owned<GFile>(argument<GFile*>(call_.config, "model-file"));
  }

  const DrawablePixels& source_pixels() {
    const Owned<GimpDrawable> drawable = source();
    if (!drawable) {
      throw Error(translatable("Choose a layer to learn from."));
    }
    if (!source_ || source_->drawable() != drawable.get()) {
      teacher_ = nullptr;
      source_.emplace(drawable.get(), LiveFilters::kApply);
    }
    return *source_;
  }

  const std::string& learned_from(const DrawablePixels& pixels) {
    const cooccurrence::LearnSettings settings = learn_settings(call_.config);
    if (&pixels != teacher_ || settings != learned_with_) {
      learned_ = learn_model(pixels, settings);
      teacher_ = &pixels;
      learned_with_ = settings;
    }
    return learned_;
  }

  const Call& call_;
  std::optional<DrawablePixels> stored_;
  std::optional<DrawablePixels> filtered_;
  std::optional<DrawablePixels> source_;
  const DrawablePixels* teacher_ = nullptr;
  cooccurrence::LearnSettings learned_with_;
  std::string learned_;
};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Smooth _Selected Texture..."));
  gimp_procedure_set_documentation(
      procedure, _("Learn the selected texture, and smooth it all over the layer"),
      _("Learns from the selection, from another drawable or from a model file, and adds the "
        "co-occurrence filter to the whole layer. The selection stays as it is."),
      nullptr);
  add_drawable_argument(
      procedure, "source", _("Source"),
      _("A drawable of any open image to learn from, within that image's selection"));
  add_model_file_argument(procedure, _("A saved model to use instead of learning"));
  gimp_procedure_add_boolean_argument(procedure, "merge", _("_Merge filter"),
                                      _("Change the pixels, rather than add an editable filter"),
                                      FALSE, G_PARAM_READWRITE);
  kSettings.add_to(procedure);
  gimp_procedure_add_choice_aux_argument(
      procedure, "learn-from", _("L_earn from"), _("Where the texture to smooth is shown"),
      gimp_choice_new_with_values("selection", Origin::kSelection, _("The selection"), nullptr,
                                  "source", Origin::kSource, _("Another layer"), nullptr, "file",
                                  Origin::kFile, _("A saved model"), nullptr, nullptr),
      "selection", G_PARAM_READWRITE);
}

const char* status_of(const Call& call, Job& job) {
  check_can_filter(call.drawable, job.merges());
  if (job.model().empty()) {
    return _(
        "Nothing is selected, so every texture is smoothed. Select a patch to smooth only "
        "that texture.");
  }
  return _("The learned texture is smoothed all over the layer.");
}

void ask(const Call& call, Job& job) {
  Dialog dialog(call, kSettings.operation);
  Preview preview(call.drawable, kSettings.operation, [&](GeglNode* node) {
    GeglBuffer* input = nullptr;
    dialog.update_status([&] {
      const char* status = status_of(call, job);
      kSettings.for_each(call.config, [&](const char* name, const GValue* value) {
        gegl_node_set_property(node, name, value);
      });
      gegl_node_set(node, "model", job.model().c_str(), nullptr);
      input = job.input().buffer();
      return status;
    });
    return input;
  });

  GtkWidget* source = dialog.drawable_chooser("source");
  GtkWidget* file = dialog.file_chooser("model-file", GIMP_FILE_CHOOSER_ACTION_OPEN);
  GtkWidget* learning =
      Dialog::column({dialog.control("clusters"), dialog.control("learn-radius")});
  GtkWidget* merge = dialog.control("merge");
  gtk_widget_set_sensitive(merge, gimp_item_is_layer(GIMP_ITEM(call.drawable)));
  GtkWidget* controls = Dialog::column({
      dialog.control("learn-from"),
      source,
      file,
      dialog.status_line(),
      dialog.control("radius"),
      dialog.control("iterations"),
      dialog.control("selectivity"),
      Dialog::folded(_("_Advanced"), Dialog::column({dialog.control("softness"), learning,
                                                     dialog.control("rolling")})),
      merge,
  });

  const auto refresh = [&] {
    const auto origin =
        static_cast<Origin>(gimp_procedure_config_get_choice_id(call.config, "learn-from"));
    gtk_widget_set_visible(source, origin == Origin::kSource ? TRUE : FALSE);
    gtk_widget_set_visible(file, origin == Origin::kFile ? TRUE : FALSE);
    gtk_widget_set_sensitive(learning, origin != Origin::kFile ? TRUE : FALSE);
    if (!preview.is_on()) {
      dialog.update_status([] { return ""; });
    }
    preview.invalidate();
  };
  refresh();
  dialog.on_notify(call.config, "notify", refresh);
  bool was_left = false;
  dialog.on_notify(dialog.window(), "notify::is-active", [&] {
    if (gtk_window_is_active(GTK_WINDOW(dialog.window())) == 0) {
      was_left = true;
    } else if (was_left) {
      preview.disconnect();
      job.forget();
      refresh();
    }
  });
  dialog.run(preview.beside(controls));
}

std::optional<std::string> run(const Call& call) {
  kSettings.require_operation();
  Job job(call);
  if (call.mode != GIMP_RUN_NONINTERACTIVE) {
    recall_drawable(call, "source");
  }
  if (call.mode == GIMP_RUN_INTERACTIVE) {
    check_can_filter(call.drawable, false);
    ask(call, job);
    remember_drawable(call, "source");
    job.forget();
  }
  check_can_filter(call.drawable, job.merges());
  const std::string model = job.model();
  job.forget();
  apply_to_whole_drawable(
      call, kSettings.operation, _("Smooth Texture"), job.merges(), [&](GObject* settings) {
        kSettings.for_each(call.config, [&](const char* name, const GValue* value) {
          g_object_set_property(settings, name, value);
        });
        g_object_set(settings, "model", model.c_str(), nullptr);
      });
  return std::nullopt;
}

}  // namespace

Procedure co_occurrence_procedure() { return {"plug-in-edgewise-co-occurrence", describe, run}; }

}  // namespace edgewise
