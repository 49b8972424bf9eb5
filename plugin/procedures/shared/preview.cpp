// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/shared/preview.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/messages.h"
#include "procedures/shared/drawable_pixels.h"

namespace edgewise {
namespace {

constexpr int kWidth = 560;
constexpr int kHeight = 420;

void enlarge(GimpPreview* preview) {
  int width = 0;
  int height = 0;
  gimp_preview_get_bounds(preview, nullptr, nullptr, &width, &height);
  gtk_widget_set_size_request(gimp_preview_get_area(preview), std::min(width, kWidth),
                              std::min(height, kHeight));
}

}  // namespace

Preview::Preview(Dialog& dialog, GimpDrawable* drawable, Start start, Painter painter)
    : dialog_(dialog),
      drawable_(drawable),
      painter_(std::move(painter)),
      widget_(GTK_WIDGET(g_object_ref_sink(gimp_drawable_preview_new_from_drawable(drawable)))),
      whole_(gtk_check_button_new_with_mnemonic(_("_Whole layer"))) {
  g_signal_connect_swapped(widget_.get(), "invalidated",
                           G_CALLBACK(+[](Preview* self) { self->draw(); }), this);

  // By itself the widget shows only the selection. Show all, and start around the selection.
  GimpPreview* preview = GIMP_PREVIEW(widget_.get());
  int left = 0;
  int top = 0;
  int right = 0;
  int bottom = 0;
  gimp_preview_get_bounds(preview, &left, &top, &right, &bottom);
  first_center_ = {(left + right) / 2, (top + bottom) / 2};
  gimp_preview_set_bounds(preview, 0, 0, gimp_drawable_get_width(drawable),
                          gimp_drawable_get_height(drawable));
  // The theme's size is too small to judge a texture by, and the widget applies it on this signal.
  g_signal_connect_after(preview, "style-updated", G_CALLBACK(enlarge), nullptr);
  enlarge(preview);

  g_object_set(whole_, "active", start == Start::kWhole ? TRUE : FALSE, "visible", TRUE,
               "tooltip-text", _("Shrink the layer to fit, rather than show a part at full size"),
               nullptr);
  gtk_box_pack_end(GTK_BOX(gimp_preview_get_controls(preview)), whole_, FALSE, FALSE, 0);
}

Preview::~Preview() { g_signal_handlers_disconnect_by_data(widget_.get(), this); }

void Preview::run(GtkWidget* controls) {
  dialog_.on_change([this] { refresh(); });
  dialog_.on_signal(whole_, "notify::active", [this] { refresh(); });
  dialog_.on_signal(dialog_.window(), "notify::is-active", [this] {
    if (gtk_window_is_active(GTK_WINDOW(dialog_.window())) == 0) {
      was_left_ = true;
    } else if (was_left_) {
      painter_.forget();
      refresh();
    }
  });
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_box_pack_start(GTK_BOX(row), widget_.get(), TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(row), controls, FALSE, FALSE, 0);
  gtk_widget_set_hexpand(controls, FALSE);
  gtk_widget_show(widget_.get());
  gtk_widget_show(controls);
  dialog_.run(row);
  painter_.forget();
}

// The widget draws again once the settings have come to rest.
void Preview::refresh() {
  if (gimp_preview_get_update(GIMP_PREVIEW(widget_.get())) == 0) {
    dialog_.update_status([] { return ""; });
  }
  gimp_preview_invalidate(GIMP_PREVIEW(widget_.get()));
}

void Preview::draw() noexcept {
  GimpPreview* preview = GIMP_PREVIEW(widget_.get());
  int width = 0;
  int height = 0;
  gimp_preview_get_size(preview, &width, &height);
  // Only now is the size known.
  if (const auto center = std::exchange(first_center_, std::nullopt)) {
    gimp_scrolled_preview_set_position(GIMP_SCROLLED_PREVIEW(preview), center->x - width / 2,
                                       center->y - height / 2);
  }
  const char* status = nullptr;
  dialog_.update_status([&] {
    paint(width, height, status);
    return status;
  });
  if (status == nullptr) {
    gimp_preview_draw(preview);
  }
}

void Preview::paint(int width, int height, const char*& status) {
  GimpPreview* preview = GIMP_PREVIEW(widget_.get());
  const Rect layer = place_on_canvas(drawable_);
  View view{{0, 0, width, height}, 1, {}};
  gimp_preview_get_position(preview, &view.area.x, &view.area.y);
  view.area = view.area.moved(layer.x, layer.y);
  if (gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(whole_)) != 0) {
    view.scale = std::min({1.0, 1.0 * width / layer.width, 1.0 * height / layer.height});
    const auto scaled = [&](int length) {
      return static_cast<int>(std::ceil(length * view.scale - 1e-6));
    };
    view.area = {scaled(layer.x), scaled(layer.y), scaled(layer.width), scaled(layer.height)};
  }
  view.pixels.resize(view.area.pixels());
  status = painter_.paint(view);
  GimpPreviewArea* area = GIMP_PREVIEW_AREA(gimp_preview_get_area(preview));
  gimp_preview_area_fill(area, 0, 0, width, height, 64, 64, 64);
  gimp_preview_area_draw(area, (width - view.area.width) / 2, (height - view.area.height) / 2,
                         view.area.width, view.area.height, GIMP_RGBA_IMAGE, view.pixels[0].data(),
                         4 * view.area.width);
}

}  // namespace edgewise
