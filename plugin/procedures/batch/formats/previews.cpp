// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/previews.h"

#include <algorithm>

#include "procedures/batch/formats/jpeg_segments.h"

namespace edgewise::batch {
namespace {

using std::string_view_literals::operator""sv;

// Unlike the reader of TIFF files, this looks at no tag but the wanted one. Cameras get many wrong.
class Exif {
 public:
  explicit Exif(Bytes data)
      : data_(data), order_(data.starts_with("MM") ? Order::kBig : Order::kLittle) {}

  // 0 past the end.
  [[nodiscard]] uint64_t read(uint64_t at, size_t size = 4) const {
    return at + size <= data_.size() ? number(data_, at, size, order_) : 0;
  }
  [[nodiscard]] uint64_t link_of(uint64_t directory) const {
    return directory + 2 + kEntry * read(directory, 2);
  }
  // One of the four bytes at `field` of the tag's entry, or 0.
  [[nodiscard]] uint64_t of_tag(uint64_t directory, unsigned tag, size_t field = kValue) const {
    for (uint64_t at = directory + 2; directory != 0 && at < link_of(directory); at += kEntry) {
      if (read(at, 2) == tag) {
        return read(at + field, field == kValue && read(at + 2, 2) == kShort ? 2 : 4);
      }
    }
    return 0;
  }
  [[nodiscard]] Bytes range(uint64_t start, uint64_t size) const {
    return start > 0 && start <= data_.size() ? data_.substr(start, size) : data_.substr(0, 0);
  }

  static constexpr size_t kCount = 4;
  static constexpr size_t kValue = 8;

 private:
  static constexpr size_t kEntry = 12;
  static constexpr unsigned kShort = 3;

  Bytes data_;
  Order order_;
};

void fill(std::string& data, size_t start, size_t size, char with) {
  overwrite(data, start, std::string(size, with));
}

// One block, whose two codes are each a single bit.
std::string grey_jpeg() {
  using jpeg::new_segment;
  const std::string code = '\1' + std::string(16, '\0');
  return "\xFF\xD8" + new_segment(0xDB, '\0' + std::string(64, '\1')) +
         new_segment(0xC0, "\x08\0\x08\0\x08\1\1\x11\0"sv) +
         new_segment(0xC4, '\0' + code + '\x10' + code) +
         new_segment(jpeg::kScan, "\1\1\0\0\x3F\0"sv) + "\x3F\xFF\xD9";
}

void blank_between(std::string& text, const std::string& start, const std::string& end) {
  for (size_t at = 0; (at = text.find(start, at)) != Bytes::npos;) {
    const size_t stop = text.find(end, at + start.size());
    if (stop == Bytes::npos) {
      break;
    }
    fill(text, at, stop + end.size() - at, ' ');
  }
}

}  // namespace

void blank_jpeg(std::string& data, Bytes picture) {
  std::string grey = grey_jpeg();
  grey.resize(picture.size());
  overwrite(data, offset_of(picture, data), grey);
}

std::string maker_notes_without_previews(Bytes notes) {
  std::string result(notes);
  for (const Bytes picture : jpeg::embedded_in(result)) {
    blank_jpeg(result, picture);
  }
  return result;
}

// The thumbnail has the second directory to itself, as a JPEG or as one strip.
std::string exif_without_previews(Bytes exif) {
  std::string result = maker_notes_without_previews(exif);
  const Bytes data = exif.substr(exif.starts_with("Exif\0"sv) && exif.size() > 6 ? 6 : 0);
  const Exif tags(data);
  const uint64_t link = tags.link_of(tags.read(4));
  const uint64_t second = tags.read(link);
  if (second == 0 || !(data.starts_with("II*\0"sv) || data.starts_with("MM\0*"sv))) {
    return result;
  }
  for (const auto& [start, size] : {std::pair{513U, 514U}, std::pair{273U, 279U}}) {
    const Bytes picture = tags.range(tags.of_tag(second, start), tags.of_tag(second, size));
    if (tags.of_tag(second, start, Exif::kCount) == 1 &&
        (start != 513 || picture.starts_with(jpeg::kSignature))) {
      fill(result, offset_of(picture, exif), picture.size(), 0);
    }
  }
  fill(result, offset_of(data, exif) + link, 4, 0);
  return result;
}

Bytes maker_notes_in(Bytes exif) {
  constexpr unsigned kExifDirectory = 34665;
  constexpr unsigned kMakerNotes = 37500;
  const Exif tags(exif);
  const uint64_t directory = tags.of_tag(tags.read(4), kExifDirectory);
  return tags.range(tags.of_tag(directory, kMakerNotes),
                    tags.of_tag(directory, kMakerNotes, Exif::kCount));
}

std::string xmp_without_previews(Bytes xmp) {
  std::string result(xmp);
  for (const std::string name : {"xmp:Thumbnails>", "xap:Thumbnails>"}) {
    blank_between(result, '<' + name, "</" + name);
  }
  // This points to content credentials, which go too.
  blank_between(result, "dcterms:provenance=\"self#jumbf", "\"");
  blank_between(result, "<dcterms:provenance>self#jumbf", "</dcterms:provenance>");
  return result;
}

std::string resources_without_previews(Bytes resources) {
  constexpr uint64_t kOldThumbnail = 1033;
  constexpr uint64_t kThumbnail = 1036;
  constexpr uint64_t kExif = 1058;
  constexpr uint64_t kXmp = 1060;
  std::string result;
  while (resources.size() >= 12 && resources.starts_with("8BIM")) {
    const uint64_t kind = big(resources, 4, 2);
    const size_t header = 6 + (byte_at(resources, 6) + 2) / 2 * 2 + 4;  // with its name and size
    if (header > resources.size() || big(resources, header - 4, 4) > resources.size() - header) {
      break;
    }
    const Bytes content = resources.substr(header, big(resources, header - 4, 4));
    const Bytes whole = resources.substr(0, header + content.size() + content.size() % 2);
    const size_t start = result.size() + header;
    result += kind == kOldThumbnail || kind == kThumbnail ? "" : whole;
    if (kind == kExif || kind == kXmp) {
      overwrite(result, start,
                (kind == kExif ? exif_without_previews : xmp_without_previews)(content));
    }
    resources.remove_prefix(whole.size());
  }
  return result += resources;
}

}  // namespace edgewise::batch
