// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <libgimp/gimpui.h>

#include <functional>
#include <initializer_list>
#include <vector>

#include "procedures/call/procedure.h"

namespace edgewise {

// GIMP's procedure dialog, with a line of status that also shows what stands in the way of OK.
class Dialog {
 public:
  // `operation`, if there is one, lends its ranges to the sliders.
  Dialog(const Call& call, const char* operation);
  Dialog(const Dialog&) = delete;
  Dialog& operator=(const Dialog&) = delete;
  ~Dialog();

  // Load, Save and Reset, for a dialog that has nothing of the kind.
  void hide_settings_buttons();

  // The control for an argument.
  GtkWidget* control(const char* name);
  // The control for a setting of an operation.
  GtkWidget* property_control(GObject* operation, GParamSpec* spec);
  GtkWidget* controls(std::initializer_list<const char*> names);
  GtkWidget* advanced(std::initializer_list<const char*> names);  // folded away
  GtkWidget* drawable_chooser(const char* name);
  GtkWidget* file_chooser(const char* name, GimpFileChooserAction action);
  [[nodiscard]] GtkWidget* status_line() const { return status_; }

  // Puts the label of an argument before its widget.
  GtkWidget* labelled(const char* name, GtkWidget* widget);
  static GtkWidget* column(std::initializer_list<GtkWidget*> widgets);
  static GtkWidget* report(const char* text);  // a label of many lines
  static GtkWidget* folded(const char* label, GtkWidget* content);

  // Runs `check`, and shows the status that it returns. If it throws, shows why and disables OK.
  void update_status(const std::function<const char*()>& check) noexcept;
  void show_failure(const char* text) noexcept { show_status(text, false); }

  // What a handler throws becomes a message. This one runs as the dialog opens, and whenever an
  // argument changes.
  void on_change(std::function<void()> handler);
  void on_signal(gpointer object, const char* signal, std::function<void()> handler);
  void show_if(GtkWidget* widget, std::function<bool()> condition);
  void enable_if(GtkWidget* widget, std::function<bool()> condition);
  [[nodiscard]] GtkWidget* window() const { return dialog_; }
  [[nodiscard]] GimpProcedureConfig* config() const { return config_; }

  // Returns after OK, and throws Cancelled otherwise.
  void run(GtkWidget* content);

 private:
  GtkWidget* new_control(GObject* object, GParamSpec* own, GParamSpec* lent);
  GtkWidget* labelled(GParamSpec* spec, GtkWidget* widget);
  [[nodiscard]] GParamSpec* spec_of(const char* name) const;
  void show_status(const char* text, bool is_ready) noexcept;

  GimpProcedureConfig* config_;
  const char* operation_;
  GtkWidget* dialog_;
  GtkWidget* status_;
  Owned<GtkSizeGroup> labels_;
  std::vector<std::function<void()>> on_change_;
  bool running_ = false;
};

}  // namespace edgewise
