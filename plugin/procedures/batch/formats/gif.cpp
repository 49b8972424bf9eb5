// SPDX-License-Identifier: LGPL-3.0-or-later
// GIF, version 89a.

#include <algorithm>

#include "procedures/batch/formats/format.h"
#include "procedures/batch/formats/previews.h"

namespace edgewise::batch {
namespace {

constexpr size_t kScreenBytes = 13;
constexpr size_t kPlaceBytes = 10;
constexpr unsigned kHasPalette = 0x80;
constexpr unsigned kPaletteSize = 7;
constexpr unsigned kInterlaced = 0x40;
constexpr Bytes kControl = "\x21\xF9\x04";
constexpr Bytes kLooping = "\x21\xFF\x0BNETSCAPE2.0\x03\x01";
constexpr Bytes kCredentials =
    "\x21\xFF\x0B"
    "C2PA_GIF";
constexpr Bytes kXmp = "\x21\xFF\x0BXMP DataXMP";  // as plain text, and not in blocks

struct Frame {
  Bytes control;  // its flags, delay and transparent index; empty if it has none
  Bytes place;    // with the flags last
  Bytes palette;  // its own, or else the file's
  Bytes pixels;

  [[nodiscard]] unsigned flags() const { return byte_at(place, kPlaceBytes - 1); }
  [[nodiscard]] uint64_t delay() const { return control.empty() ? 0 : little(control, 1, 2); }
  [[nodiscard]] bool has_transparency() const {
    return !control.empty() && (byte_at(control, 0) & 1U) != 0;
  }
};

struct Gif {
  explicit Gif(Bytes file) : file_(file) {
    screen = take(kScreenBytes);
    palette = take_palette(byte_at(screen, 10));
    Bytes control;
    while (at_ < file.size() && file[at_] != ';') {  // many files lack the closing byte
      if (file[at_] == ',') {
        Frame& frame = frames.emplace_back(Frame{control, take(kPlaceBytes), palette, {}});
        if ((frame.flags() & kHasPalette) != 0) {
          frame.palette = take_palette(frame.flags());
        }
        frame.pixels = take_blocks(1);
        control = {};
      } else if (file[at_] != '!') {
        ++at_;
      } else if (const Bytes extension = take_blocks(2); extension.starts_with(kControl)) {
        control = part(extension, kControl.size(), 4);
      } else {
        extensions.push_back(extension);
      }
    }
    is_closed = at_ < file.size();
    if (frames.empty()) {
      refuse_as_damaged();
    }
  }

  Bytes screen;
  Bytes palette;
  std::vector<Frame> frames;
  std::vector<Bytes> extensions;  // looping, comments, XMP, a profile
  bool is_closed = false;

 private:
  Bytes take(size_t size) {
    at_ += size;
    return part(file_, at_ - size, size);
  }
  Bytes take_palette(unsigned flags) {
    return take((flags & kHasPalette) != 0 ? 6U << (flags & kPaletteSize) : 0);
  }
  Bytes take_blocks(size_t header) {
    size_t end = at_ + header;
    while (byte_at(file_, end) != 0) {
      end += 1 + byte_at(file_, end);
    }
    return take(end + 1 - at_);
  }

  Bytes file_;
  size_t at_ = 0;
};

FileInfo inspect(Bytes file) {
  const Gif gif(file);
  FileInfo info;
  info.frames = static_cast<int>(gif.frames.size());
  check_size(file, little(gif.screen, 6, 2), little(gif.screen, 8, 2), gif.frames.size());
  info.has_partial_frames = true;
  info.plays = 1;
  info.settings["interlace"] = (gif.frames[0].flags() & kInterlaced) != 0;
  for (const Frame& frame : gif.frames) {
    constexpr uint64_t kMostPixelsPerByte = 4096;  // the longest string of LZW
    if (little(frame.place, 5, 2) * little(frame.place, 7, 2) >
        kMostPixelsPerByte * frame.pixels.size()) {
      refuse_as_damaged();
    }
    info.delays.push_back(10 * static_cast<int>(frame.delay()));
    info.has_palette_per_frame |= frame.palette != gif.frames[0].palette;
  }
  for (const Bytes extension : gif.extensions) {
    if (extension.starts_with(kLooping)) {
      const auto repeats = static_cast<int>(little(extension, kLooping.size(), 2));
      info.plays = repeats == 0 ? 0 : repeats + 1;
    } else if (extension.starts_with(kCredentials)) {
      info.lost.insert(kLosesCredentials);
    } else if (extension.starts_with(kXmp)) {
      info.lost_in_conversion.insert(kLosesMetadata);
    }
  }
  return info;
}

// Each exported frame is the whole picture, as it is seen.
std::string restore(Bytes original, std::span<const std::string> exports) {
  const Gif before(original);
  const Gif first(exports[0]);
  std::string result = std::string(first.screen) += first.palette;
  overwrite(result, 0, "GIF89a");
  overwrite(result, kScreenBytes - 1, rest(before.screen, kScreenBytes - 1));  // a pixel's shape
  for (const Bytes extension : before.extensions) {
    if (!extension.starts_with(kCredentials)) {
      result +=
          extension.starts_with(kXmp) ? xmp_without_previews(extension) : std::string(extension);
    }
  }
  size_t index = 0;
  for (const std::string& exported : exports) {
    const Gif after(exported);
    for (const Frame& frame : after.frames) {
      constexpr unsigned kClearAfterwards = 2U << 2U;
      result += kControl;
      result += encoded(kClearAfterwards | (frame.has_transparency() ? 1U : 0U), 1);
      result += encoded(index < before.frames.size() ? before.frames[index++].delay() : 0, 2);
      result += encoded(frame.has_transparency() ? byte_at(frame.control, 3) : 0, 2);
      result += frame.place;
      if (after.palette != first.palette) {
        const unsigned size = byte_at(after.screen, 10) & kPaletteSize;
        result.back() = static_cast<char>((frame.flags() & kInterlaced) | kHasPalette | size);
        result += after.palette;
      }
      result += frame.pixels;
    }
  }
  return result + ';';
}

// For a file that has no looping yet.
void set_plays(std::string& file, int plays) {
  const Gif gif(file);
  if (plays != 1) {
    file.insert(gif.screen.size() + gif.palette.size(),
                std::string(kLooping) + encoded(std::clamp(plays - 1, 0, 0xFFFF), 3));
  }
}

}  // namespace

Format gif_format() {
  return {
      .title = "GIF",
      .extensions = "gif",
      .loader = "file-gif-load",
      .exporter = "file-gif-export",
      .holds = {.alpha = true, .palette = true, .animation = true, .bits = 3},
      .recognises =
          [](Bytes start) { return start.starts_with("GIF87a") || start.starts_with("GIF89a"); },
      .inspect = inspect,
      .check_whole =
          [](Bytes file) {
            if (!Gif(file).is_closed) {
              refuse_as_damaged();
            }
          },
      .restore = restore,
      .set_plays = set_plays};
}

}  // namespace edgewise::batch
