// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/drawables/layers.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>
#include <vector>

#include "base/error.h"
#include "host/formats.h"
#include "image/tiling.h"

namespace edgewise {
namespace {

// Pixels. A piece takes about a millisecond, and is made of whole tiles.
constexpr int kPieceWidth = 1024;
constexpr int kPieceHeight = 128;

// libgimp sends their messages down the pipe, from whichever thread logs them.
constexpr std::array kLogDomains{"GEGL", "babl"};

void log_from_main_thread(const char* /*domain*/, GLogLevelFlags /*level*/, const char* text,
                          gpointer /*data*/) {
  const auto send = [](gpointer copy) -> gboolean {
    gimp_message(static_cast<const char*>(copy));
    return G_SOURCE_REMOVE;
  };
  g_idle_add_full(G_PRIORITY_DEFAULT, send, g_strdup(text), g_free);
}

Rect area_with_content(GimpDrawable* drawable, const Rect& place) {
  if (gimp_item_is_selection(GIMP_ITEM(drawable)) == 0) {
    return place;
  }
  gboolean any = FALSE;
  std::array<int, 4> edges{};
  gimp_selection_bounds(gimp_item_get_image(GIMP_ITEM(drawable)), &any, edges.data(), &edges[1],
                        &edges[2], &edges[3]);
  return any != 0 ? Rect::between(edges[0], edges[1], edges[2], edges[3]) : Rect{};
}

}  // namespace

// Writes only what differs from the earlier copy. So it knows whether anything has changed, and the
// empty parts of a strokes layer take no room.
class Layers::Copying {
 public:
  Copying(std::unique_ptr<DrawablePixels> source, Pixels earlier, const Rect& area)
      : source_(std::move(source)),
        earlier_(std::move(earlier)),
        pieces_(split(area, kPieceWidth, kPieceHeight)) {}

  [[nodiscard]] bool is_intact() const { return source_->is_intact(); }
  [[nodiscard]] bool is_done() const { return next_ == pieces_.size(); }
  [[nodiscard]] double progress() const {
    return is_done() ? 1 : static_cast<double>(next_) / static_cast<double>(pieces_.size());
  }

  void copy_piece() {
    const Rect& piece = pieces_[next_];
    const GeglRectangle area = to_gegl(piece);
    const Babl* format = earlier_.stored_format();
    const size_t size = piece.pixels() * babl_format_get_bytes_per_pixel(format);
    now_.resize(size);
    before_.resize(size);
    gegl_buffer_get(source_->get().buffer(), &area, 1, format, now_.data(), GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    gegl_buffer_get(earlier_.buffer(), &area, 1, format, before_.data(), GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    if (std::memcmp(now_.data(), before_.data(), size) != 0) {
      if (!changed_) {
        changed_.reset(gegl_buffer_dup(earlier_.buffer()));
      }
      gegl_buffer_set(changed_.get(), &area, 0, format, now_.data(), GEGL_AUTO_ROWSTRIDE);
    }
    ++next_;
  }

  Pixels take_result(Pixels::Reducing reducing) {
    return changed_ ? Pixels(std::move(changed_), reducing) : earlier_;
  }

 private:
  std::unique_ptr<DrawablePixels> source_;
  Pixels earlier_;
  Owned<GeglBuffer> changed_;
  std::vector<Rect> pieces_;
  size_t next_ = 0;
  std::vector<std::byte> now_;
  std::vector<std::byte> before_;
};

BufferImage SelectedPart::mask() const { return {selection.buffer(), place, data_format()}; }

std::string SelectedPart::key() const {
  return selection.key() + std::to_string(place.x) + ' ' + std::to_string(place.y) + ' ';
}

Layers::Layers() = default;
Layers::~Layers() = default;

Layers::Sharing::Sharing(Layers& layers) : layers_(layers) {
  layers.entries_.clear();
  layers.copies_ = true;
  for (const char* domain : kLogDomains) {
    log_handlers_.push_back(
        g_log_set_handler(domain, GLogLevelFlags(G_LOG_LEVEL_MESSAGE | G_LOG_LEVEL_WARNING),
                          log_from_main_thread, nullptr));
  }
}

Layers::Sharing::~Sharing() {
  for (size_t i = 0; i < log_handlers_.size(); ++i) {
    g_log_remove_handler(kLogDomains[i], log_handlers_[i]);
  }
  layers_.copies_ = false;
  std::erase_if(layers_.entries_,
                [](const auto& item) { return item.second.copying || item.second.is_doubted; });
}

Pixels Layers::pixels(GimpDrawable* drawable, LiveFilters filters, int left_out) {
  return get(drawable, filters, left_out, Pixels::Reducing::kAverages);
}

Pixels Layers::strokes(GimpDrawable* drawable) {
  return get(drawable, LiveFilters::kApply, 0, Pixels::Reducing::kPicks);
}

std::optional<SelectedPart> Layers::selected_part(GimpDrawable* drawable) {
  if (!has_selection(drawable)) {
    return std::nullopt;
  }
  Rect box;
  if (gimp_drawable_mask_intersect(drawable, &box.x, &box.y, &box.width, &box.height) == 0) {
    throw Error(translatable("The selection lies outside “%s”. Select a patch of that layer, or "
                             "select nothing to learn from all of it."),
                name_of(drawable));
  }
  return SelectedPart{pixels(selection_of(gimp_item_get_image(GIMP_ITEM(drawable)))),
                      place_on_canvas(drawable), box};
}

Pixels Layers::get(GimpDrawable* drawable, LiveFilters filters, int left_out,
                   Pixels::Reducing reducing) {
  require_existing(drawable);
  if (filters == LiveFilters::kApply && !shows_live_filters(drawable, left_out)) {
    filters = LiveFilters::kIgnore;
    left_out = 0;
  }
  Entry& entry = entries_[{drawable, filters, left_out, reducing}];
  if (entry.pixels && !entry.is_doubted) {
    return entry.pixels;
  }
  auto source = std::make_unique<DrawablePixels>(drawable, filters, left_out);
  const Pixels& remote = source->get();
  if (!copies_) {
    entry.pixels = remote;
    entry.direct = std::move(source);
    return entry.pixels;
  }
  if (!entry.pixels || entry.pixels.place() != remote.place() ||
      entry.pixels.stored_format() != remote.stored_format()) {
    entry.pixels = Pixels(Owned<GeglBuffer>(gegl_buffer_new(gegl_buffer_get_extent(remote.buffer()),
                                                            remote.stored_format())),
                          reducing);
    entry.filled = {};
  }
  entry.filled = entry.filled.joined(area_with_content(drawable, remote.place()));
  entry.copying = std::make_unique<Copying>(std::move(source), entry.pixels, entry.filled);
  entry.is_doubted = false;
  return entry.pixels;
}

bool Layers::is_complete() const {
  return std::ranges::none_of(entries_,
                              [](const auto& item) { return item.second.copying != nullptr; });
}

double Layers::copy_for(std::chrono::milliseconds time) {
  const auto end = std::chrono::steady_clock::now() + time;
  for (auto& [key, entry] : entries_) {
    if (!entry.copying) {
      continue;
    }
    if (!entry.copying->is_intact()) {
      entry.copying.reset();
      entry.is_doubted = true;
      continue;
    }
    while (!entry.copying->is_done()) {
      if (std::chrono::steady_clock::now() > end) {
        return entry.copying->progress();
      }
      entry.copying->copy_piece();
    }
    entry.pixels = entry.copying->take_result(std::get<Pixels::Reducing>(key));
    entry.copying.reset();
  }
  return 1;
}

void Layers::doubt_all() {
  // What nobody has asked for since the last time is no longer in use.
  std::erase_if(entries_, [](const auto& item) { return item.second.is_doubted; });
  for (auto& [key, entry] : entries_) {
    entry.copying.reset();
    entry.is_doubted = true;
  }
}

}  // namespace edgewise
