// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/preview/preview.h"

#include "base/error.h"
#include "procedures/preview/display.h"
#include "procedures/preview/mask_view.h"
#include "procedures/preview/window_size.h"

namespace edgewise {
namespace {

using std::chrono_literals::operator""ms;

constexpr guint kTickMilliseconds = 10;
// Well under the tenth of a second at which a window feels stuck.
constexpr auto kCopyingPerTick = 20ms;
// Nobody changes the image faster. A shorter absence is the focus on its way between our windows.
constexpr auto kShortestAbsence = 300ms;
constexpr int kSpacing = 6;
constexpr int kControlsWidth = 300;

bool has_active_window() {
  GList* windows = gtk_window_list_toplevels();
  bool active = false;
  for (GList* item = windows; item != nullptr; item = item->next) {
    active = active || gtk_window_is_active(GTK_WINDOW(item->data)) != 0;
  }
  g_list_free(windows);
  return active || gtk_grab_get_current() != nullptr;  // an open menu
}

canvas::Point middle_of_selection(GimpDrawable* drawable) {
  const Rect place = place_on_canvas(drawable);
  Rect box;
  if (gimp_drawable_mask_intersect(drawable, &box.x, &box.y, &box.width, &box.height) == 0) {
    box = {0, 0, place.width, place.height};
  }
  return {place.x + box.x + box.width / 2.0, place.y + box.y + box.height / 2.0};
}

}  // namespace

Preview::Preview(Dialog& dialog, const DialogSpec& spec, const Planner& planner, Layers& layers)
    : dialog_(dialog),
      spec_(spec),
      planner_(planner),
      layers_(layers),
      canvas_(place_on_canvas(spec.drawable), spec.paint_state),
      input_(canvas_, dialog.window()),
      view_bar_(canvas_.view()) {
  if (spec.paint_state != nullptr) {
    brush_bar_.emplace(*spec.paint_state);
  }
}

Preview::~Preview() {
  if (timer_ != 0) {
    g_source_remove(timer_);
  }
}

canvas::Result Preview::run() {
  GtkWidget* content = lay_out();
  show_first_picture();
  make_plan();  // before the window opens, as merging a layer's live filters can take a while

  dialog_.on_change([this] { needs_plan_ = true; });
  signals_.connect(dialog_.window(), "response", [this](int response) {
    if (response == GTK_RESPONSE_OK && !finished_) {
      g_signal_stop_emission_by_name(dialog_.window(), "response");
      set_finishing(true);
    }
  });
  signals_.connect(dialog_.window(), "map", [this] { gtk_widget_grab_focus(canvas_.widget()); });
  const WindowSize size(GTK_WINDOW(dialog_.window()));
  const MonitorWatch monitor(canvas_.widget(), [this] {
    canvas_.set_display(display_of(canvas_.widget(), spec_.drawable));
  });
  const auto on_time = [](gpointer data) -> gboolean {
    auto* self = static_cast<Preview*>(data);
    guarded([&] { self->tick(); }, [&](const char* text) { self->dialog_.show_failure(text); });
    return G_SOURCE_CONTINUE;
  };
  // Input and drawing go first.
  timer_ = g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, kTickMilliseconds, on_time, this, nullptr);
  dialog_.run(content);
  return runner_.result();
}

GtkWidget* Preview::lay_out() {
  GtkWidget* grid = GTK_WIDGET(g_object_new(GTK_TYPE_GRID, "row-spacing", kSpacing,
                                            "column-spacing", 2 * kSpacing, nullptr));
  GtkWidget* side = GTK_WIDGET(g_object_new(
      GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER, "overlay-scrolling", FALSE,
      "width-request", kControlsWidth, "hexpand", FALSE, "visible", TRUE, nullptr));
  gtk_container_add(GTK_CONTAINER(side), spec_.controls);
  gtk_widget_show(spec_.controls);
  gtk_grid_attach(GTK_GRID(grid), dialog_.status_line(), 0, 0, 2, 1);
  if (brush_bar_) {
    gtk_grid_attach(GTK_GRID(grid), brush_bar_->widget(), 0, 1, 1, 1);
  }
  gtk_grid_attach(GTK_GRID(grid), canvas_.widget(), 0, 2, 1, 1);
  gtk_grid_attach(GTK_GRID(grid), view_bar_.widget(), 0, 3, 1, 1);
  gtk_grid_attach(GTK_GRID(grid), side, 1, 1, 1, 3);
  return grid;
}

void Preview::show_first_picture() {
  canvas_.set_display(display_of(canvas_.widget(), spec_.drawable));
  if (const Pixels thumbnail = thumbnail_of(spec_.drawable)) {
    canvas_.show_thumbnail(thumbnail);
  }
  if (spec_.start == DialogSpec::Start::kFullSize) {
    canvas_.view().port.zoom_to(1, {});
    canvas_.view().port.center_on(middle_of_selection(spec_.drawable));
  }
}

void Preview::tick() {
  watch_focus();
  if (spec_.paint_state != nullptr && spec_.paint_state->painting.pixels() != planned_strokes_) {
    needs_plan_ = true;
  }
  if (spec_.is_stale && spec_.is_stale()) {
    needs_plan_ = true;
  }
  double copied = 1;
  if (!layers_.is_complete()) {
    copied = layers_.copy_for(kCopyingPerTick);
    needs_plan_ = needs_plan_ || layers_.is_complete();
  }
  if (needs_plan_) {
    make_plan();
  }
  const bool is_reading = !layers_.is_complete();
  runner_.set_view(canvas_.view().port);
  const bool is_computing = runner_.poll();
  const canvas::Result& result = runner_.result();
  canvas_.set_result(result);
  canvas_.poll();
  const bool is_new = std::exchange(reported_serial_, result.serial) != result.serial;
  if (is_new && spec_.on_result) {
    spec_.on_result();
  }
  if (is_new || runner_.failure() != shown_failure_) {
    show_status();
  }
  view_bar_.update(activity(is_computing), is_reading ? copied : runner_.progress());
  if (brush_bar_) {
    brush_bar_->update();
  }
  if (finishing_ && !is_reading && !is_computing && !needs_plan_) {
    finished_ = obstacle_.empty() && runner_.failure().empty();
    if (finished_) {
      gtk_dialog_response(GTK_DIALOG(dialog_.window()), GTK_RESPONSE_OK);
    } else {
      set_finishing(false);
    }
  }
}

// GIMP does not tell a plug-in what has changed, so all is read again when the user comes back.
void Preview::watch_focus() {
  const auto now = std::chrono::steady_clock::now();
  if (!has_active_window()) {
    left_at_ = left_at_.value_or(now);
  } else if (const auto left = std::exchange(left_at_, std::nullopt);
             left && now - *left > kShortestAbsence) {
    layers_.doubt_all();
    canvas_.set_display(display_of(canvas_.widget(), spec_.drawable));
    needs_plan_ = true;
  }
}

void Preview::make_plan() {
  needs_plan_ = false;
  obstacle_.clear();
  std::optional<canvas::Plan> plan;
  Pixels photo;
  const GimpDrawable* const shown = spec_.drawable;
  const auto ask_planner = [&] {
    require_existing(spec_.drawable);
    plan = planner_(layers_);
    photo = plan->photo;
  };
  if (!guarded(ask_planner, [&](const char* text) { obstacle_ = text; })) {
    guarded([&] { photo = layers_.pixels(spec_.drawable); }, [](const char*) {});
  }
  if (spec_.drawable != shown) {
    canvas_.set_display(display_of(canvas_.widget(), spec_.drawable));
  }
  if (spec_.paint_state != nullptr) {
    planned_strokes_ = spec_.paint_state->painting.pixels();
  }
  if (layers_.is_complete()) {
    runner_.set_plan(std::move(plan));
    if (photo) {
      canvas_.set_photo(photo);
    }
  }
  canvas_.set_look(mask_look_of(dialog_.config()));
  show_status();
}

void Preview::show_status() {
  shown_failure_ = runner_.failure();
  const std::string& failure = obstacle_.empty() ? shown_failure_ : obstacle_;
  if (!failure.empty()) {
    dialog_.show_failure(failure.c_str());
    return;
  }
  dialog_.update_status([&] {
    const char* hint = spec_.check ? spec_.check() : nullptr;
    return hint != nullptr ? hint : spec_.hint;
  });
}

const char* Preview::activity(bool is_computing) const {
  const canvas::Result& result = runner_.result();
  if (!layers_.is_complete()) {
    return _("Reading…");
  }
  if (finishing_) {
    return _("Applying…");
  }
  if (!is_computing && canvas_.shown_serial() == result.serial) {
    return "";
  }
  const bool shows_draft = runner_.plan() && canvas_.shown_key() == runner_.plan()->key;
  return shows_draft ? _("Refining…") : _("Working…");
}

void Preview::set_finishing(bool finishing) {
  finishing_ = finishing;
  for (GtkWidget* widget :
       {spec_.controls, canvas_.widget(), brush_bar_ ? brush_bar_->widget() : nullptr}) {
    if (widget != nullptr) {
      gtk_widget_set_sensitive(widget, finishing ? FALSE : TRUE);
    }
  }
  runner_.set_finishing(finishing);
  needs_plan_ = true;  // the layer may have been closed meanwhile
}

}  // namespace edgewise
