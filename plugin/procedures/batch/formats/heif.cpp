// SPDX-License-Identifier: LGPL-3.0-or-later
// HEIF (ISO/IEC 23008-12), coded as HEVC or as AV1.

#include <bit>
#include <set>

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

// Those that are no tile, thumbnail or alpha of another.
size_t count_pictures(const std::vector<Box>& meta) {
  std::set<uint64_t> pictures;
  const Bytes items = content_of(meta, "iinf");
  for (const Box& item : boxes_in(rest(items, kVersionBytes + (byte_at(items, 0) == 0 ? 2 : 4)))) {
    const size_t width = byte_at(item.content, 0) == 2 ? 2 : 4;
    const Bytes type = part(item.content, kVersionBytes + width + 2, 4);
    const bool is_hidden = (byte_at(item.content, 3) & 1U) != 0;
    if (!is_hidden && (type == "hvc1" || type == "av01" || type == "grid")) {
      pictures.insert(big(item.content, kVersionBytes, width));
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

void set_quality(ExportSettings& settings, int quality) {
  settings["lossless"] = quality == kLossless;
  settings["quality"] = quality == kLossless ? 100 : quality;
  if (quality == kLossless) {
    settings["pixel-format"] = std::string("rgb");
  }
}

void inspect_property(const Box& property, Facts& facts) {
  const Bytes content = property.content;
  const auto note_coding = [&](unsigned bits, bool has_all_chroma) {  // the first is the picture's
    facts.settings.emplace("save-bit-depth", static_cast<int>(bits));
    facts.settings.emplace("pixel-format", has_all_chroma ? "yuv444" : "yuv420");
  };
  if (property.type == "hvcC") {
    note_coding(8 + (byte_at(content, 17) & 7U), (byte_at(content, 16) & 3U) > 1);
  } else if (property.type == "av1C") {
    const unsigned flags = byte_at(content, 2);
    note_coding(8 + 2 * std::popcount(flags & 0x60U), (flags & 4U) == 0);
  } else if (property.type == "colr" && content.starts_with("nclx")) {
    if (big(content, 8, 2) == 0) {  // encoders skip the step to YCbCr only to be lossless
      facts.quality = kLossless;
    }
    if (const uint64_t curve = big(content, 6, 2); curve == 16 || curve == 18) {  // PQ and HLG
      throw Error(translatable("GIMP cannot keep the way its values are stored."));
    }
  } else if (property.type == "auxC" && content.find("alpha") == Bytes::npos &&
             content.find("auxid:1") == Bytes::npos) {  // a depth map or a gain map
    facts.obstacle = translatable("It holds further data, which GIMP cannot write.");
  }
}

Facts inspect(Bytes file) {
  const std::vector<Box> top = boxes_in(file);
  if (!content_of(top, "moov").empty()) {
    throw Error(translatable("It is an animation, of which GIMP reads only one frame."));
  }
  const std::vector<Box> meta = boxes_in(rest(content_of(top, "meta"), kVersionBytes));
  if (count_pictures(meta) > 1) {
    throw Error(translatable("It holds several pictures, and GIMP reads only one."));
  }
  Facts facts;
  facts.leaves_metadata_to_gimp = true;
  facts.quality = kHighQuality;
  for (const Box& property : boxes_in(content_of(boxes_in(content_of(meta, "iprp")), "ipco"))) {
    inspect_property(property, facts);
  }
  set_quality(facts.settings, facts.quality);
  return facts;
}

constexpr Holds kHolds{.alpha = true, .metadata = true, .bits = 12};

}  // namespace

Format avif_format() {
  return {.title = "AVIF",
          .extensions = "avif avifs",
          .loader = "file-heif-av1-load",
          .exporter = "file-heif-av1-export",
          .holds = kHolds,
          .recognises = [](Bytes start) { return has_brand(start, {"avif", "avis"}); },
          .inspect = inspect,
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
      .set_quality = set_quality};
}

}  // namespace edgewise::batch
