#pragma once

#include <libgimp/gimpui.h>

#include <functional>
#include <optional>

#include "host/owned.h"

namespace edgewise {

// Shows a part of a drawable through an operation, at full size. It runs in the plug-in, so the
// image and its undo history stay untouched until OK.
class Preview {
 public:
  // `update` sets the operation's properties on the node, and returns its input, or null to show
  // the drawable as it is. It must not throw.
  using Update = std::function<GeglBuffer*(GeglNode* operation)>;
  Preview(GimpDrawable* drawable, const char* operation, Update update);
  Preview(const Preview&) = delete;
  Preview& operator=(const Preview&) = delete;
  ~Preview();

  // A row with the preview, which takes any spare room, and then `controls`.
  [[nodiscard]] GtkWidget* beside(GtkWidget* controls) const;

  [[nodiscard]] bool is_on() const;

  // Draws again once the settings have come to rest.
  void invalidate() const;

  // Lets go of the input.
  void disconnect() const;

 private:
  void draw() noexcept;

  Update update_;
  Owned<GtkWidget> widget_;
  Owned<GeglNode> graph_;
  GeglNode* source_;
  GeglNode* operation_;
  std::optional<GdkPoint> first_center_;
};

}  // namespace edgewise
