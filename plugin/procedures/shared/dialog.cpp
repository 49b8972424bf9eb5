#include "procedures/shared/dialog.h"

#include <gegl-paramspecs.h>
#include <gegl.h>

#include <utility>

#include "host/messages.h"
#include "host/owned.h"

namespace edgewise {
namespace {

constexpr int kSpacing = 6;

GtkWidget* new_dialog(const Call& call) {
  gimp_ui_init(GETTEXT_PACKAGE);
  const Allocated<char> title(gimp_strip_uline(gimp_procedure_get_menu_label(call.procedure)));
  if (g_str_has_suffix(title.get(), "...") != 0) {
    *g_strrstr(title.get(), "...") = '\0';
  }
  return gimp_procedure_dialog_new(call.procedure, call.config, title.get());
}

template <class Spec>
GtkWidget* new_slider(GimpProcedureConfig* config, const char* name, const Spec* spec, int digits) {
  GtkWidget* slider = gimp_prop_spin_scale_new(G_OBJECT(config), name, spec->ui_step_small,
                                               spec->ui_step_big, digits);
  gimp_spin_scale_set_scale_limits(GIMP_SPIN_SCALE(slider), spec->ui_minimum, spec->ui_maximum);
  gimp_spin_scale_set_gamma(GIMP_SPIN_SCALE(slider), spec->ui_gamma);
  return slider;
}

}  // namespace

Dialog::Dialog(const Call& call, const char* operation)
    : config_(call.config),
      operation_(operation),
      dialog_(new_dialog(call)),
      status_(gtk_label_new("")) {
  g_object_set(status_, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0F,
               "width-chars", 40, "max-width-chars", 40, "visible", TRUE, nullptr);
}

Dialog::~Dialog() { gtk_widget_destroy(dialog_); }

GtkWidget* Dialog::control(const char* name) {
  GParamSpec* spec = gegl_operation_find_property(operation_, name);
  if (spec == nullptr) {
    return gimp_procedure_dialog_get_widget(GIMP_PROCEDURE_DIALOG(dialog_), name, G_TYPE_NONE);
  }
  // The dialog would complain of these, as an operation's labels have no mnemonics.
  if (GEGL_IS_PARAM_SPEC_INT(spec)) {
    return new_slider(config_, name, GEGL_PARAM_SPEC_INT(spec), 0);
  }
  if (GEGL_IS_PARAM_SPEC_DOUBLE(spec)) {
    return new_slider(config_, name, GEGL_PARAM_SPEC_DOUBLE(spec), 2);
  }
  return gimp_prop_check_button_new(G_OBJECT(config_), name, nullptr);
}

// GIMP's own chooser calls back over the pipe that our threads may be reading pixels from.
GtkWidget* Dialog::drawable_chooser(const char* name) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(config_), name);
  GtkWidget* list = gimp_drawable_combo_box_new(nullptr, nullptr, nullptr);
  gimp_help_set_help_data(list, g_param_spec_get_blurb(spec), nullptr);
  const auto to_id = [](GBinding*, const GValue* from, GValue* to, gpointer) -> gboolean {
    auto* item = static_cast<GimpItem*>(g_value_get_object(from));
    g_value_set_int(to, item != nullptr ? gimp_item_get_id(item) : 0);
    return item != nullptr ? TRUE : FALSE;
  };
  const auto to_drawable = [](GBinding*, const GValue* from, GValue* to, gpointer) -> gboolean {
    g_value_set_object(to, gimp_drawable_get_by_id(g_value_get_int(from)));
    return TRUE;
  };
  gtk_combo_box_set_active(GTK_COMBO_BOX(list), -1);
  g_object_bind_property_full(config_, name, list, "value",
                              GBindingFlags(G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE), to_id,
                              to_drawable, nullptr, nullptr);
  return list;
}

GtkWidget* Dialog::file_chooser(const char* name, GimpFileChooserAction action) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(config_), name);
  GtkWidget* chooser = gimp_file_chooser_new(action, g_param_spec_get_nick(spec), nullptr, nullptr);
  gimp_help_set_help_data(chooser, g_param_spec_get_blurb(spec), nullptr);
  g_object_bind_property(config_, name, chooser, "file",
                         GBindingFlags(G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE));
  return chooser;
}

GtkWidget* Dialog::column(std::initializer_list<GtkWidget*> widgets) {
  GtkWidget* box = gtk_box_new(GTK_ORIENTATION_VERTICAL, kSpacing);
  for (GtkWidget* widget : widgets) {
    gtk_box_pack_start(GTK_BOX(box), widget, FALSE, FALSE, 0);
    gtk_widget_show(widget);
  }
  return box;
}

GtkWidget* Dialog::folded(const char* label, GtkWidget* content) {
  GtkWidget* expander = gtk_expander_new_with_mnemonic(label);
  gtk_widget_set_margin_top(content, kSpacing);
  gtk_container_add(GTK_CONTAINER(expander), content);
  gtk_widget_show(content);
  return expander;
}

void Dialog::update_status(const std::function<const char*()>& check) noexcept {
  const auto show = [&](const char* text) { gtk_label_set_text(GTK_LABEL(status_), text); };
  const bool ready = guarded([&] { show(check()); }, show);
  gimp_label_set_attributes(GTK_LABEL(status_), PANGO_ATTR_WEIGHT,
                            ready ? PANGO_WEIGHT_NORMAL : PANGO_WEIGHT_BOLD, -1);
  gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog_), GTK_RESPONSE_OK, ready ? TRUE : FALSE);
}

void Dialog::on_notify(gpointer object, const char* signal, std::function<void()> handler) {
  using Handler = std::function<void()>;
  const auto call = +[](GObject*, GParamSpec*, gpointer data) { (*static_cast<Handler*>(data))(); };
  // Widgets go on notifying while they are destroyed, when what the handler uses may be gone.
  GClosure* closure =
      g_cclosure_new(G_CALLBACK(call), new Handler([this, handler = std::move(handler)] {
                       if (running_) {
                         handler();
                       }
                     }),
                     [](gpointer data, GClosure*) { delete static_cast<Handler*>(data); });
  g_object_watch_closure(G_OBJECT(dialog_), closure);
  g_signal_connect_closure(object, signal, closure, FALSE);
}

void Dialog::run(GtkWidget* content) {
  gtk_container_set_border_width(GTK_CONTAINER(content), 2 * kSpacing);
  gtk_box_pack_start(GTK_BOX(gtk_dialog_get_content_area(GTK_DIALOG(dialog_))), content, TRUE, TRUE,
                     0);
  gtk_widget_show(content);
  running_ = true;
  const bool accepted = gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog_)) != 0;
  running_ = false;
  if (!accepted) {
    throw Cancelled{};
  }
}

}  // namespace edgewise
