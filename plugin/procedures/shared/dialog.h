#pragma once

#include <libgimp/gimpui.h>

#include <functional>
#include <initializer_list>

#include "procedures/shared/procedure.h"

namespace edgewise {

// GIMP's procedure dialog, with a line of status that also shows what stands in the way of OK.
class Dialog {
 public:
  Dialog(const Call& call, const char* operation);
  Dialog(const Dialog&) = delete;
  Dialog& operator=(const Dialog&) = delete;
  ~Dialog();

  // The control for an argument. Sliders get the ranges of the operation's own dialog.
  GtkWidget* control(const char* name);
  GtkWidget* drawable_chooser(const char* name);
  GtkWidget* file_chooser(const char* name, GimpFileChooserAction action);
  [[nodiscard]] GtkWidget* status_line() const { return status_; }

  static GtkWidget* column(std::initializer_list<GtkWidget*> widgets);
  static GtkWidget* folded(const char* label, GtkWidget* content);

  // Runs `check`, and shows the status that it returns. If it throws, shows why and disables OK.
  void update_status(const std::function<const char*()>& check) noexcept;

  // Calls `handler` whenever `object` emits a "notify" signal. It must not throw.
  void on_notify(gpointer object, const char* signal, std::function<void()> handler);
  [[nodiscard]] GtkWidget* window() const { return dialog_; }

  // Returns after OK, and throws Cancelled otherwise.
  void run(GtkWidget* content);

 private:
  GimpProcedureConfig* config_;
  const char* operation_;
  GtkWidget* dialog_;
  GtkWidget* status_;
  bool running_ = false;
};

}  // namespace edgewise
