// SPDX-License-Identifier: LGPL-3.0-or-later
// GIMP's own format, as far as its pointers go. GIMP loads what it can of a file that is cut short.

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

class Xcf {
 public:
  explicit Xcf(Bytes file) : file_(file) {
    for (const char digit : has_at(file, 9, "v") ? part(file, 10, 3) : "") {
      version_ = 10 * version_ + (digit - '0');
    }
    pointer_size_ = version_ >= 11 ? 8 : 4;
  }

  // Gives the pixels of all layers and channels.
  [[nodiscard]] uint64_t follow_pointers() const {
    uint64_t at = past_properties(version_ >= 4 ? 30 : 26);
    uint64_t pixels = 0;
    for (const uint64_t layer : list_at(at)) {
      uint64_t links = past_properties(past_name(layer + 12));
      pixels += follow_buffer(next_pointer(links));
      if (const uint64_t mask = next_pointer(links); mask != 0) {
        pixels += follow_channel(mask);
      }
      if (version_ >= 20) {
        list_at(links);  // its filters
      }
    }
    for (const uint64_t channel : list_at(at)) {
      pixels += follow_channel(channel);
    }
    if (version_ >= 18) {
      list_at(at);  // the paths
    }
    return pixels;
  }

  // Is known once the pointers are followed.
  [[nodiscard]] bool has_links() const { return has_links_; }

 private:
  uint64_t next_pointer(uint64_t& at) const {
    const uint64_t pointer = big(file_, at, pointer_size_);
    byte_at(file_, pointer);
    at += pointer_size_;
    return pointer;
  }

  std::vector<uint64_t> list_at(uint64_t& at) const {
    std::vector<uint64_t> pointers;
    for (uint64_t pointer = 0; (pointer = next_pointer(at)) != 0;) {
      spend();
      pointers.push_back(pointer);
    }
    return pointers;
  }

  [[nodiscard]] uint64_t past_name(uint64_t at) const { return at + 4 + big(file_, at, 4); }

  [[nodiscard]] uint64_t past_properties(uint64_t at) const {
    for (; big(file_, at, 4) != 0; spend()) {
      at += 8 + property_size(at);
    }
    return at + 8;
  }

  // GIMP reads two kinds by their content, and some versions state their sizes wrong.
  [[nodiscard]] uint64_t property_size(uint64_t at) const {
    constexpr uint64_t kPalette = 1;
    constexpr uint64_t kLink = 48;  // flags, a file's name, a width and a height
    const uint64_t stated = big(file_, at + 4, 4);
    switch (big(file_, at, 4)) {
      case kPalette:
        return 4 + 3 * big(file_, at + 8, 4);
      case kLink:
        has_links_ = true;
        return std::max(stated, 16 + big(file_, at + 12, 4));
      default:
        return stated;
    }
  }

  [[nodiscard]] uint64_t follow_channel(uint64_t start) const {
    uint64_t at = past_properties(past_name(start + 8));
    return follow_buffer(next_pointer(at));
  }

  // The first level has the tiles, and the empty ones stand after those.
  [[nodiscard]] uint64_t follow_buffer(uint64_t start) const {
    uint64_t at = start + 12;
    if (const std::vector<uint64_t> levels = list_at(at); !levels.empty()) {
      at = levels[0] + 8;
      list_at(at);
    }
    return std::min(big(file_, start, 4) * big(file_, start + 4, 4), uint64_t{1} << 40U);
  }

  // In a sound file no two pointers lead to one place, so there are no more steps than bytes.
  void spend() const {
    if (++steps_ > file_.size()) {
      refuse_as_damaged();
    }
  }

  Bytes file_;
  int version_ = 0;
  size_t pointer_size_;
  mutable size_t steps_ = 0;
  mutable bool has_links_ = false;
};

FileInfo inspect(Bytes file) {
  check_size(file, big(file, 14, 4), big(file, 18, 4));
  const Xcf xcf(file);
  check_size(file, 1, 1, xcf.follow_pointers());
  FileInfo info;
  info.has_links = xcf.has_links();
  info.frames = 0;
  info.leaves_metadata_to_gimp = true;
  return info;
}

}  // namespace

Format xcf_format() {
  return {.title = "XCF",
          .extensions = "xcf",
          .loader = "gimp-xcf-load",
          .exporter = "gimp-xcf-save",
          .holds = {.alpha = true, .palette = true, .layers = true, .metadata = true, .bits = 64},
          .recognises = [](Bytes start) { return start.starts_with("gimp xcf "); },
          .inspect = inspect,
          .check_whole = [](Bytes file) { static_cast<void>(Xcf(file).follow_pointers()); },
          .is_gimps_own = true};
}

}  // namespace edgewise::batch
