// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/dialog/network_dialog.h"

#include <libgimp/gimpui.h>

#include <atomic>
#include <future>

#include "host/messages.h"
#include "host/owned.h"
#include "network/download.h"
#include "network/runtime.h"
#include "network/weights.h"
#include "procedures/dialog/manual.h"

namespace edgewise {
namespace {

constexpr int kUseFile = 1;  // responses
constexpr int kEnded = 2;
constexpr guint kTickMilliseconds = 50;
constexpr int kSpacing = 12;
constexpr int kTextWidth = 56;  // characters

GtkWidget* new_text(const char* name, const char* text) {
  return GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "name", name, "label", text, "wrap", TRUE,
                                 "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0F, "width-chars",
                                 kTextWidth, "max-width-chars", kTextWidth, "visible", TRUE,
                                 nullptr));
}

std::string terms() {
  const Allocated<char> size(g_format_size(network::kWeightsBytes));
  const Allocated<char> place(g_filename_display_name(for_glib(network::weights_path()).c_str()));
  return Allocated<char>(
             g_strdup_printf(
                 _("A neural network lets Edgewise tell people, animals and things from their "
                   "background. It runs on this computer, and no picture leaves it.\n\n"
                   "Network: SAM 2.1 tiny, by Meta\nLicense: Apache 2.0\nSize: %s\nSource: "
                   "%s\nKept as: %s"),
                 size.get(), (network::weights_server() + "/facebook/sam2.1-hiera-tiny").c_str(),
                 place.get()))
      .get();
}

Path chosen_file(GtkWidget* parent) {
  const Owned<GtkFileChooserNative> chooser(
      gtk_file_chooser_native_new(_("Choose model.safetensors"), GTK_WINDOW(parent),
                                  GTK_FILE_CHOOSER_ACTION_OPEN, nullptr, nullptr));
  const Allocated<char> name(gtk_native_dialog_run(GTK_NATIVE_DIALOG(chooser.get())) ==
                                     GTK_RESPONSE_ACCEPT
                                 ? gtk_file_chooser_get_filename(GTK_FILE_CHOOSER(chooser.get()))
                                 : nullptr);
  return name ? path_from_glib(name.get()) : Path();
}

class Offer {
 public:
  explicit Offer(GtkWindow* parent)
      : dialog_(gtk_dialog_new_with_buttons(
            _("Get the Network"), parent, GTK_DIALOG_MODAL, _("_Use a File..."), kUseFile,
            _("_Cancel"), GTK_RESPONSE_CANCEL, _("_Download"), GTK_RESPONSE_OK, nullptr)),
        status_(new_text("status", "")),
        bar_(GTK_WIDGET(g_object_new(GTK_TYPE_PROGRESS_BAR, "name", "progress", nullptr))) {
    gtk_widget_set_name(dialog_, "get-network");
    add_help(GTK_DIALOG(dialog_), "plug-in-edgewise-get-network");
    GtkWidget* content = gtk_dialog_get_content_area(GTK_DIALOG(dialog_));
    g_object_set(content, "spacing", kSpacing, "border-width", kSpacing, nullptr);
    for (GtkWidget* widget : {new_text("terms", terms().c_str()), status_, bar_}) {
      gtk_container_add(GTK_CONTAINER(content), widget);
    }
    guarded(
        [&] {
          network::runtime_version();
          const network::WeightsFile is_whole(network::weights_path());
          say(_("The network is installed."));
        },
        [&](const char* cause) { say(cause); });
    gimp_label_set_attributes(GTK_LABEL(status_), PANGO_ATTR_WEIGHT, PANGO_WEIGHT_BOLD, -1);
    gtk_widget_grab_focus(
        gtk_dialog_get_widget_for_response(GTK_DIALOG(dialog_), GTK_RESPONSE_CANCEL));
    timer_ = g_timeout_add(kTickMilliseconds, tick, this);
  }
  Offer(const Offer&) = delete;
  Offer& operator=(const Offer&) = delete;
  ~Offer() {
    is_cancelled_ = true;
    g_source_remove(timer_);
    gtk_widget_destroy(dialog_);
  }

  // After a failure it stays open, for another try.
  bool run() {
    while (true) {
      const int response = gtk_dialog_run(GTK_DIALOG(dialog_));
      if (response == kEnded) {
        set_busy(false);
        if (guarded([&] { work_.get(); }, [&](const char* cause) { say(cause); })) {
          return true;
        }
      } else if (response == GTK_RESPONSE_OK) {
        start({});
      } else if (response != kUseFile) {
        return false;
      } else if (const Path file = chosen_file(dialog_); !file.empty()) {
        start(file);
      }
    }
  }

 private:
  static gboolean tick(gpointer data) {
    auto* self = static_cast<Offer*>(data);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(self->bar_), self->share_);
    if (self->work_.valid() &&
        self->work_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
      gtk_dialog_response(GTK_DIALOG(self->dialog_), kEnded);
    }
    return G_SOURCE_CONTINUE;
  }

  void say(const char* text) { gtk_label_set_text(GTK_LABEL(status_), text); }

  void set_busy(bool busy) {
    gtk_widget_set_visible(bar_, busy ? TRUE : FALSE);
    for (const int response : {kUseFile, int{GTK_RESPONSE_OK}}) {
      gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog_), response, busy ? FALSE : TRUE);
    }
  }

  void start(const Path& file) {
    share_ = 0;
    say(_("Working…"));
    set_busy(true);
    work_ = std::async(std::launch::async, install_network, file, [this](double share) {
      share_ = share;
      return !is_cancelled_;
    });
  }

  GtkWidget* dialog_;
  GtkWidget* status_;
  GtkWidget* bar_;
  guint timer_ = 0;
  std::atomic<double> share_ = 0;
  std::atomic<bool> is_cancelled_ = false;
  std::future<void> work_;  // stands last, because it waits for the thread
};

}  // namespace

void install_network(const Path& file, const std::function<bool(double)>& proceed) {
  if (file.empty()) {
    network::keep_weights(
        network::download(network::weights_address(), network::kWeightsBytes, [&](size_t bytes) {
          return proceed(static_cast<double>(bytes) / network::kWeightsBytes);
        }));
  } else {
    // A copy, since Windows cannot replace a file that is open, and it may be the kept one.
    const std::string bytes = [&] {
      const network::WeightsFile given(file);
      return std::string(given.bytes().data(), given.bytes().size());
    }();
    network::keep_weights(bytes);
  }
}

bool offer_network(GtkWindow* parent) { return Offer(parent).run(); }

}  // namespace edgewise
