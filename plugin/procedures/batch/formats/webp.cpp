// SPDX-License-Identifier: LGPL-3.0-or-later
// WebP (RFC 9649), and the header of its lossy frames (RFC 6386).

#include <algorithm>
#include <cmath>

#include "procedures/batch/formats/format.h"
#include "procedures/batch/formats/previews.h"

namespace edgewise::batch {
namespace {

constexpr size_t kFileHeader = 12;
constexpr size_t kChunkHeader = 8;
constexpr size_t kFrameHeader = 16;
constexpr uint64_t kSideLimit = 16384;  // pixels
constexpr Bytes kCredentials = "C2PA";

struct Chunk {
  Bytes type;
  Bytes content;
};

std::vector<Chunk> chunks_in(Bytes bytes) {
  std::vector<Chunk> chunks;
  for (size_t at = 0; at + kChunkHeader <= bytes.size();) {
    const size_t size = little(bytes, at + 4, 4);
    chunks.push_back({bytes.substr(at, 4), part(bytes, at + kChunkHeader, size)});
    at += kChunkHeader + size + size % 2;
  }
  return chunks;
}

std::vector<Chunk> chunks_of(Bytes file) {
  return chunks_in(part(file, kFileHeader, little(file, 4, 4) - 4));
}

Bytes content_of(const std::vector<Chunk>& chunks, Bytes type) {
  const auto found = std::ranges::find(chunks, type, &Chunk::type);
  return found != chunks.end() ? found->content : Bytes();
}

std::string new_chunk(Bytes type, Bytes content) {
  return ((std::string(type) + encoded(content.size(), 4)) += content) +
         std::string(content.size() % 2, '\0');
}

// The arithmetic decoder of RFC 6386, section 7, for a header's bits, which have even odds.
class HeaderBits {
 public:
  explicit HeaderBits(Bytes bytes) : bytes_(bytes), value_(big(bytes, 0, 2)) {}

  bool flag() {
    const uint64_t split = 1 + (range_ - 1) / 2;
    const bool is_set = value_ >= split << 8U;
    value_ -= is_set ? split << 8U : 0;
    for (range_ = is_set ? range_ - split : split; range_ < 128; range_ *= 2, ++next_) {
      value_ = 2 * value_ + (byte_at(bytes_, next_ / 8) >> (7 - next_ % 8) & 1U);
    }
    return is_set;
  }

  int whole(int bits) {
    int value = 0;
    for (int i = 0; i < bits; ++i) {
      value = 2 * value + (flag() ? 1 : 0);
    }
    return value;
  }

  // Of `count` numbers with a sign, each of which may be missing.
  int sum_of_optional(int count, int bits) {
    int sum = 0;
    for (int i = 0; i < count; ++i) {
      if (flag()) {
        const int size = whole(bits);
        sum += flag() ? -size : size;
      }
    }
    return sum;
  }

 private:
  Bytes bytes_;
  uint64_t value_;
  uint64_t range_ = 255;
  size_t next_ = 16;
};

// From 0 to 127, as a mean over the frame's four segments (RFC 6386, section 19.2).
double quantiser_of(Bytes frame) {
  HeaderBits bits(rest(frame, 10));
  bits.whole(2);
  double of_segments = 0;
  bool is_absolute = false;
  if (bits.flag()) {
    const bool has_map = bits.flag();
    if (bits.flag()) {
      is_absolute = bits.flag();
      of_segments = bits.sum_of_optional(4, 7) / 4.0;
      bits.sum_of_optional(4, 6);
    }
    for (int i = 0; i < 3 && has_map; ++i) {
      bits.whole(bits.flag() ? 8 : 0);
    }
  }
  bits.whole(10);
  const bool adjusts_filter = bits.flag();
  if (adjusts_filter && bits.flag()) {
    bits.sum_of_optional(8, 6);
  }
  bits.whole(2);
  return std::clamp(of_segments + (is_absolute ? 0 : bits.whole(7)), 0.0, 127.0);
}

// The quality for which libwebp chooses the frame's quantiser.
int quality_of(Bytes frame) {
  const double level = std::pow(1 - quantiser_of(frame) / 127, 3);
  return std::max(
      1, static_cast<int>(std::lround(100 * (level < 0.5 ? 1.5 * level : (level + 1) / 2))));
}

void set_quality(ExportSettings& settings, int quality) {
  settings["lossless"] = quality == kLossless;
  if (quality != kLossless) {
    settings["quality"] = static_cast<double>(quality);
  }
}

FileInfo inspect(Bytes file) {
  FileInfo info;
  const auto note_quality = [&](const std::vector<Chunk>& chunks) {
    if (const Bytes lossy = content_of(chunks, "VP8 "); !lossy.empty()) {
      info.quality = std::max(info.quality, quality_of(lossy));
    }
  };
  const std::vector<Chunk> chunks = chunks_of(file);
  note_quality(chunks);
  for (const Chunk& chunk : chunks) {
    if (chunk.type == "ANMF") {
      info.delays.push_back(static_cast<int>(little(chunk.content, 12, 3)));
      note_quality(chunks_in(rest(chunk.content, kFrameHeader)));
    } else if (chunk.type == "ANIM") {
      info.plays = static_cast<int>(little(chunk.content, 4, 2));
    }
  }
  info.frames = std::max(1, static_cast<int>(info.delays.size()));
  if (const Bytes canvas = content_of(chunks, "VP8X"); !canvas.empty()) {
    check_size(file, little(canvas, 4, 3) + 1, little(canvas, 7, 3) + 1, info.frames);
  } else if (const Bytes lossless = content_of(chunks, "VP8L"); !lossless.empty()) {
    const uint64_t sides = little(lossless, 1, 4);
    check_size(file, sides % kSideLimit + 1, sides / kSideLimit % kSideLimit + 1);
  } else {
    const Bytes lossy = content_of(chunks, "VP8 ");
    check_size(file, little(lossy, 6, 2) % kSideLimit, little(lossy, 8, 2) % kSideLimit);
  }
  if (!content_of(chunks, kCredentials).empty()) {
    info.lost.insert(kLosesCredentials);
  }
  set_quality(info.settings, info.quality);
  return info;
}

bool holds_pixels(Bytes type) {
  return type == "VP8 " || type == "VP8L" || type == "ALPH" || type == "ANMF";
}

std::string restore(Bytes original, std::span<const std::string> exports) {
  const std::vector<Chunk> before = chunks_of(original);
  if (content_of(before, "VP8X").empty()) {  // then it has nothing but its pixels
    return exports[0];
  }
  const std::vector<Chunk> after = chunks_of(exports[0]);
  // The encoder makes a still picture of frames that are all alike.
  const bool is_animation = !content_of(after, "ANMF").empty();
  std::string body = "WEBP";
  bool has_pixels = false;
  for (const Chunk& chunk : before) {
    if (chunk.type == "VP8X") {
      constexpr unsigned kAnimated = 2;
      const unsigned flags = byte_at(chunk.content, 0) & ~(is_animation ? 0 : kAnimated);
      body += new_chunk(chunk.type, encoded(flags, 1) += rest(chunk.content, 1));
    } else if (holds_pixels(chunk.type)) {
      for (const Chunk& fresh : after) {
        body += holds_pixels(fresh.type) && !has_pixels ? new_chunk(fresh.type, fresh.content) : "";
      }
      has_pixels = true;
    } else if (chunk.type == "EXIF" || chunk.type == "XMP ") {
      body += new_chunk(chunk.type, (chunk.type == "EXIF" ? exif_without_previews
                                                          : xmp_without_previews)(chunk.content));
    } else if (chunk.type != kCredentials && (chunk.type != "ANIM" || is_animation)) {
      body += new_chunk(chunk.type, chunk.content);
    }
  }
  return new_chunk("RIFF", body);
}

void set_plays(std::string& file, int plays) {
  if (const Bytes animation = content_of(chunks_of(file), "ANIM"); !animation.empty()) {
    overwrite(file, animation.data() - file.data() + 4, encoded(std::min(plays, 0xFFFF), 2));
  }
}

}  // namespace

Format webp_format() {
  return {.title = "WebP",
          .extensions = "webp",
          .loader = "file-webp-load",
          .exporter = "file-webp-export",
          .holds = {.alpha = true, .animation = true, .metadata = true},
          .recognises =
              [](Bytes start) { return start.starts_with("RIFF") && has_at(start, 8, "WEBP"); },
          .inspect = inspect,
          .check_whole = [](Bytes file) { chunks_of(file); },
          .restore = restore,
          .set_quality = set_quality,
          .set_plays = set_plays};
}

}  // namespace edgewise::batch
