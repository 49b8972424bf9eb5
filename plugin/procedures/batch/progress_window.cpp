// SPDX-License-Identifier: LGPL-3.0-or-later
#include <libgimp/gimpui.h>

#include <algorithm>

#include "canvas/signals.h"
#include "host/messages.h"
#include "procedures/batch/dialogs.h"
#include "procedures/dialog/dialog.h"

namespace edgewise::batch {
namespace {

constexpr int kTallestSummary = 320;
constexpr int kBorder = 12;

class ProgressWindow {
 public:
  explicit ProgressWindow(int files)
      : files_(std::max(files, 1)),
        handler_(gimp_message_get_handler()),
        window_(gtk_dialog_new()),
        bar_(gtk_progress_bar_new()),
        text_(Dialog::report("")),
        button_(gtk_dialog_add_button(GTK_DIALOG(window_), _("_Stop"), GTK_RESPONSE_CANCEL)) {
    lay_out();
    signals_.connect(window_, "response", [this](int /*response*/) { is_stopped_ = true; });
    signals_.connect(window_, "delete-event", [this](GdkEvent*) { return is_stopped_ = true; });
    // Loaders and exporters would open a message for each remark.
    gimp_message_set_handler(GIMP_CONSOLE);
  }
  ProgressWindow(const ProgressWindow&) = delete;
  ProgressWindow& operator=(const ProgressWindow&) = delete;
  ~ProgressWindow() {
    give_back();
    gtk_widget_destroy(window_);
  }

  bool proceed(int index, const std::string& name) {
    const Allocated<char> count(g_strdup_printf(_("File %d of %d"), index + 1, files_));
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(bar_), static_cast<double>(index) / files_);
    gtk_progress_bar_set_text(GTK_PROGRESS_BAR(bar_), count.get());
    gtk_label_set_text(GTK_LABEL(text_), name.c_str());
    while (gtk_events_pending() != 0) {
      gtk_main_iteration();
    }
    return !is_stopped_;
  }

  void show(const Summary& summary) {
    give_back();
    gtk_widget_hide(bar_);
    gtk_label_set_text(GTK_LABEL(text_), summary.text().c_str());
    gtk_button_set_label(GTK_BUTTON(button_), _("_Close"));
    gtk_dialog_run(GTK_DIALOG(window_));
  }

 private:
  void lay_out() {
    GtkWidget* scroller = GTK_WIDGET(
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                     "propagate-natural-height", TRUE, "min-content-height", kTallestSummary / 2,
                     "max-content-height", kTallestSummary, "vexpand", TRUE, nullptr));
    gtk_container_add(GTK_CONTAINER(scroller), text_);
    gtk_progress_bar_set_show_text(GTK_PROGRESS_BAR(bar_), TRUE);
    GtkWidget* content = Dialog::column({bar_, scroller});
    gtk_container_set_border_width(GTK_CONTAINER(content), kBorder);
    gtk_box_pack_start(GTK_BOX(gtk_dialog_get_content_area(GTK_DIALOG(window_))), content, TRUE,
                       TRUE, 0);
    gtk_window_set_title(GTK_WINDOW(window_), _("Filtering a Folder"));
    gtk_widget_show_all(window_);
  }

  void give_back() const {
    gimp_progress_end();
    gimp_message_set_handler(handler_);
  }

  int files_;
  GimpMessageHandlerType handler_;
  GtkWidget* window_;
  GtkWidget* bar_;
  GtkWidget* text_;
  GtkWidget* button_;
  bool is_stopped_ = false;
  canvas::Signals signals_;
};

}  // namespace

Summary run_in_window(const Job& job) {
  gimp_ui_init(GETTEXT_PACKAGE);
  ProgressWindow window(job.size());
  Summary summary =
      job.run([&](int index, const std::string& name) { return window.proceed(index, name); });
  window.show(summary);
  return summary;
}

}  // namespace edgewise::batch
