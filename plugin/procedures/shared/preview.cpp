#include "procedures/shared/preview.h"

#include <algorithm>
#include <utility>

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

Preview::Preview(GimpDrawable* drawable, const char* operation, Update update)
    : update_(std::move(update)),
      widget_(GTK_WIDGET(g_object_ref_sink(gimp_drawable_preview_new_from_drawable(drawable)))),
      graph_(gegl_node_new()),
      source_(gegl_node_create_child(graph_.get(), "gegl:buffer-source")),
      operation_(gegl_node_create_child(graph_.get(), operation)) {
  gegl_node_link(source_, operation_);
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
}

Preview::~Preview() { g_signal_handlers_disconnect_by_data(widget_.get(), this); }

GtkWidget* Preview::beside(GtkWidget* controls) const {
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_box_pack_start(GTK_BOX(row), widget_.get(), TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(row), controls, FALSE, FALSE, 0);
  gtk_widget_set_hexpand(controls, FALSE);
  gtk_widget_show(widget_.get());
  gtk_widget_show(controls);
  return row;
}

bool Preview::is_on() const { return gimp_preview_get_update(GIMP_PREVIEW(widget_.get())) != 0; }

void Preview::invalidate() const { gimp_preview_invalidate(GIMP_PREVIEW(widget_.get())); }

void Preview::disconnect() const { gegl_node_set(source_, "buffer", nullptr, nullptr); }

void Preview::draw() noexcept {
  GimpPreview* preview = GIMP_PREVIEW(widget_.get());
  GeglRectangle area{};
  gimp_preview_get_size(preview, &area.width, &area.height);
  // Only now is the size known.
  if (const auto center = std::exchange(first_center_, std::nullopt)) {
    gimp_scrolled_preview_set_position(GIMP_SCROLLED_PREVIEW(preview), center->x - area.width / 2,
                                       center->y - area.height / 2);
  }
  GeglBuffer* input = update_(operation_);
  if (input == nullptr) {
    gimp_preview_draw(preview);
    return;
  }
  GeglBuffer* connected = nullptr;
  gegl_node_get(source_, "buffer", &connected, nullptr);
  // Setting the same buffer would make the operation learn again.
  if (Owned<GeglBuffer>(connected).get() != input) {
    gegl_node_set(source_, "buffer", input, nullptr);
  }
  gimp_preview_get_position(preview, &area.x, &area.y);
  const Allocated<guchar> pixels(g_new0(guchar, 4 * static_cast<gsize>(area.width) * area.height));
  gegl_node_blit(operation_, 1, &area, babl_format("R'G'B'A u8"), pixels.get(), 4 * area.width,
                 GEGL_BLIT_DEFAULT);
  gimp_preview_area_draw(GIMP_PREVIEW_AREA(gimp_preview_get_area(preview)), 0, 0, area.width,
                         area.height, GIMP_RGBA_IMAGE, pixels.get(), 4 * area.width);
}

}  // namespace edgewise
