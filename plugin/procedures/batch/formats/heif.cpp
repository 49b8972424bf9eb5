// SPDX-License-Identifier: LGPL-3.0-or-later
// HEIF (ISO/IEC 23008-12), coded as HEVC or as AV1.

#include <bit>
#include <set>
#include <utility>

#include "procedures/batch/formats/boxes.h"
#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

constexpr size_t kVersionBytes = 4;

bool has_brand(Bytes start, std::initializer_list<Bytes> brands) {
  if (!has_at(start, 4, "ftyp")) {
    return false;
  }
  const Bytes list = start.substr(0, big(start, 0, 4));
  return std::ranges::any_of(brands,
                             [&](Bytes brand) { return list.find(brand, 8) != Bytes::npos; });
}

// By their numbers. Hidden ones are left out.
std::map<uint64_t, Bytes> types_of_items(const std::vector<Box>& meta) {
  std::map<uint64_t, Bytes> types;
  const Bytes items = content_of(meta, "iinf");
  for (const Box& item : boxes_in(rest(items, kVersionBytes + (byte_at(items, 0) == 0 ? 2 : 4)))) {
    const size_t width = byte_at(item.content, 0) == 2 ? 2 : 4;
    if ((byte_at(item.content, 3) & 1U) == 0) {
      types[big(item.content, kVersionBytes, width)] =
          part(item.content, kVersionBytes + width + 2, 4);
    }
  }
  return types;
}

// Those that are no tile, thumbnail or alpha of another.
size_t count_pictures(const std::vector<Box>& meta) {
  std::set<uint64_t> pictures;
  for (const auto& [item, type] : types_of_items(meta)) {
    if (type == "hvc1" || type == "av01" || type == "grid") {
      pictures.insert(item);
    }
  }
  if (const Bytes links = content_of(meta, "iref"); !links.empty()) {
    const size_t width = byte_at(links, 0) == 0 ? 2 : 4;
    for (const Box& link : boxes_in(rest(links, kVersionBytes))) {
      if (link.type == "thmb" || link.type == "auxl") {
        pictures.erase(big(link.content, 0, width));
      }
      for (size_t at = width + 2; link.type == "dimg" && at < link.content.size(); at += width) {
        pictures.erase(big(link.content, at, width));
      }
    }
  }
  return pictures.size();
}

// The places of an item's properties in their list, from 1.
std::set<uint64_t> properties_of(uint64_t item, Bytes associations) {
  const size_t item_width = byte_at(associations, 0) == 0 ? 2 : 4;
  const size_t width = (byte_at(associations, 3) & 1U) + 1;
  std::set<uint64_t> places;
  for (size_t at = kVersionBytes + 4; at < associations.size();) {
    const size_t count = byte_at(associations, at + item_width);
    for (size_t i = 0; i < count && big(associations, at, item_width) == item; ++i) {
      places.insert(big(associations, at + item_width + 1 + i * width, width) %
                    (width == 1 ? 0x80 : 0x8000));
    }
    at += item_width + 1 + count * width;
  }
  return places;
}

std::vector<Box> meta_of(const std::vector<Box>& top) {
  return boxes_in(rest(content_of(top, "meta"), kVersionBytes));
}

// Each item's extents must lie in the file (ISO/IEC 14496-12, section 8.11.3).
void check_whole(Bytes file) {
  const Bytes places = content_of(meta_of(boxes_in(file)), "iloc");
  const unsigned version = byte_at(places, 0);
  size_t at = kVersionBytes + 2;
  const auto next = [&](size_t size) { return big(places, std::exchange(at, at + size), size); };
  for (uint64_t items = next(version < 2 ? 2 : 4); items > 0; --items) {
    next(version < 2 ? 2 : 4);
    const bool is_in_file = next(version > 0 ? 4 : 2) == 0;
    const uint64_t base = next(byte_at(places, 5) / 16);
    for (uint64_t extents = std::min<uint64_t>(next(2), places.size()); extents > 0; --extents) {
      next(version > 0 ? byte_at(places, 5) % 16 : 0);
      const uint64_t offset = next(byte_at(places, 4) / 16);
      const uint64_t size = next(byte_at(places, 4) % 16);
      part(file, is_in_file ? base + offset : 0, is_in_file ? size : 0);
    }
  }
}

void note_further_data(const char* loss, FileInfo& info) {
  info.obstacle = translatable("It holds further data, which GIMP cannot write.");
  info.lost_in_conversion.insert(loss);
}

void set_quality(ExportSettings& settings, int quality) {
  settings["lossless"] = quality == kLossless;
  settings["quality"] = quality == kLossless ? 100 : quality;
  if (quality == kLossless) {
    settings["pixel-format"] = std::string("rgb");
  }
}

void inspect_property(const Box& property, bool is_of_picture, FileInfo& info) {
  const Bytes content = property.content;
  const auto note_coding = [&](unsigned bits, bool has_all_chroma) {  // the first is the picture's
    info.settings.emplace("save-bit-depth", static_cast<int>(bits));
    info.settings.emplace("pixel-format", has_all_chroma ? "yuv444" : "yuv420");
  };
  if (property.type == "hvcC") {
    note_coding(8 + (byte_at(content, 17) & 7U), (byte_at(content, 16) & 3U) > 1);
  } else if (property.type == "av1C") {
    const unsigned flags = byte_at(content, 2);
    note_coding(8 + 2 * std::popcount(flags & 0x60U), (flags & 4U) == 0);
  } else if (is_of_picture && property.type == "colr" && content.starts_with("nclx")) {
    if (big(content, 8, 2) == 0) {  // encoders skip the step to YCbCr only to be lossless
      info.quality = kLossless;
    }
    if (CodedSpace{.curve = byte_at(content, 7)}.is_hdr()) {
      refuse_hdr();
    }
  } else if (property.type == "auxC" && content.find("alpha") == Bytes::npos &&
             content.find("auxid:1") == Bytes::npos) {
    note_further_data(content.find("gainmap") != Bytes::npos ? kLosesGainMap : kLosesFurtherData,
                      info);
  }
}

FileInfo inspect(Bytes file) {
  const std::vector<Box> top = boxes_in(file);
  if (!content_of(top, "moov").empty()) {
    throw Error(translatable("It is an animation, of which GIMP reads only one frame."));
  }
  const std::vector<Box> meta = meta_of(top);
  check_whole(file);
  if (count_pictures(meta) > 1) {
    throw Error(translatable("It holds several pictures, and GIMP reads only one."));
  }
  FileInfo info;
  info.leaves_metadata_to_gimp = true;
  info.quality = kHighQuality;
  const std::vector<Box> properties = boxes_in(content_of(meta, "iprp"));
  const Bytes primary = content_of(meta, "pitm");
  const std::set<uint64_t> own =
      properties_of(big(primary, kVersionBytes, byte_at(primary, 0) == 0 ? 2 : 4),
                    content_of(properties, "ipma"));
  const bool has_gain_map = std::ranges::any_of(
      types_of_items(meta), [](const auto& item) { return item.second == "tmap"; });
  uint64_t place = 0;
  for (const Box& property : boxes_in(content_of(properties, "ipco"))) {
    if (property.type == "ispe") {
      check_size(file, big(property.content, kVersionBytes, 4),
                 big(property.content, kVersionBytes + 4, 4));
    }
    // A grid may leave its colours to its tiles. A gain map has colours of its own.
    inspect_property(property, own.contains(++place) || !has_gain_map, info);
  }
  if (has_gain_map) {
    note_further_data(kLosesGainMap, info);
  }
  if (!content_of(top, "mpvd").empty()) {  // the video of a motion photo
    note_further_data(kLosesFurtherData, info);
  }
  if (has_credentials(top)) {
    info.lost.insert(kLosesCredentials);
  }
  set_quality(info.settings, info.quality);
  return info;
}

constexpr Capabilities kHolds{.alpha = true, .metadata = true, .bits = 12};

}  // namespace

Format avif_format() {
  return {.title = "AVIF",
          .extensions = "avif avifs",
          .loader = "file-heif-av1-load",
          .exporter = "file-heif-av1-export",
          .holds = kHolds,
          .recognises = [](Bytes start) { return has_brand(start, {"avif", "avis"}); },
          .inspect = inspect,
          .check_whole = check_whole,
          .set_quality = set_quality};
}

Format heic_format() {
  return {
      .title = "HEIC",
      .extensions = "heic heif hif heics heifs",
      .loader = "file-heif-load",
      .exporter = "file-heif-export",
      .holds = kHolds,
      .recognises =
          [](Bytes start) { return has_brand(start, {"heic", "heix", "hevc", "mif1", "msf1"}); },
      .inspect = inspect,
      .check_whole = check_whole,
      .set_quality = set_quality};
}

}  // namespace edgewise::batch
