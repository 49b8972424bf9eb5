// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/dialog/dialog.h"

#include <gegl-paramspecs.h>
#include <gegl.h>

#include <utility>

#include "host/messages.h"
#include "host/owned.h"
#include "procedures/dialog/automatic_slider.h"
#include "procedures/dialog/drawable_list.h"
#include "procedures/dialog/manual.h"

namespace edgewise {
namespace {

constexpr int kSpacing = 6;

GtkWidget* new_status_line() {
  return GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "name", "status", "wrap", TRUE, "wrap-mode",
                                 PANGO_WRAP_WORD_CHAR, "xalign", 0.0F, "width-chars", 40,
                                 "max-width-chars", 40, "visible", TRUE, nullptr));
}

GtkWidget* new_dialog(const Call& call) {
  gimp_ui_init(GETTEXT_PACKAGE);
  const Allocated<char> title(gimp_strip_uline(gimp_procedure_get_menu_label(call.procedure)));
  if (g_str_has_suffix(title.get(), "...") != 0) {
    *g_strrstr(title.get(), "...") = '\0';
  }
  GtkWidget* dialog = gimp_procedure_dialog_new(call.procedure, call.config, title.get());
  add_help(GTK_DIALOG(dialog), gimp_procedure_get_name(call.procedure));
  return dialog;
}

void append(GtkWidget* box, GtkWidget* widget, bool expands) {
  gtk_box_pack_start(GTK_BOX(box), widget, expands ? TRUE : FALSE, TRUE, 0);
  gtk_widget_show(widget);
}

template <class Spec>
GtkWidget* new_slider(GObject* object, const char* name, const Spec* spec, int digits) {
  GtkWidget* slider =
      gimp_prop_spin_scale_new(object, name, spec->ui_step_small, spec->ui_step_big, digits);
  gimp_spin_scale_set_scale_limits(GIMP_SPIN_SCALE(slider), spec->ui_minimum, spec->ui_maximum);
  gimp_spin_scale_set_gamma(GIMP_SPIN_SCALE(slider), spec->ui_gamma);
  if (gegl_param_spec_get_property_key(G_PARAM_SPEC(spec), "automatic") != nullptr) {
    show_zero_as_automatic(slider);
  }
  return slider;
}

}  // namespace

Dialog::Dialog(const Call& call, const char* operation)
    : config_(call.config),
      operation_(operation),
      dialog_(new_dialog(call)),
      status_(new_status_line()),
      labels_(gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL)) {}

Dialog::~Dialog() { gtk_widget_destroy(dialog_); }

void Dialog::hide_settings_buttons() {
  constexpr int kReset = 1;  // GIMP's response for that button
  if (GtkWidget* reset = gtk_dialog_get_widget_for_response(GTK_DIALOG(dialog_), kReset)) {
    gtk_widget_hide(reset);
  }
  const auto hide_row = [](GtkWidget* child, gpointer) {
    if (GTK_IS_BUTTON_BOX(child)) {
      gtk_widget_hide(child);
    }
  };
  gtk_container_foreach(GTK_CONTAINER(gtk_dialog_get_content_area(GTK_DIALOG(dialog_))), hide_row,
                        nullptr);
}

GParamSpec* Dialog::spec_of(const char* name) const {
  return g_object_class_find_property(G_OBJECT_GET_CLASS(config_), name);
}

GtkWidget* Dialog::control(const char* name) {
  GtkWidget* widget =
      new_control(G_OBJECT(config_), spec_of(name),
                  operation_ != nullptr ? gegl_operation_find_property(operation_, name) : nullptr);
  gtk_widget_set_name(widget, name);
  return widget;
}

GtkWidget* Dialog::property_control(GObject* operation, GParamSpec* spec) {
  GtkWidget* widget = new_control(operation, spec, spec);
  g_object_set(widget, "name", spec->name, "visible", TRUE, nullptr);
  return widget;
}

// GIMP's own controls would complain that an operation's labels have no mnemonics.
GtkWidget* Dialog::new_control(GObject* object, GParamSpec* own, GParamSpec* lent) {
  const char* name = own->name;
  if (GIMP_IS_PARAM_SPEC_CHOICE(own)) {
    return labelled(own, gimp_prop_choice_combo_box_new(object, name));
  }
  if (G_IS_PARAM_SPEC_ENUM(own)) {
    return labelled(own, gimp_prop_enum_combo_box_new(object, name, 0, 0));
  }
  if (own->value_type == G_TYPE_BOOLEAN) {
    return gimp_prop_check_button_new(object, name, nullptr);
  }
  if (own->value_type == G_TYPE_INT) {
    return lent != nullptr ? new_slider(object, name, GEGL_PARAM_SPEC_INT(lent), 0)
                           : gimp_prop_spin_scale_new(object, name, 1, 5, 0);
  }
  return lent != nullptr ? new_slider(object, name, GEGL_PARAM_SPEC_DOUBLE(lent),
                                      GEGL_PARAM_SPEC_DOUBLE(lent)->ui_digits)
                         : gimp_prop_spin_scale_new(object, name, 0.01, 0.1, 3);
}

GtkWidget* Dialog::controls(std::initializer_list<const char*> names) {
  GtkWidget* box = column({});
  for (const char* name : names) {
    append(box, control(name), false);
  }
  return box;
}

GtkWidget* Dialog::advanced(std::initializer_list<const char*> names) {
  return folded(_("_Advanced"), controls(names));
}

GtkWidget* Dialog::labelled(const char* name, GtkWidget* widget) {
  return labelled(spec_of(name), widget);
}

GtkWidget* Dialog::labelled(GParamSpec* spec, GtkWidget* widget) {
  GtkWidget* label = gtk_label_new_with_mnemonic(g_param_spec_get_nick(spec));
  g_object_set(label, "xalign", 0.0F, "mnemonic-widget", widget, nullptr);
  gtk_size_group_add_widget(labels_.get(), label);
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, kSpacing);
  append(row, label, false);
  append(row, widget, true);
  gimp_help_set_help_data(row, g_param_spec_get_blurb(spec), nullptr);
  return row;
}

GtkWidget* Dialog::drawable_chooser(const char* name) {
  return labelled(name, new_drawable_list(config_, name));
}

GtkWidget* Dialog::file_chooser(const char* name, GimpFileChooserAction action) {
  GParamSpec* spec = spec_of(name);
  GtkWidget* chooser = gimp_file_chooser_new(action, g_param_spec_get_nick(spec), nullptr, nullptr);
  gimp_help_set_help_data(chooser, g_param_spec_get_blurb(spec), nullptr);
  g_object_bind_property(config_, name, chooser, "file",
                         GBindingFlags(G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE));
  return chooser;
}

GtkWidget* Dialog::column(std::initializer_list<GtkWidget*> widgets) {
  GtkWidget* box = gtk_box_new(GTK_ORIENTATION_VERTICAL, kSpacing);
  for (GtkWidget* widget : widgets) {
    append(box, widget, false);
  }
  return box;
}

GtkWidget* Dialog::report(const char* text) {
  GtkWidget* label = new_status_line();
  g_object_set(label, "label", text, "selectable", TRUE, "can-focus", FALSE, "yalign", 0.0F,
               "width-chars", 70, "max-width-chars", 70, nullptr);
  return label;
}

GtkWidget* Dialog::folded(const char* label, GtkWidget* content) {
  GtkWidget* expander = gtk_expander_new_with_mnemonic(label);
  gtk_widget_set_margin_top(content, kSpacing);
  gtk_container_add(GTK_CONTAINER(expander), content);
  gtk_widget_show(content);
  return expander;
}

void Dialog::update_status(const std::function<const char*()>& check) noexcept {
  guarded([&] { show_status(check(), true); }, [&](const char* text) { show_failure(text); });
}

void Dialog::show_status(const char* text, bool is_ready) noexcept {
  if (g_strcmp0(gtk_label_get_text(GTK_LABEL(status_)), text) != 0) {
    gtk_label_set_text(GTK_LABEL(status_), text);
    gimp_label_set_attributes(GTK_LABEL(status_), PANGO_ATTR_WEIGHT,
                              is_ready ? PANGO_WEIGHT_NORMAL : PANGO_WEIGHT_BOLD, -1);
  }
  gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog_), GTK_RESPONSE_OK, is_ready ? TRUE : FALSE);
}

void Dialog::on_change(std::function<void()> handler) {
  on_change_.push_back(handler);
  on_signal(config_, "notify", std::move(handler));
}

void Dialog::show_if(GtkWidget* widget, std::function<bool()> condition) {
  on_change([widget, holds = std::move(condition)] {
    gtk_widget_set_visible(widget, holds() ? TRUE : FALSE);
  });
}

void Dialog::enable_if(GtkWidget* widget, std::function<bool()> condition) {
  on_change([widget, holds = std::move(condition)] {
    gtk_widget_set_sensitive(widget, holds() ? TRUE : FALSE);
  });
}

void Dialog::on_signal(gpointer object, const char* signal, std::function<void()> handler) {
  using Handler = std::function<void()>;
  const auto call = +[](gpointer data) {
    guarded(*static_cast<Handler*>(data), [](const char* text) { g_message("%s", text); });
  };
  // Widgets go on notifying while they are destroyed, when what the handler uses may be gone.
  GClosure* closure =
      g_cclosure_new_swap(G_CALLBACK(call), new Handler([this, handler = std::move(handler)] {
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
  for (const auto& handler : on_change_) {
    handler();
  }
  running_ = true;
  const bool accepted = gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog_)) != 0;
  running_ = false;
  gtk_widget_hide(dialog_);
  gdk_display_flush(gtk_widget_get_display(dialog_));
  if (!accepted) {
    throw Cancelled{};
  }
}

}  // namespace edgewise
